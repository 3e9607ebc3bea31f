using Tierline.Solvers.Modelling;

namespace Tierline.Solvers.Highs;

/// <summary>Entries sorted into compressed rows, as HiGHS takes them.</summary>
internal sealed class RowMatrix
{
    public RowMatrix(ReadOnlySpan<Entry> entries, int firstRow, int rowCount)
    {
        Start = new int[rowCount + 1];
        foreach (Entry entry in entries)
            Start[entry.Row - firstRow + 1]++;
        for (int row = 0; row < rowCount; row++)
            Start[row + 1] += Start[row];

        int[] next = [.. Start];
        Columns = new int[entries.Length];
        Values = new double[entries.Length];
        foreach (Entry entry in entries)
        {
            int slot = next[entry.Row - firstRow]++;
            Columns[slot] = entry.Column;
            Values[slot] = entry.Value;
        }
    }

    public int[] Start { get; }

    public int[] Columns { get; }

    public double[] Values { get; }
}
