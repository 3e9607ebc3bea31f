namespace Tierline.Solvers.Modelling;

/// <summary>Turns a program into the search for the least total violation of chosen rows.</summary>
internal sealed class ElasticProgram
{
    private readonly MathProgram program;
    private readonly Dictionary<int, int> firstSlackOfRow = [];

    /// <summary>Discards the objective of <paramref name="program"/>, which is changed in place.</summary>
    public ElasticProgram(MathProgram program)
    {
        this.program = program;
        program.ClearObjective();
    }

    /// <summary>Lets a row be violated either way, at a cost of <paramref name="weight"/> per unit.</summary>
    public void Soften(int row, double weight = 1)
    {
        int above = program.AddColumn(new Label("above"), 0, MathProgram.Infinity, -weight);
        int below = program.AddColumn(new Label("below"), 0, MathProgram.Infinity, -weight);
        program.AddTerm(row, above, -1);
        program.AddTerm(row, below, 1);
        firstSlackOfRow[row] = above;
    }

    /// <summary>Moves a column's bounds into a new, softened row, which is returned.</summary>
    public int SoftenBounds(int column, double weight = 1)
    {
        Column bounds = program.Columns[column];
        program.Columns[column] = bounds with { Lower = -MathProgram.Infinity, Upper = MathProgram.Infinity };
        int row = program.AddRow(new Label("bounds"), bounds.Lower, bounds.Upper, new Term(column, 1));
        Soften(row, weight);
        return row;
    }

    /// <summary>
    /// How far a softened row lies above its upper bound (positive) or below its lower one (negative).
    /// </summary>
    public double Violation(int row, Solution solution) =>
        solution.Values[firstSlackOfRow[row]] - solution.Values[firstSlackOfRow[row] + 1];
}
