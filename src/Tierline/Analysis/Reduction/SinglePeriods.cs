namespace Tierline.Analysis.Reduction;

/// <summary>Reduces series to periods that stand alone, each the mean of steps that are alike.</summary>
internal static class SinglePeriods
{
    /// <summary>The kept steps first, and then the clusters in falling order of load.</summary>
    public static List<Representative> Choose(double[][] series, Emphasis emphasis, Extreme[] kept, int count)
    {
        int[] rows = [.. Enumerable.Range(0, series[0].Length)];
        var steps = new KMeans(Array.ConvertAll(rows, row => emphasis.Point(row, 1)));
        IEnumerable<int[]> clusters = steps
            .Cluster([.. rows.Except(kept.Select(extreme => extreme.Row))], count - kept.Length)
            .OrderByDescending(cluster => cluster.Average(row => emphasis.Load[row]));
        return
        [
            .. kept.Select(extreme => Representative.MeanOf(extreme.Name, [extreme.Row], series)),
            .. clusters.Select((cluster, index) => Representative.MeanOf($"p{index + 1}", cluster, series)),
        ];
    }
}
