namespace Tierline.Analysis.Reduction;

/// <summary>Clusters points by k-means, from a start that leaves nothing to chance.</summary>
internal sealed class KMeans(double[][] points)
{
    private const int MostIterations = 100;

    /// <summary>
    /// With coordinates of about 1, a sum of squares below this is rounding, and the points are equal.
    /// </summary>
    private const double NoScatter = 1e-20;

    /// <summary>
    /// The points of each cluster, in rising order. There are fewer clusters than asked for if the points have fewer
    /// different values.
    /// </summary>
    public List<int[]> Cluster(int[] members, int count) =>
        members.Length == 0 ? [] : Refine(members, Split(members, count));

    /// <summary>The member that is nearest to the cluster's centre.</summary>
    public int MostTypical(int[] cluster)
    {
        double[] centre = Centre(cluster);
        return cluster.MinBy(member => Distance(points[member], centre));
    }

    private static double Distance(double[] from, double[] to)
    {
        double sum = 0;
        for (int axis = 0; axis < from.Length; axis++)
            sum += (from[axis] - to[axis]) * (from[axis] - to[axis]);
        return sum;
    }

    private static int Nearest(double[] point, List<double[]> centres)
    {
        int nearest = 0;
        double least = double.PositiveInfinity;
        for (int cluster = 0; cluster < centres.Count; cluster++)
        {
            double distance = Distance(point, centres[cluster]);
            if (distance < least)
            {
                nearest = cluster;
                least = distance;
            }
        }
        return nearest;
    }

    private double[] Centre(int[] cluster) =>
        [.. Enumerable.Range(0, points[0].Length).Select(axis => cluster.Average(member => points[member][axis]))];

    /// <summary>
    /// The cluster with the most scatter along one axis is halved at its mean, until there are enough.
    /// </summary>
    private List<int[]> Split(int[] members, int count)
    {
        var queue = new PriorityQueue<Spread, double>();
        void Add(int[] cluster)
        {
            Spread spread = WidestSpread(cluster);
            queue.Enqueue(spread, -spread.Scatter);
        }

        Add(members);
        while (queue.Count < count && queue.Peek().Scatter > NoScatter)
        {
            Spread widest = queue.Dequeue();
            foreach (
                IGrouping<bool, int> half in widest.Members.GroupBy(member => points[member][widest.Axis] > widest.Mean)
            )
                Add([.. half]);
        }
        return [.. queue.UnorderedItems.Select(item => item.Element.Members)];
    }

    private Spread WidestSpread(int[] cluster) =>
        Centre(cluster)
            .Select(
                (mean, axis) =>
                    new Spread(cluster, axis, mean, cluster.Sum(member => Math.Pow(points[member][axis] - mean, 2)))
            )
            .MaxBy(spread => spread.Scatter)!;

    /// <summary>Lloyd's iterations, which stop short of emptying a cluster.</summary>
    private List<int[]> Refine(int[] members, List<int[]> clusters)
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            List<double[]> centres = clusters.ConvertAll(Centre);
            List<int[]> next =
            [
                .. members
                    .GroupBy(member => Nearest(points[member], centres))
                    .OrderBy(cluster => cluster.Key)
                    .Select(cluster => cluster.ToArray()),
            ];
            if (next.Count < clusters.Count || next.Zip(clusters).All(pair => pair.First.SequenceEqual(pair.Second)))
                break;
            clusters = next;
        }
        return clusters;
    }

    /// <summary>A cluster's mean and sum of squares along one axis.</summary>
    private sealed record Spread(int[] Members, int Axis, double Mean, double Scatter);
}
