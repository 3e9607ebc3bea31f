using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// The numbers A, b and c of up to four programs of one pattern, equilibrated, and the way back to each program's own
/// terms.
/// </summary>
internal sealed unsafe class StandardForm(ConicPattern pattern, LaneMemory memory)
{
    private const int EquilibrationPasses = 3;

    private readonly Lanes* columnScale = memory.Allocate(pattern.ColumnCount);
    private readonly Lanes* rowScale = memory.Allocate(pattern.RowCount);
    private readonly Lanes* columnStep = memory.Allocate(pattern.ColumnCount);
    private Lanes costScale;

    public Lanes* A { get; } = memory.Allocate(pattern.ColumnOf.Length);

    /// <summary>b and then c, to match z and x.</summary>
    public Lanes* BC { get; } = memory.Allocate(pattern.RowCount + pattern.ColumnCount);

    public Lanes* B => BC;

    public Lanes* C => BC + pattern.RowCount;

    /// <summary>Spare lanes repeat the last program.</summary>
    public void Load(ReadOnlySpan<MathProgram> programs)
    {
        Clear(A, pattern.ColumnOf.Length);
        for (int lane = 0; lane < Width; lane++)
            Load(programs[Math.Min(lane, programs.Length - 1)], lane);
        new Span<Lanes>(columnScale, pattern.ColumnCount).Fill(Lanes.One);
        new Span<Lanes>(rowScale, pattern.RowCount).Fill(Lanes.One);
        for (int pass = 0; pass < EquilibrationPasses; pass++)
            EquilibrateMatrix();
        ScaleRightHandSide();
        ScaleCosts();
    }

    /// <summary>One lane of the point (x, z) / τ, in the terms of its program.</summary>
    public Solution Unload(MathProgram program, int lane, SolveStatus status, Lanes* x, Lanes* z, double tau)
    {
        double[] values = new double[pattern.ColumnCount];
        double[] columnDuals = new double[values.Length];
        double[] rowDuals = new double[program.Rows.Length];
        double objective = 0;
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = At(x, j, lane) * At(columnScale, j, lane) / tau;
            objective += values[j] * program.Columns[j].Objective;
        }
        double toProgram = 1 / (costScale[lane] * tau);
        for (int i = 0; i < pattern.RowCount; i++)
        {
            RowSource source = pattern.Sources[i];
            (source.IsColumn ? columnDuals : rowDuals)[source.Index] +=
                source.Sign * At(z, i, lane) * At(rowScale, i, lane) * toProgram;
        }
        return new Solution(status, objective, values, rowDuals, columnDuals);
    }

    private static Lanes InverseOrOne(Lanes value) => Select(Above(value, Lanes.Zero), Lanes.One / value, Lanes.One);

    private void Load(MathProgram program, int lane)
    {
        ReadOnlySpan<Column> columns = program.Columns;
        ReadOnlySpan<Row> rows = program.Rows;
        ReadOnlySpan<Entry> entries = program.Entries;
        for (int j = 0; j < columns.Length; j++)
            At(C, j, lane) = -columns[j].Objective;
        foreach ((int entry, int position, int sign) in pattern.Copies)
            At(A, position, lane) += sign * entries[entry].Value;
        for (int i = 0; i < pattern.RowCount; i++)
        {
            (bool isColumn, int index, int sign) = pattern.Sources[i];
            if (isColumn)
                At(A, pattern.RowStart[i], lane) = sign;
            At(B, i, lane) = isColumn
                ? (sign > 0 ? columns[index].Upper : -columns[index].Lower)
                : (sign > 0 ? rows[index].Upper : -rows[index].Lower);
        }
    }

    /// <summary>
    /// One pass of Ruiz's method. A cone's rows must share one factor, and bounds have no say in their column's.
    /// </summary>
    private void EquilibrateMatrix()
    {
        int[] columnOf = pattern.ColumnOf;
        Clear(columnStep, pattern.ColumnCount);
        for (int k = pattern.BoundCount; k < columnOf.Length; k++)
            columnStep[columnOf[k]] = Max(columnStep[columnOf[k]], Abs(A[k]));
        for (int j = 0; j < pattern.ColumnCount; j++)
        {
            columnStep[j] = InverseOrOne(Sqrt(columnStep[j]));
            columnScale[j] *= columnStep[j];
        }

        for (int row = 0; row < pattern.BoundCount; row++)
            ScaleRows(row, row + 1, Lanes.One / columnStep[columnOf[row]]);
        for (int row = pattern.BoundCount; row < pattern.ConeStart[0]; row++)
            EquilibrateRows(row, row + 1);
        for (int cone = 0; cone < pattern.ConeCount; cone++)
            EquilibrateRows(pattern.ConeStart[cone], pattern.ConeStart[cone + 1]);
    }

    private void EquilibrateRows(int first, int end)
    {
        int[] start = pattern.RowStart;
        Lanes largest = MaxAbs(A + start[first], start[end] - start[first]);
        ScaleRows(first, end, InverseOrOne(Sqrt(largest)));
    }

    /// <summary>Scales the entries of some rows by a step of their own, and by their columns' steps.</summary>
    private void ScaleRows(int first, int end, Lanes step)
    {
        Lanes* a = A;
        int[] columnOf = pattern.ColumnOf;
        for (int k = pattern.RowStart[first], last = pattern.RowStart[end]; k < last; k++)
            a[k] *= step * columnStep[columnOf[k]];
        for (int row = first; row < end; row++)
            rowScale[row] *= step;
    }

    /// <summary>
    /// Brings the equalities' b to size one, and scales down any inequality so distant that it would dwarf them.
    /// </summary>
    private void ScaleRightHandSide()
    {
        for (int i = 0; i < pattern.RowCount; i++)
            B[i] *= rowScale[i];
        Lanes unit = InverseOrOne(MaxAbs(B + pattern.InequalityCount, pattern.RowCount - pattern.InequalityCount));
        for (int j = 0; j < pattern.ColumnCount; j++)
            columnScale[j] /= unit;
        for (int i = 0; i < pattern.RowCount; i++)
        {
            Lanes shrink = i < pattern.InequalityCount ? Lanes.One / Max(Lanes.One, B[i] * unit) : Lanes.One;
            B[i] *= unit * shrink;
            rowScale[i] *= unit * shrink;
            for (int k = pattern.RowStart[i]; k < pattern.RowStart[i + 1]; k++)
                A[k] *= shrink;
        }
    }

    private void ScaleCosts()
    {
        Lanes total = Lanes.Zero;
        for (int j = 0; j < pattern.ColumnCount; j++)
        {
            C[j] *= columnScale[j];
            total += Abs(C[j]);
        }
        costScale = InverseOrOne(total / pattern.ColumnCount);
        for (int j = 0; j < pattern.ColumnCount; j++)
            C[j] *= costScale;
    }
}
