using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// The relaxation of a stage whose one market can choose its own circuits. It gives in one solve the bound that cuts
/// would take hundreds of rounds to approach, since such studies have hundreds of candidates.
/// </summary>
internal sealed class DirectRelaxation
{
    /// <summary>A share this close to 0 or 1 is whole.</summary>
    private const double Whole = 1e-8;

    /// <summary>Each twin is made dearer than the one before by this share, so that they fill up in order.</summary>
    private const double TwinStep = 1e-7;

    private readonly Decisions decisions;
    private readonly YearMarket market;
    private readonly double[] markups;

    public DirectRelaxation(Decisions decisions, YearMarket market)
    {
        this.decisions = decisions;
        this.market = market;
        markups = [.. Enumerable.Repeat(1.0, decisions.Count)];
        foreach ((int first, int second) in decisions.Rules.Twins)
            markups[second] = markups[first] + TwinStep;
    }

    /// <summary>Null if the market gives no answer, so that cuts must decide.</summary>
    public RelaxedPoint? Solve(StateBox box, BitSet settled, StagePrices prices)
    {
        double weight = prices.Weights[0];
        if (weight == 0)
            return null;
        double[] mostMw = decisions.AddedMw(box.Highest);
        double[] chargePerMw = new double[decisions.Count];
        for (int c = 0; c < chargePerMw.Length; c++)
            chargePerMw[c] = markups[c] * Math.Max(0, prices.Charges[c].At(SizeMw(c))) / SizeMw(c) / weight;
        if (market.ChooseCircuits(mostMw, settled, chargePerMw) is not { } choice)
            return null;

        double[] point = new double[decisions.Count];
        double[] slopes = new double[decisions.Count];
        for (int c = 0; c < point.Length; c++)
        {
            double share = choice.UsedMw[c] / SizeMw(c);
            point[c] = settled[c] || share > 1 - Whole ? 1 : (share < Whole ? 0 : share);
            slopes[c] = weight * choice.PerMw[c] * SizeMw(c);
        }
        var certificate = new Certificate(decisions, weight * choice.Constant, slopes, prices.Charges);
        return new RelaxedPoint(point, GroupValues: null, certificate, certificate.Maximum(box));
    }

    private double SizeMw(int c) => decisions[c].Sizes[0];
}
