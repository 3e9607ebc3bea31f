using Tierline.Studies;

namespace Tierline.Reports.Views;

/// <summary>
/// Places buses so that distances on the page follow the number of lines between them. That is stress minimisation by
/// stochastic gradient descent (Zheng, Pawar and Goodman, 2019), from a fixed seed.
/// </summary>
internal static class StressLayout
{
    private const int Epochs = 30;
    private const double LastRate = 0.05;

    /// <summary>Pairs of buses that are pulled on. A larger grid measures from a sample of its buses only.</summary>
    private const int MostPairs = 250_000;

    /// <summary>Buses up to this many lines apart are always a pair.</summary>
    private const int NearHops = 2;

    /// <summary>Keeps two buses in one place from dividing by zero.</summary>
    private const double LeastDistance = 1e-9;

    public static Place[] Places(int count, ILookup<int, int> neighbours)
    {
        var random = new PortableRandom(1);
        Pair[] pairs = Pairs(count, neighbours, random);
        double[] x = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())];
        double[] y = [.. x.Select(_ => random.Uniform())];
        double firstRate = pairs.Length == 0 ? 1 : Math.Pow(pairs.Max(pair => pair.Hops), 2);
        double decay = Math.Log(firstRate / LastRate) / (Epochs - 1);
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            double rate = firstRate * Math.Exp(-decay * epoch);
            for (int k = pairs.Length - 1; k >= 0; k--)
            {
                int other = random.Below(k + 1);
                (pairs[k], pairs[other]) = (pairs[other], pairs[k]);
                Pull(pairs[k], rate, x, y);
            }
        }
        return AlongLongestAxis([.. x.Zip(y, (across, up) => new Place(across, up))]);
    }

    /// <summary>Moves two buses towards their proper distance.</summary>
    private static void Pull(Pair pair, double rate, double[] x, double[] y)
    {
        (int a, int b, int hops) = pair;
        double dx = x[a] - x[b];
        double dy = y[a] - y[b];
        double distance = Math.Sqrt((dx * dx) + (dy * dy)) + LeastDistance;
        double share = Math.Min(1, rate / ((double)hops * hops)) * (distance - hops) / (2 * distance);
        x[a] -= share * dx;
        y[a] -= share * dy;
        x[b] += share * dx;
        y[b] += share * dy;
    }

    /// <summary>
    /// Every pair of a small grid; of a large one, the near pairs and those with a sampled bus. Islands count as a
    /// little beyond the furthest bus.
    /// </summary>
    private static Pair[] Pairs(int count, ILookup<int, int> neighbours, PortableRandom random)
    {
        List<Pair> pairs = [];
        int?[] hops = new int?[count];
        bool isSmall = (long)count * count <= 2L * MostPairs;
        for (int source = 0; source < count; source++)
        {
            bool isPivot = isSmall || random.Uniform() * count * count < MostPairs;
            Array.Clear(hops);
            hops[source] = 0;
            List<int> reached = [source];
            for (int k = 0; k < reached.Count && (isPivot || hops[reached[k]] < NearHops); k++)
            {
                foreach (int next in neighbours[reached[k]].Where(next => hops[next] is null))
                {
                    hops[next] = hops[reached[k]] + 1;
                    reached.Add(next);
                }
            }
            int apart = (hops[reached[^1]]!.Value / 2) + 2;
            pairs.AddRange(
                (isPivot ? Enumerable.Range(0, count) : reached)
                    .Where(bus => isSmall ? bus > source : bus != source)
                    .Select(bus => new Pair(source, bus, hops[bus] ?? apart))
            );
        }
        return [.. pairs];
    }

    /// <summary>Turns the drawing so that it lies across a wide page.</summary>
    private static Place[] AlongLongestAxis(Place[] places)
    {
        var mean = new Place(places.Average(place => place.X), places.Average(place => place.Y));
        Place[] centred = Array.ConvertAll(places, place => new Place(place.X - mean.X, place.Y - mean.Y));
        double covariance = centred.Sum(place => place.X * place.Y);
        double excessWidth = centred.Sum(place => (place.X * place.X) - (place.Y * place.Y));
        (double sin, double cos) = Math.SinCos(Math.Atan2(2 * covariance, excessWidth) / 2);
        return Array.ConvertAll(centred, place => new Place(
            (cos * place.X) + (sin * place.Y),
            (cos * place.Y) - (sin * place.X)
        ));
    }

    private readonly record struct Pair(int A, int B, int Hops);
}
