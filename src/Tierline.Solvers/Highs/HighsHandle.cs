using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;
using Tierline.Solvers.Modelling;

namespace Tierline.Solvers.Highs;

/// <summary>One silent, single-threaded HiGHS instance. Use it from one thread at a time.</summary>
internal sealed class HighsHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    public static HighsHandle Open()
    {
        NativeLibraries.Register();
        HighsHandle highs = HighsApi.Create();
        Check(HighsApi.SetBoolOption(highs, "output_flag", 0));
        Check(HighsApi.SetOption(highs, "threads", 1));
        // The default, 1e-9, would silently drop coefficients that still matter beside large activities.
        Check(HighsApi.SetOption(highs, "small_matrix_value", 1e-12));
        return highs;
    }

    public static void Check(int status, [CallerArgumentExpression(nameof(status))] string call = "")
    {
        if (status == HighsApi.Error)
            throw new SolverException($"HiGHS refused {call}.");
    }

    public void Pass(MathProgram program)
    {
        if (program.Cones.Length > 0)
            throw new SolverException("HiGHS does not solve cones.");
        Column[] columns = program.Columns.ToArray();
        Row[] rows = program.Rows.ToArray();
        var matrix = new RowMatrix(program.Entries, 0, rows.Length);
        int[]? integrality = Array.Exists(columns, c => c.IsInteger)
            ? Array.ConvertAll(columns, c => c.IsInteger ? 1 : 0)
            : null;
        int status = HighsApi.PassModel(
            this,
            columns.Length,
            rows.Length,
            matrix.Columns.Length,
            HighsApi.RowWise,
            HighsApi.Maximise,
            0,
            Array.ConvertAll(columns, c => c.Objective),
            Array.ConvertAll(columns, c => c.Lower),
            Array.ConvertAll(columns, c => c.Upper),
            Array.ConvertAll(rows, r => r.Lower),
            Array.ConvertAll(rows, r => r.Upper),
            matrix.Start,
            matrix.Columns,
            matrix.Values,
            integrality
        );
        Check(status, "a model");
    }

    /// <summary>Appends a program's rows from one on, given the entries that lie in them.</summary>
    public void Append(MathProgram program, int firstRow, ReadOnlySpan<Entry> entries)
    {
        Row[] rows = program.Rows[firstRow..].ToArray();
        var matrix = new RowMatrix(entries, firstRow, rows.Length);
        int status = HighsApi.AddRows(
            this,
            rows.Length,
            Array.ConvertAll(rows, r => r.Lower),
            Array.ConvertAll(rows, r => r.Upper),
            matrix.Columns.Length,
            matrix.Start,
            matrix.Columns,
            matrix.Values
        );
        Check(status, "new rows");
    }

    /// <summary>The last solve's point and duals.</summary>
    public Solution Read(SolveStatus status)
    {
        int columns = HighsApi.GetColumnCount(this);
        double[] values = new double[columns];
        double[] columnDuals = new double[columns];
        double[] rowDuals = new double[HighsApi.GetRowCount(this)];
        Check(HighsApi.GetSolution(this, values, columnDuals, default, rowDuals));
        return new Solution(status, HighsApi.GetObjectiveValue(this), values, rowDuals, columnDuals);
    }

    public SolveStatus Run() =>
        HighsApi.Run(this) == HighsApi.Error
            ? SolveStatus.Failed
            : HighsApi.GetModelStatus(this) switch
            {
                7 => SolveStatus.Optimal,
                8 => SolveStatus.Infeasible,
                10 => SolveStatus.Unbounded,
                13 or 17 => SolveStatus.Interrupted,
                _ => SolveStatus.Failed,
            };

    protected override bool ReleaseHandle()
    {
        HighsApi.Destroy(handle);
        return true;
    }
}
