namespace Tierline.Analysis.Reduction;

/// <summary>
/// Reduces series to a few days. Days that are alike are represented by the most typical of them, since their mean
/// would smooth away the swings on which storage and congestion depend. Each of its series is scaled to their mean
/// energy.
/// </summary>
internal sealed class RepresentativeDays(double[][] series, DayGrid grid)
{
    /// <summary>The days in the order of the year. A day with a kept step stands only for itself.</summary>
    public List<Representative> Choose(Emphasis emphasis, Extreme[] kept, int count)
    {
        int[] days = [.. Enumerable.Range(0, series[0].Length / grid.RowsInADay)];
        int[] keptDays = [.. kept.Select(extreme => extreme.Row / grid.RowsInADay).Distinct()];
        var alike = new KMeans(Array.ConvertAll(days, day => emphasis.Point(day * grid.RowsInADay, grid.RowsInADay)));
        List<int[]> clusters = alike.Cluster([.. days.Except(keptDays)], count - keptDays.Length);
        clusters.AddRange(keptDays.Select(day => new[] { day }));
        return
        [
            .. clusters
                .Select(cluster => (Typical: alike.MostTypical(cluster), Days: cluster))
                .OrderBy(cluster => cluster.Typical)
                .SelectMany(cluster => PeriodsOf(cluster.Typical, cluster.Days, kept)),
        ];
    }

    /// <summary>
    /// Stretches a shape above <paramref name="least"/> until it has the sum wanted, holding it at
    /// <paramref name="most"/>. Null if no stretch is enough, as on a day without wind.
    /// </summary>
    private static double[]? Stretched(double[] shape, double sum, double least, double most)
    {
        double[] heights = [.. shape.Select(value => value - least).Where(height => height > 0).OrderDescending()];
        double room = most - least;
        double wanted = Math.Max(0, sum - (least * shape.Length));
        for (int held = 0; held < heights.Length; held++)
        {
            double factor = (wanted - (held * room)) / heights.Skip(held).Sum();
            if (factor * heights[held] <= room)
                return Array.ConvertAll(shape, value => Math.Min(most, least + (factor * (value - least))));
        }
        return null;
    }

    private IEnumerable<Representative> PeriodsOf(int typical, int[] days, Extreme[] kept)
    {
        double[][] shapes = Array.ConvertAll(series, values => Shape(values, typical, days));
        int start = typical * grid.RowsInADay;
        // A kept step is a period of its own, even where the others are longer.
        IEnumerable<int> aroundKept = kept.SelectMany(extreme =>
            new[] { extreme.Row - start, extreme.Row - start + 1 }
        );
        int[] cuts =
        [
            .. Enumerable
                .Range(0, grid.RowsInADay + 1)
                .Where(step => step % grid.RowsInAPeriod == 0 || aroundKept.Contains(step)),
        ];
        foreach ((int from, int to) in cuts.Zip(cuts.Skip(1)))
        {
            int[] rows = [.. days.SelectMany(day => Enumerable.Range((day * grid.RowsInADay) + from, to - from))];
            double[] values = Array.ConvertAll(shapes, shape => shape[from..to].Average());
            yield return new Representative(grid.PeriodName(start + from), rows, values)
            {
                Cycle = DayGrid.DayName(typical),
                Steps = to - from,
            };
        }
    }

    /// <summary>
    /// One series over the typical day, with the days' mean energy and within the values that they reach.
    /// </summary>
    private double[] Shape(double[] values, int typical, int[] days)
    {
        double[] Day(int day) => values[(day * grid.RowsInADay)..((day + 1) * grid.RowsInADay)];
        if (days.Length == 1)
            return Day(typical);
        double[][] all = Array.ConvertAll(days, Day);
        double[] mean = [.. Enumerable.Range(0, grid.RowsInADay).Select(step => all.Average(day => day[step]))];
        return Stretched(Day(typical), mean.Sum(), all.Min(day => day.Min()), all.Max(day => day.Max())) ?? mean;
    }
}
