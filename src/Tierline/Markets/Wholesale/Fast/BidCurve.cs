using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>
/// Merges the bids at one trading point into welfare and imbalance cost as functions of its net withdrawal. As in the
/// general form, welfare leaves out the value of all fixed demand.
/// </summary>
internal static class BidCurve
{
    /// <summary>
    /// At a corner, the bids before it withdraw their most and those after it their least. The two sums are kept
    /// apart, so that a huge idle offer is never added and taken away again.
    /// </summary>
    public static List<Corner> Merge(IndexedStudy study, Block block, int[] bidders)
    {
        Step[] steps = Array.ConvertAll(bidders, k => StepOf(study, study.Bidders[k], block));
        double[] fallingPrices = Array.ConvertAll(steps, step => -step.Price);
        Array.Sort(fallingPrices, steps);

        var after = new CurvePoint[steps.Length + 1];
        for (int k = steps.Length - 1; k >= 0; k--)
            after[k] = Sum(after[k + 1], steps[k].Least);

        List<Corner> corners = new(steps.Length + 1);
        CurvePoint before = default;
        for (int k = 0; k <= steps.Length; k++)
        {
            CurvePoint point = Sum(before, after[k]);
            Append(corners, new Corner(point.ImportMw, point.Welfare, k < steps.Length ? steps[k].Price : 0));
            if (k < steps.Length)
                before = Sum(before, steps[k].Most);
        }
        return corners;
    }

    /// <summary>Sets what each bidder of a point clears, in merit order, when the point withdraws this much.</summary>
    public static void ShareOut(IndexedStudy study, Block block, int[] bidders, double withdrawnMw, double[] clearedMw)
    {
        (int Bidder, Step Step)[] steps = Array.ConvertAll(bidders, k => (k, StepOf(study, study.Bidders[k], block)));
        // Counted from the end where nothing is sold, so that a huge idle offer does not enter.
        double spareMw = steps.Sum(bid => bid.Step.Most.ImportMw) - withdrawnMw;
        foreach ((int k, Step step) in steps.OrderBy(bid => bid.Step.Price))
        {
            double givenUpMw = Math.Clamp(spareMw, 0, step.Most.ImportMw - step.Least.ImportMw);
            spareMw -= givenUpMw;
            clearedMw[k] = study.Bidders[k].Side * (step.Most.ImportMw - givenUpMw) / study.Bidders[k].Count;
        }
    }

    /// <summary>The curve that this many feeders bid together.</summary>
    public static List<Corner> Of(CurvePoint[] points, double count)
    {
        double Slope(int k) =>
            k + 1 == points.Length
                ? 0
                : (points[k + 1].Welfare - points[k].Welfare) / (points[k + 1].ImportMw - points[k].ImportMw);
        return [.. points.Select((point, k) => new Corner(count * point.ImportMw, count * point.Welfare, Slope(k)))];
    }

    /// <summary>
    /// A feeder's curve within its limits, with the cost of imbalance as its loss. It has no corners if the bids'
    /// minimums lie outside those limits.
    /// </summary>
    public static List<Corner> ForFeeder(List<Corner> curve, IndexedFeeder feeder, Band? ownBand, double penalty)
    {
        double count = feeder.Source.Count;
        double lowestMw = count * feeder.LowestNomination;
        double highestMw = count * feeder.HighestNomination;
        Band band = ownBand is { } own
            ? new Band(count * own.LowMw, count * own.HighMw)
            : new Band(double.NegativeInfinity, double.PositiveInfinity);
        double[] kinks = [lowestMw, highestMw, band.LowMw, band.HighMw];
        Array.Sort(kinks);

        List<Corner> corners = new(curve.Count + kinks.Length);
        void Add(Corner corner)
        {
            if (corner.At < lowestMw || corner.At > highestMw)
                return;
            int side = (corner.At >= band.HighMw ? 1 : 0) - (corner.At < band.LowMw ? 1 : 0);
            Append(corners, corner with { Loss = penalty * band.Deviation(corner.At), LossSlope = side * penalty });
        }

        for (int k = 0; k < curve.Count; k++)
        {
            Add(curve[k]);
            foreach (double kink in kinks)
            {
                if (k + 1 < curve.Count && kink > curve[k].At && kink < curve[k + 1].At)
                    Add(Between(curve[k], curve[k + 1], kink));
            }
        }
        return corners;
    }

    /// <summary>Multiplies a curve's money.</summary>
    public static List<Corner> Times(List<Corner> curve, double share) =>
        share == 1
            ? curve
            : curve.ConvertAll(c => new Corner(
                c.At,
                share * c.Gain,
                share * c.GainSlope,
                share * c.Loss,
                share * c.LossSlope
            ));

    private static Step StepOf(IndexedStudy study, IndexedBidder bidder, Block block)
    {
        Bid bid = study.WholesaleBid(bidder, block).Times(bidder.Count);
        CurvePoint At(double clearedMw)
        {
            double withdrawnMw = bidder.Side * clearedMw;
            return new CurvePoint(withdrawnMw, bid.Price * (bidder.IsFixed ? clearedMw - bid.MaxMw : withdrawnMw));
        }
        return bidder.Side > 0
            ? new Step(bid.Price, At(bid.MinMw), At(bid.MaxMw))
            : new Step(bid.Price, At(bid.MaxMw), At(bid.MinMw));
    }

    private static CurvePoint Sum(CurvePoint a, CurvePoint b) => new(a.ImportMw + b.ImportMw, a.Welfare + b.Welfare);

    private static Corner Between(Corner start, Corner end, double at)
    {
        Corner nearer = at - start.At <= end.At - at ? start : end;
        return new Corner(at, nearer.Gain + (start.GainSlope * (at - nearer.At)), start.GainSlope);
    }

    /// <summary>A corner that does not lie beyond the last takes its place.</summary>
    private static void Append(List<Corner> corners, Corner corner)
    {
        while (corners.Count > 0 && corners[^1].At >= corner.At)
            corners.RemoveAt(corners.Count - 1);
        corners.Add(corner);
    }

    /// <summary>One bid, at its least and its greatest withdrawal.</summary>
    private readonly record struct Step(double Price, CurvePoint Least, CurvePoint Most);
}
