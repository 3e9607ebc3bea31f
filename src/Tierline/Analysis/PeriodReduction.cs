namespace Tierline.Analysis;

/// <summary>How far a reduced series is from the original, as shares of the original's peak.</summary>
/// <param name="Column">The series.</param>
/// <param name="HourlyError">The root mean square difference, hour by hour.</param>
/// <param name="DurationError">The same between the two duration curves.</param>
/// <param name="PeakLost">By how much the highest period falls short of the highest hour.</param>
internal sealed record ReductionLoss(string Column, double HourlyError, double DurationError, double PeakLost);

/// <summary>
/// Reduces hourly series to a few weighted periods by k-means on the series scaled to their ranges. A period is the
/// mean of its hours, so every series keeps its energy exactly, and the peak hour of one series is a period of its own.
/// </summary>
internal sealed class PeriodReduction
{
    private const int MostIterations = 100;

    private readonly double[][] series,
        points;

    /// <summary>
    /// <paramref name="series"/> is by column and then hour. There may be fewer periods than asked for if the hours
    /// have fewer different values.
    /// </summary>
    public PeriodReduction(double[][] series, int peakSeries, int periods)
    {
        this.series = series;
        (double Least, double Range)[] scales = Array.ConvertAll(series, values =>
            (values.Min(), Math.Max(values.Max() - values.Min(), double.Epsilon))
        );
        points =
        [
            .. series[0]
                .Select(
                    (_, hour) =>
                        series.Select((values, c) => (values[hour] - scales[c].Least) / scales[c].Range).ToArray()
                ),
        ];
        int peak = Array.IndexOf(series[peakSeries], series[peakSeries].Max());
        List<int[]> clusters = Refine(
            Split([.. Enumerable.Range(0, points.Length).Where(hour => hour != peak)], periods - 1)
        );
        Periods =
        [
            [peak],
            .. clusters.OrderByDescending(hours => Mean(peakSeries, hours)),
        ];
    }

    /// <summary>The hours of each period: the peak first, and then falling in the peak's series.</summary>
    public IReadOnlyList<int[]> Periods { get; }

    public double Mean(int column, int[] hours) => hours.Average(hour => series[column][hour]);

    public ReductionLoss Loss(int column, string name)
    {
        double[] original = series[column],
            reduced = new double[original.Length];
        foreach (int[] hours in Periods)
        {
            double mean = Mean(column, hours);
            Array.ForEach(hours, hour => reduced[hour] = mean);
        }
        double peak = Math.Max(original.Max(Math.Abs), double.Epsilon);
        double Error(IEnumerable<double> a, IEnumerable<double> b) =>
            Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Average()) / peak;
        return new ReductionLoss(
            name,
            Error(original, reduced),
            Error(original.Order(), reduced.Order()),
            Math.Max(0, original.Max() - reduced.Max()) / peak
        );
    }

    private static double Distance(double[] a, double[] b)
    {
        double sum = 0;
        for (int c = 0; c < a.Length; c++)
            sum += (a[c] - b[c]) * (a[c] - b[c]);
        return sum;
    }

    private double[] Centre(int[] hours) => [.. series.Select((_, c) => hours.Average(hour => points[hour][c]))];

    /// <summary>
    /// A start without chance: the cluster with the most scatter in one series is halved at its mean, until there are
    /// enough.
    /// </summary>
    private List<int[]> Split(int[] all, int count)
    {
        var queue = new PriorityQueue<(int[] Hours, int Column, double Mean), double>();
        void Add(int[] hours)
        {
            double[] centre = Centre(hours),
                scatter = [.. centre.Select((mean, c) => hours.Sum(hour => Math.Pow(points[hour][c] - mean, 2)))];
            int widest = Array.IndexOf(scatter, scatter.Max());
            queue.Enqueue((hours, widest, centre[widest]), -scatter[widest]);
        }
        Add(all);
        while (
            queue.Count < count
            && queue.TryPeek(out (int[] Hours, int Column, double Mean) widest, out double scatter)
            && scatter < -1e-20
        )
        {
            queue.Dequeue();
            foreach (
                IGrouping<bool, int> half in widest.Hours.GroupBy(hour => points[hour][widest.Column] > widest.Mean)
            )
                Add([.. half]);
        }
        return [.. queue.UnorderedItems.Select(item => item.Element.Hours)];
    }

    /// <summary>Lloyd's iterations, which stop short of emptying a cluster.</summary>
    private List<int[]> Refine(List<int[]> clusters)
    {
        int[] all = [.. clusters.SelectMany(hours => hours).Order()];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            List<double[]> centres = clusters.ConvertAll(Centre);
            List<int[]> next =
            [
                .. all.GroupBy(hour => Nearest(points[hour], centres))
                    .OrderBy(cluster => cluster.Key)
                    .Select(cluster => cluster.ToArray()),
            ];
            if (next.Count < clusters.Count || next.Zip(clusters).All(pair => pair.First.SequenceEqual(pair.Second)))
                break;
            clusters = next;
        }
        return clusters;
    }

    private static int Nearest(double[] point, List<double[]> centres)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int k = 0; k < centres.Count; k++)
        {
            if (Distance(point, centres[k]) is double distance && distance < least)
                (nearest, least) = (k, distance);
        }
        return nearest;
    }
}
