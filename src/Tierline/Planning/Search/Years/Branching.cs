namespace Tierline.Planning.Search.Years;

/// <summary>A split, and how far a point is from its side with less capacity, from 0 to 1.</summary>
internal readonly record struct Fraction(Split Split, double Share)
{
    /// <summary>
    /// A point near one side still costs a good part of the whole drop, so its true distance would overstate the rate.
    /// </summary>
    private const double SmallestDistance = 0.3;

    /// <summary>What the drop of the bound on the side with less capacity is taken to grow with.</summary>
    public double ToLess { get; init; } = Math.Max(SmallestDistance, Share);

    public double ToMore { get; init; } = Math.Max(SmallestDistance, 1 - Share);

    public double Distance(bool more) => more ? ToMore : ToLess;
}

/// <summary>
/// Chooses where to split a stage's box. It learns how much each split lowers the bound, and probes until it knows.
/// </summary>
internal sealed class Branching(Decisions decisions)
{
    /// <summary>Observations of a split after which it is no longer probed.</summary>
    private const int TrustedAfter = 3;

    private const int MostProbes = 10;

    /// <summary>Observations over which a rate is averaged. The first, made beside poor cuts, must fade.</summary>
    private const int Memory = 20;

    /// <summary>
    /// A drop counts as at least this share of what would prune, so that the other side still ranks a split.
    /// </summary>
    private const double SmallestDrop = 1e-6;

    private readonly Dictionary<(int Candidate, bool IsOnSize, bool More), Rate> rates = [];

    /// <summary>
    /// The splits that cut off a point. There are none if it is a state, at that state's true charge.
    /// </summary>
    public List<Fraction> Fractions(StateBox box, double[] point, StagePrices prices)
    {
        List<Fraction> fractions = [];
        for (int c = 0; c < decisions.Count; c++)
        {
            LevelRange range = box[c];
            if (point[c] == decisions.Share(c, range.Lowest) || point[c] == decisions.Share(c, range.Highest))
                continue;
            int level = LevelOf(c, point[c]);
            int below = range.Contains(level) ? level : 0;
            int above = Math.Max(range.Smallest, below + 1);
            double share =
                (point[c] - decisions.Share(c, below)) / (decisions.Share(c, above) - decisions.Share(c, below));
            if (share > 0)
                fractions.Add(new Fraction(new Split(c, below), share));
            else if (range.MayBeUnbuilt && prices.Charges[c].Fixed > 0)
                fractions.Add(new Fraction(new Split(c, 0), point[c] / decisions.Share(c, range.Highest)));
        }
        return fractions;
    }

    /// <summary>The state of a point that has no fractions.</summary>
    public int[] LevelsOf(double[] point) =>
        [.. Enumerable.Range(0, decisions.Count).Select(c => LevelOf(c, point[c]))];

    /// <summary>
    /// The split that promises to lower both sides' bounds most. A drop of <paramref name="enough"/> prunes a side, and
    /// <paramref name="probe"/> gives the drop of one.
    /// </summary>
    public Fraction Choose(List<Fraction> fractions, double enough, Func<Split, bool, double> probe)
    {
        double Score(double less, double more) =>
            Math.Clamp(less / enough, SmallestDrop, 1) * Math.Clamp(more / enough, SmallestDrop, 1);
        double Expected(Fraction f) => Score(Drop(f, more: false), Drop(f, more: true));

        Fraction best = fractions[0];
        double bestScore = double.NegativeInfinity;
        int probes = 0;
        foreach (Fraction fraction in fractions.Count == 1 ? [] : fractions.OrderByDescending(Expected).ToList())
        {
            double score = Expected(fraction);
            if (rates.GetValueOrDefault(Key(fraction.Split, more: true)).Count < TrustedAfter)
            {
                if (probes++ >= MostProbes)
                    continue;
                double less = Math.Min(enough, probe(fraction.Split, false));
                double more = Math.Min(enough, probe(fraction.Split, true));
                Learn(fraction, more: false, less);
                Learn(fraction, more: true, more);
                score = Score(less, more);
            }
            if (score > bestScore)
            {
                best = fraction;
                bestScore = score;
            }
        }
        return best;
    }

    public void Learn(Fraction fraction, bool more, double drop)
    {
        Rate known = rates.GetValueOrDefault(Key(fraction.Split, more));
        double seen = Math.Max(0, drop) / fraction.Distance(more);
        double mean = double.Lerp(known.PerDistance, seen, 1.0 / Math.Min(known.Count + 1, Memory));
        rates[Key(fraction.Split, more)] = new Rate(mean, known.Count + 1);
    }

    /// <summary>A split into two sides of about as many levels.</summary>
    public static Split Halving(StateBox box, int c) =>
        new(
            c,
            box[c].MayBeUnbuilt && box[c].Largest - box[c].Smallest < 2 ? 0 : (box[c].Smallest + box[c].Largest) / 2
        );

    /// <summary>All splits on one candidate's size share what is learnt.</summary>
    private static (int, bool, bool) Key(Split split, bool more) => (split.Candidate, split.Level > 0, more);

    private int LevelOf(int c, double share)
    {
        const double rounding = 1e-12;
        return decisions.LevelAtOrBelow(c, (share + rounding) * decisions[c].Sizes[^1]);
    }

    private double Drop(Fraction fraction, bool more) =>
        rates.TryGetValue(Key(fraction.Split, more), out Rate known)
            ? known.PerDistance * fraction.Distance(more)
            : double.MaxValue;

    private readonly record struct Rate(double PerDistance, int Count);
}
