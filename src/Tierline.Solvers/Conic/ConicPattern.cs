using Tierline.Solvers.Modelling;
using Tierline.Solvers.Sparse;

namespace Tierline.Solvers.Conic;

/// <summary>
/// Where a row of the standard form comes from: a program's column or row, times +1 (its upper bound) or -1 (its
/// lower).
/// </summary>
internal readonly record struct RowSource(bool IsColumn, int Index, int Sign);

/// <summary>
/// The shape of a program in the standard form: minimise c'x where Ax + s = b and s lies in a product of cones.
/// Rows run: column bounds, other inequalities, equalities, second-order cones.
/// It depends on no number, so it and its elimination order serve every program of that shape. Immutable.
/// </summary>
internal sealed class ConicPattern
{
    private readonly Sides[] columnSides;
    private readonly Sides[] rowSides;
    private readonly Entry[] entries;
    private readonly Cone[] programCones;

    public ConicPattern(MathProgram program)
    {
        columnSides = Array.ConvertAll(program.Columns.ToArray(), column => SidesOf(column.Lower, column.Upper));
        rowSides = Array.ConvertAll(program.Rows.ToArray(), SidesOf);
        entries = program.Entries.ToArray();
        programCones = program.Cones.ToArray();

        List<RowSource> sources = [.. Inequalities(columnSides, isColumn: true)];
        BoundCount = sources.Count;
        sources.AddRange(Inequalities(rowSides, isColumn: false));
        InequalityCount = sources.Count;
        sources.AddRange(Having(columnSides, Sides.Equal, isColumn: true, sign: 1));
        sources.AddRange(Having(rowSides, Sides.Equal, isColumn: false, sign: 1));
        ConeStart = new int[programCones.Length + 1];
        ConeStart[0] = sources.Count;
        for (int cone = 0; cone < programCones.Length; cone++)
            ConeStart[cone + 1] = ConeStart[cone] + programCones[cone].Size;
        sources.AddRange(Having(rowSides, Sides.Cone, isColumn: false, sign: -1));
        Sources = [.. sources];

        (RowStart, ColumnOf, Copies) = Layout();
        List<(int, int)> kktEntries = [];
        for (int row = BoundCount; row < RowCount; row++)
        {
            for (int k = RowStart[row]; k < RowStart[row + 1]; k++)
                kktEntries.Add((row - BoundCount, RowCount - BoundCount + ColumnOf[k]));
        }
        Elimination = new EliminationPlan(ColumnCount + RowCount - BoundCount, kktEntries, leavesFirst: true);
        FactorSlot = [.. kktEntries.Select(entry => Elimination.Slot(entry.Item1, entry.Item2))];
        FillSlot = [.. Enumerable.Range(0, Elimination.Node.Length).Except(FactorSlot)];
    }

    [Flags]
    private enum Sides
    {
        None = 0,
        Lower = 1,
        Upper = 2,
        Equal = 4,
        Cone = 8,
    }

    public int ColumnCount => columnSides.Length;

    public int RowCount => Sources.Length;

    /// <summary>The rows that bound one column. Row i among them holds entry i alone.</summary>
    public int BoundCount { get; }

    /// <summary>The rows whose slack is non-negative, bounds included.</summary>
    public int InequalityCount { get; }

    /// <summary>The first row of each cone, and last the row count.</summary>
    public int[] ConeStart { get; }

    public int ConeCount => programCones.Length;

    public RowSource[] Sources { get; }

    /// <summary>A by rows. The rows of one cone share one list of columns, so that they can be rotated.</summary>
    public int[] RowStart { get; }

    public int[] ColumnOf { get; }

    /// <summary>Where each of the program's entries goes in A. That of a ranged row goes twice.</summary>
    public (int Entry, int Position, int Sign)[] Copies { get; }

    /// <summary>For the KKT matrix, whose nodes are the rows that are not bounds and then the columns.</summary>
    public EliminationPlan Elimination { get; }

    /// <summary>The place in the factors of each entry of A after the bounds.</summary>
    public int[] FactorSlot { get; }

    /// <summary>The other places below the diagonal of the factors, which start at zero.</summary>
    public int[] FillSlot { get; }

    public bool Fits(MathProgram program)
    {
        ReadOnlySpan<Column> columns = program.Columns;
        ReadOnlySpan<Row> rows = program.Rows;
        ReadOnlySpan<Entry> others = program.Entries;
        bool fits =
            columns.Length == columnSides.Length
            && rows.Length == rowSides.Length
            && others.Length == entries.Length
            && program.Cones.SequenceEqual(programCones);
        for (int k = 0; fits && k < others.Length; k++)
            fits = others[k].Row == entries[k].Row && others[k].Column == entries[k].Column;
        for (int j = 0; fits && j < columns.Length; j++)
            fits = SidesOf(columns[j].Lower, columns[j].Upper) == columnSides[j];
        for (int i = 0; fits && i < rows.Length; i++)
            fits = SidesOf(rows[i]) == rowSides[i];
        return fits;
    }

    private static Sides SidesOf(Row row) => row.InCone ? Sides.Cone : SidesOf(row.Lower, row.Upper);

    private static Sides SidesOf(double lower, double upper) =>
        lower == upper
            ? Sides.Equal
            : (double.IsFinite(lower) ? Sides.Lower : Sides.None) | (double.IsFinite(upper) ? Sides.Upper : Sides.None);

    private static IEnumerable<RowSource> Inequalities(Sides[] sides, bool isColumn) =>
        Having(sides, Sides.Lower, isColumn, sign: -1).Concat(Having(sides, Sides.Upper, isColumn, sign: 1));

    private static IEnumerable<RowSource> Having(Sides[] sides, Sides side, bool isColumn, int sign) =>
        Enumerable
            .Range(0, sides.Length)
            .Where(i => (sides[i] & side) != 0)
            .Select(i => new RowSource(isColumn, i, sign));

    private (int[] RowStart, int[] ColumnOf, (int, int, int)[] Copies) Layout()
    {
        ILookup<int, int> entriesOfRow = Enumerable.Range(0, entries.Length).ToLookup(k => entries[k].Row);
        var support = new int[rowSides.Length][];
        for (int row = 0; row < support.Length; row++)
            support[row] = [.. entriesOfRow[row].Select(k => entries[k].Column).Distinct()];
        foreach (Cone cone in programCones)
        {
            int[] shared = [.. support.Skip(cone.FirstRow).Take(cone.Size).SelectMany(columns => columns).Distinct()];
            Array.Fill(support, shared, cone.FirstRow, cone.Size);
        }

        List<int> start = [0];
        List<int> columnOf = [];
        List<(int, int, int)> copies = [];
        foreach (RowSource source in Sources)
        {
            int[] columns = source.IsColumn ? [source.Index] : support[source.Index];
            foreach (int k in source.IsColumn ? [] : entriesOfRow[source.Index])
                copies.Add((k, columnOf.Count + Array.IndexOf(columns, entries[k].Column), source.Sign));
            columnOf.AddRange(columns);
            start.Add(columnOf.Count);
        }
        return ([.. start], [.. columnOf], [.. copies]);
    }
}
