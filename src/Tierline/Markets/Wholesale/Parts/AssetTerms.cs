using Tierline.Solvers.Modelling;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>The columns through which a plan reaches a year's markets, by candidate.</summary>
/// <param name="Added">The MW added so far.</param>
/// <param name="Built">1 once built.</param>
/// <param name="OpenSlackMw">The big-M of each new circuit.</param>
internal sealed record AssetColumns(int[] Added, int[] Built, double[] OpenSlackMw);

/// <summary>How the candidates enter a market's program: as figures, or as columns.</summary>
/// <param name="State">
/// The figures. With columns, only its scale and what it says of circuits without a big-M count.
/// </param>
/// <param name="Columns">The columns, if there are any.</param>
internal sealed record AssetTerms(AssetState State, AssetColumns? Columns = null)
{
    /// <summary>What has been added to an asset as a figure.</summary>
    public double FixedMw(int? candidate) => candidate is { } c && Columns is null ? State.AddedMw[c] : 0;

    /// <summary>What has been added to it as a column.</summary>
    public int? AddedColumn(int? candidate) => candidate is { } c ? Columns?.Added[c] : null;

    /// <summary>Holds a sum of terms within a capacity, and returns the row.</summary>
    public int AddCapacityRow(MathProgram program, Label label, Capacity capacity, params ReadOnlySpan<Term> terms)
    {
        int row = program.AddRow(label, -MathProgram.Infinity, FixedLimit(capacity), terms);
        if (AddedColumn(capacity.Candidate) is { } added)
            program.AddTerm(row, added, -capacity.PerAddedMw);
        return row;
    }

    /// <summary>Adds a column that runs from <paramref name="lower"/> up to a capacity.</summary>
    public int AddColumnUpTo(MathProgram program, Label label, double lower, Capacity capacity, double objective = 0)
    {
        if (AddedColumn(capacity.Candidate) is null)
            return program.AddColumn(label, lower, FixedLimit(capacity), objective);
        int column = program.AddColumn(label, lower, MathProgram.Infinity, objective);
        AddCapacityRow(program, label with { Kind = label.Kind + "_limit" }, capacity, new Term(column, 1));
        return column;
    }

    /// <summary>The part of a capacity that is a figure.</summary>
    public double FixedLimit(Capacity capacity) =>
        capacity.Existing + (capacity.PerAddedMw * FixedMw(capacity.Candidate));
}
