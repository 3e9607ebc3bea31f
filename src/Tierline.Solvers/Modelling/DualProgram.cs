using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Solvers.Modelling;

/// <summary>Everything that was added to a program after some moment.</summary>
internal readonly record struct ProgramPart(int FirstColumn, int FirstRow, int FirstEntry, int FirstCone)
{
    public static ProgramPart From(MathProgram program) =>
        new(program.Columns.Length, program.Rows.Length, program.Entries.Length, program.Cones.Length);
}

/// <summary>
/// Derives the conic dual of the last part of a program and adds it to the same program. Earlier columns are
/// parameters. The objective of the part's own tail may carry a smaller weight; the tail's duals are then scaled by its
/// inverse, so that all are of one size.
/// </summary>
internal sealed class DualProgram
{
    private readonly MathProgram program;
    private readonly ProgramPart part,
        tail;
    private readonly double tailWeight;
    private readonly Column[] columns;
    private readonly Entry[] entries;
    private readonly List<Multiplier>[] multipliersOfRow;
    private readonly List<Term> boundTerms = [];

    /// <summary>
    /// Adds a multiplier for every finite side of a row or column, the dual cones, and one stationarity row per column.
    /// </summary>
    public DualProgram(MathProgram program, ProgramPart part, ProgramPart tail, double tailWeight)
    {
        (this.program, this.part, this.tail, this.tailWeight) = (program, part, tail, tailWeight);
        (columns, entries) = (
            program.Columns[part.FirstColumn..].ToArray(),
            program.Entries[part.FirstEntry..].ToArray()
        );
        (Row[] rows, Cone[] cones, string scope) = (
            program.Rows[part.FirstRow..].ToArray(),
            program.Cones[part.FirstCone..].ToArray(),
            program.Scope
        );
        program.Scope = "";

        multipliersOfRow =
        [
            .. rows.Select(
                (row, i) =>
                    row.InCone
                        ?
                        [
                            new Multiplier(
                                program.AddColumn(
                                    new Label("dual", program.RowName(part.FirstRow + i)),
                                    -Infinity,
                                    Infinity
                                ),
                                -1,
                                row.Lower
                            ),
                        ]
                        : AddMultipliers(program.RowName(part.FirstRow + i), row.Lower, row.Upper)
            ),
        ];
        foreach (Cone cone in cones)
        {
            // The second-order cone is its own dual.
            int first = program.AddCone(new Label("dual_cone", program.RowName(cone.FirstRow)), cone.Size);
            for (int member = 0; member < cone.Size; member++)
                program.AddTerm(first + member, OfRow(cone.FirstRow + member), 1);
        }

        int[] stationarity = [.. columns.Select((column, j) => AddStationarity(part.FirstColumn + j, column))];
        foreach (Entry entry in entries.Where(entry => entry.Column >= part.FirstColumn))
        {
            foreach (Multiplier multiplier in multipliersOfRow[entry.Row - part.FirstRow])
                program.AddTerm(
                    stationarity[entry.Column - part.FirstColumn],
                    multiplier.Column,
                    multiplier.Sign * entry.Value * RowWeight(entry.Row) / ColumnWeight(entry.Column)
                );
        }
        program.Scope = scope;
    }

    /// <summary>The multiplier of a row that has just one. That of an inequality is never negative.</summary>
    public int OfRow(int row) => multipliersOfRow[row - part.FirstRow].Single().Column;

    /// <summary>
    /// Adds the row dual objective - primal objective ≤ 0, with each parameter taken at a fixed value, and returns it.
    /// </summary>
    public int AddStrongDuality(Func<int, double> parameterValue)
    {
        double[] fixedActivity = new double[multipliersOfRow.Length];
        foreach (Entry entry in entries.Where(entry => entry.Column < part.FirstColumn))
            fixedActivity[entry.Row - part.FirstRow] += entry.Value * parameterValue(entry.Column);
        IEnumerable<Term> dual = multipliersOfRow.SelectMany(
            (multipliers, i) =>
                multipliers.Select(m => new Term(
                    m.Column,
                    m.Sign * (m.Bound - fixedActivity[i]) * RowWeight(part.FirstRow + i)
                ))
        );
        IEnumerable<Term> primal = columns.Select(
            (column, j) => new Term(part.FirstColumn + j, -column.Objective * ColumnWeight(part.FirstColumn + j))
        );
        return program.AddRow(
            new Label("strong_duality"),
            -Infinity,
            0,
            [.. dual.Concat(boundTerms).Concat(primal).Where(term => term.Coefficient != 0)]
        );
    }

    private double RowWeight(int row) => row < tail.FirstRow ? 1 : tailWeight;

    private double ColumnWeight(int column) => column < tail.FirstColumn ? 1 : tailWeight;

    private List<Multiplier> AddMultipliers(string name, double lower, double upper)
    {
        if (lower == upper)
            return [new Multiplier(program.AddColumn(new Label("dual", name), -Infinity, Infinity), 1, upper)];
        (string Kind, int Sign, double Bound)[] sides = [("dual_upper", 1, upper), ("dual_lower", -1, lower)];
        return
        [
            .. sides
                .Where(side => double.IsFinite(side.Bound))
                .Select(side => new Multiplier(
                    program.AddColumn(new Label(side.Kind, name), 0, Infinity),
                    side.Sign,
                    side.Bound
                )),
        ];
    }

    private int AddStationarity(int index, Column column)
    {
        string name = program.ColumnName(index);
        List<Multiplier> bounds = AddMultipliers(name, column.Lower, column.Upper);
        boundTerms.AddRange(bounds.Select(m => new Term(m.Column, m.Sign * m.Bound * ColumnWeight(index))));
        return program.AddRow(
            new Label("stationarity", name),
            column.Objective,
            column.Objective,
            [.. bounds.Select(m => new Term(m.Column, m.Sign))]
        );
    }

    /// <summary>Sign x the column is the gain per unit rise of the bound.</summary>
    private readonly record struct Multiplier(int Column, int Sign, double Bound);
}
