using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>A split, and how far the master's point is from its side with less capacity, from 0 to 1.</summary>
internal readonly record struct Fraction(Split Split, double Share);

/// <summary>
/// Chooses where to split a box. It learns how much each split lowers the bound, and probes the master until it knows.
/// </summary>
internal sealed class Branching(IndexedStudy study, MasterProblem master)
{
    /// <summary>Observations of a split after which it is no longer probed.</summary>
    private const int TrustedAfter = 3;

    private const int MostProbes = 12;

    /// <summary>
    /// Observations over which a rate is averaged. The first, made beside a poor incumbent, are far too large and must
    /// fade.
    /// </summary>
    private const int Memory = 20;

    /// <summary>
    /// A point near one side still costs a good part of the whole drop, so dividing by its true distance would
    /// overstate the rate.
    /// </summary>
    private const double SmallestDistance = 0.3;

    private readonly Dictionary<(Split Split, bool More), (double Rate, int Count)> drops = [];

    /// <summary>The splits that cut off the master's point. There are none if it is a plan.</summary>
    public List<Fraction> Fractions(PlanBox box, MasterPoint point)
    {
        List<Fraction> fractions = [];
        GridState last = point.States[study.Years];
        foreach ((int c, IndexedCandidate candidate) in study.Candidates.Index())
        {
            for (int year = 2; year <= study.Years; year++)
            {
                if (point.States[year].Built[c] is > 0 and < 1 && box.IsUndecided(c, year))
                    fractions.Add(new Fraction(new Split(c, IsOnSize: false, year), point.States[year].Built[c]));
            }
            double[] sizes = candidate.Sizes;
            double size = last.Built[c] > 0 ? last.AddedMw[c] / last.Built[c] : 0;
            int below = ~Array.BinarySearch(sizes, size) - 1;
            if (
                below >= box[c].SmallestSize
                && below < box[c].LargestSize
                && (size - sizes[below]) / (sizes[below + 1] - sizes[below]) is double share
                && (last.Built[c] == 1 || share is > 1e-6 and < 1 - 1e-6)
            )
            {
                fractions.Add(new Fraction(new Split(c, IsOnSize: true, below), share));
            }
        }
        return fractions;
    }

    /// <summary>
    /// The split that promises to lower both sides' bounds most, with those bounds as far as they are known.
    /// </summary>
    public (Fraction Fraction, double LessBound, double MoreBound) Choose(
        PlanBox box,
        double bound,
        double target,
        List<Fraction> fractions
    )
    {
        // Falling below the target prunes a side, and falling further gains nothing.
        double enough = double.IsFinite(target) ? bound - target : Math.Abs(bound) + 1;
        double Score(double less, double more) =>
            Math.Clamp(less, 1e-6 * enough, enough) * Math.Clamp(more, 1e-6 * enough, enough);
        double Expected(Fraction f) =>
            Score(Rate(f.Split, more: false) * f.Share, Rate(f.Split, more: true) * (1 - f.Share));

        ((Fraction, double, double) Choice, double Score) best = (default, double.NegativeInfinity);
        int probes = 0;
        foreach (Fraction fraction in fractions.OrderByDescending(Expected).ToList())
        {
            (double less, double more, double score) = (bound, bound, Expected(fraction));
            if (fractions.Count > 1 && drops.GetValueOrDefault((Key(fraction.Split), true)).Count < TrustedAfter)
            {
                if (probes++ >= MostProbes)
                    continue;
                (less, more) = (
                    master.Probe(box.Side(fraction.Split, more: false)),
                    master.Probe(box.Side(fraction.Split, more: true))
                );
                Learn(fraction, more: false, Math.Min(enough, bound - less));
                Learn(fraction, more: true, Math.Min(enough, bound - more));
                score = Score(bound - less, bound - more);
            }
            if (score > best.Score)
                best = ((fraction, Math.Min(bound, less), Math.Min(bound, more)), score);
        }
        return best.Choice;
    }

    public void Learn(Fraction fraction, bool more, double drop)
    {
        (double rate, int count) = drops.GetValueOrDefault((Key(fraction.Split), more));
        double seen = Math.Max(0, drop) / Math.Max(SmallestDistance, more ? 1 - fraction.Share : fraction.Share);
        drops[(Key(fraction.Split), more)] = (double.Lerp(rate, seen, 1.0 / Math.Min(count + 1, Memory)), count + 1);
    }

    /// <summary>
    /// For a master's point that is a plan, but one worth less than the bound: the split that raises the floors most.
    /// That is a new circuit still undecided, or else the capacity above the box's lowest corner that is worth most.
    /// Null if the box is that one plan.
    /// </summary>
    public Split? RaiseFloors(PlanBox box, ExpansionPlan plan, IReadOnlyList<Cut> cuts, double[] excessByYear)
    {
        ILookup<int, Cut> cutsOfYear = cuts.ToLookup(cut => cut.Group.Year);
        List<(Split Split, int Rank, double Worth)> splits = [];
        foreach ((int c, Choice choice) in plan.Choices.Index())
        {
            (OpenRange range, double[] sizes) = (box[c], study.Candidates[c].Sizes);
            int size = Array.BinarySearch(sizes, choice.SizeMw),
                year = choice.IsBuilt ? choice.Year : study.Years + 1;
            double Worth(int from, int to, double mw) =>
                Enumerable
                    .Range(from, Math.Max(0, Math.Min(to, study.Years + 1) - from))
                    .Sum(t => excessByYear[t] * (1e-9 + (mw * cutsOfYear[t].Sum(cut => cut.PerAddedMw[c]))));

            int topology = study.Lines[study.Candidates[c].Line].IsNewCircuit ? 2 : 0;
            if (year < range.LastYear)
                splits.Add(
                    (new Split(c, IsOnSize: false, year), 1 + topology, Worth(year, range.LastYear, choice.SizeMw))
                );
            else if (size > range.SmallestSize)
                splits.Add(
                    (
                        new Split(c, IsOnSize: true, size - 1),
                        1,
                        Worth(year, int.MaxValue, choice.SizeMw - sizes[range.SmallestSize])
                    )
                );
            else if (choice.IsBuilt && size < range.LargestSize)
                splits.Add(
                    (new Split(c, IsOnSize: true, size), 0, Worth(year, int.MaxValue, sizes[size + 1] - choice.SizeMw))
                );
            if (year > range.FirstYear)
                splits.Add(
                    (
                        new Split(c, IsOnSize: false, year - 1),
                        topology,
                        Worth(range.FirstYear, year, sizes[range.SmallestSize])
                    )
                );
        }
        return splits.Count == 0 ? null : splits.MaxBy(split => (split.Worth > 0, split.Rank, split.Worth)).Split;
    }

    /// <summary>All splits on one candidate's size share what is learnt.</summary>
    private static Split Key(Split split) => split.IsOnSize ? split with { At = 0 } : split;

    private double Rate(Split split, bool more) =>
        drops.TryGetValue((Key(split), more), out (double Rate, int Count) known) ? known.Rate : double.MaxValue / 4;
}
