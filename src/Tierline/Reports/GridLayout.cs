using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Reports;

/// <summary>
/// Where to draw the buses: at the study's own coordinates, or else so that distances on the page follow the number of
/// lines between them. That is stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, 2019),
/// from a fixed seed.
/// </summary>
internal static class GridLayout
{
    private const int Epochs = 30;

    /// <summary>Pairs of buses that are pulled on. A larger grid measures from a sample of its buses only.</summary>
    private const int MostPairs = 250_000;

    /// <summary>The share of buses that must have coordinates. The others are put among their neighbours.</summary>
    private const double EnoughPlaced = 0.8;

    public static (double X, double Y)[] Positions(IndexedStudy study)
    {
        ILookup<int, int> neighbours = study
            .Lines.SelectMany(line => new[] { (line.From, line.To), (line.To, line.From) })
            .Distinct()
            .ToLookup(end => end.Item1, end => end.Item2);
        (double X, double Y)?[] given =
        [
            .. study.Source.Buses.Select(bus => bus is { X: { } x, Y: { } y } ? (x, y) : ((double, double)?)null),
        ];
        return
            given.Count(place => place is not null) >= EnoughPlaced * study.Buses.Length && given.Distinct().Count() > 1
            ? Complete(given, neighbours)
            : AlongLongestAxis(MinimiseStress(study.Buses.Length, neighbours));
    }

    private static (double X, double Y)[] Complete((double X, double Y)?[] given, ILookup<int, int> neighbours)
    {
        (double X, double Y) Mean(IEnumerable<(double X, double Y)?> places) =>
            (places.Average(place => place?.X) ?? 0, places.Average(place => place?.Y) ?? 0);
        (double X, double Y) centre = Mean(given);
        return
        [
            .. given.Select(
                (place, bus) =>
                    place
                    ?? (
                        neighbours[bus].Any(other => given[other] is not null)
                            ? Mean(neighbours[bus].Select(other => given[other]))
                            : centre
                    )
            ),
        ];
    }

    private static (double X, double Y)[] MinimiseStress(int count, ILookup<int, int> neighbours)
    {
        var random = new PortableRandom(1);
        (int A, int B, int Hops)[] pairs = Pairs(count, neighbours, random);
        double[] x = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())],
            y = [.. x.Select(_ => random.Uniform())];
        double firstRate = pairs.Length == 0 ? 1 : Math.Pow(pairs.Max(pair => pair.Hops), 2),
            decay = Math.Log(firstRate / 0.05) / (Epochs - 1);
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            double rate = firstRate * Math.Exp(-decay * epoch);
            for (int k = pairs.Length - 1; k >= 0; k--)
            {
                int other = random.Below(k + 1);
                (pairs[k], pairs[other]) = (pairs[other], pairs[k]);
                (int a, int b, int hops) = pairs[k];
                double dx = x[a] - x[b],
                    dy = y[a] - y[b],
                    distance = Math.Sqrt((dx * dx) + (dy * dy)) + 1e-9;
                double share = Math.Min(1, rate / ((double)hops * hops)) * (distance - hops) / (2 * distance);
                (x[a], y[a], x[b], y[b]) = (
                    x[a] - (share * dx),
                    y[a] - (share * dy),
                    x[b] + (share * dx),
                    y[b] + (share * dy)
                );
            }
        }
        return [.. x.Zip(y)];
    }

    /// <summary>
    /// Every pair of a small grid; of a large one, the near pairs and those with a sampled bus. Islands count as a
    /// little beyond the furthest bus.
    /// </summary>
    private static (int, int, int)[] Pairs(int count, ILookup<int, int> neighbours, PortableRandom random)
    {
        const int near = 2;
        List<(int, int, int)> pairs = [];
        int[] hops = new int[count];
        bool isSmall = (long)count * count <= 2L * MostPairs;
        for (int source = 0; source < count; source++)
        {
            bool isPivot = isSmall || random.Uniform() * count * count < MostPairs;
            Array.Fill(hops, -1);
            hops[source] = 0;
            List<int> reached = [source];
            for (int k = 0; k < reached.Count && (isPivot || hops[reached[k]] < near); k++)
            {
                foreach (int next in neighbours[reached[k]].Where(next => hops[next] < 0))
                {
                    hops[next] = hops[reached[k]] + 1;
                    reached.Add(next);
                }
            }
            int apart = (hops[reached[^1]] / 2) + 2;
            pairs.AddRange(
                (isPivot ? Enumerable.Range(0, count) : reached)
                    .Where(bus => isSmall ? bus > source : bus != source)
                    .Select(bus => (source, bus, hops[bus] < 0 ? apart : hops[bus]))
            );
        }
        return [.. pairs];
    }

    /// <summary>Turns the drawing so that it lies across a wide page.</summary>
    private static (double X, double Y)[] AlongLongestAxis((double X, double Y)[] places)
    {
        (double meanX, double meanY) = (places.Average(place => place.X), places.Average(place => place.Y));
        places = Array.ConvertAll(places, place => (place.X - meanX, place.Y - meanY));
        (double sin, double cos) = Math.SinCos(
            Math.Atan2(
                2 * places.Sum(place => place.X * place.Y),
                places.Sum(place => (place.X * place.X) - (place.Y * place.Y))
            ) / 2
        );
        return Array.ConvertAll(places, place =>
            ((cos * place.X) + (sin * place.Y), (cos * place.Y) - (sin * place.X))
        );
    }
}
