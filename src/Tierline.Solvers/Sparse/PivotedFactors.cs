using Tierline.Solvers.Modelling;
using Tierline.Solvers.Separable;

namespace Tierline.Solvers.Sparse;

/// <summary>
/// The dense LU factors, with partial pivoting, of a symmetric matrix that <see cref="SymmetricFactors"/> turns down.
/// Immutable and thread-safe.
/// </summary>
internal sealed class PivotedFactors
{
    /// <summary>A pivot that has shrunk by this factor is rounding error.</summary>
    private const double SingularShare = 1e-14;

    private readonly double[][] rows;
    private readonly int[] swaps;

    private PivotedFactors(double[][] rows, int[] swaps)
    {
        this.rows = rows;
        this.swaps = swaps;
    }

    /// <summary>Factors the sum of the entries, each given for one triangle. Null if it is singular.</summary>
    public static PivotedFactors? TryFactor(int size, IReadOnlyList<Entry> entries)
    {
        double[][] rows = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        foreach (Entry entry in entries)
        {
            rows[entry.Row][entry.Column] += entry.Value;
            if (entry.Row != entry.Column)
                rows[entry.Column][entry.Row] += entry.Value;
        }
        double[] magnitudes = Array.ConvertAll(rows, row => DenseVector.Largest(row));

        int[] swaps = new int[size];
        for (int step = 0; step < size; step++)
        {
            swaps[step] = Enumerable.Range(step, size - step).MaxBy(row => Math.Abs(rows[row][step]));
            (rows[step], rows[swaps[step]]) = (rows[swaps[step]], rows[step]);
            double[] pivotRow = rows[step];
            if (!(Math.Abs(pivotRow[step]) > SingularShare * magnitudes[step]))
                return null;
            foreach (double[] row in rows.Skip(step + 1).Where(row => row[step] != 0))
            {
                row[step] /= pivotRow[step];
                DenseVector.AddScaled(row.AsSpan(step + 1), -row[step], pivotRow.AsSpan(step + 1));
            }
        }
        return new PivotedFactors(rows, swaps);
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> x)
    {
        for (int step = 0; step < rows.Length; step++)
            (x[step], x[swaps[step]]) = (x[swaps[step]], x[step]);
        for (int step = 0; step < rows.Length; step++)
            x[step] -= DenseVector.Dot(rows[step].AsSpan(0, step), x);
        for (int step = rows.Length - 1; step >= 0; step--)
            x[step] = (x[step] - DenseVector.Dot(rows[step].AsSpan(step + 1), x[(step + 1)..])) / rows[step][step];
    }
}
