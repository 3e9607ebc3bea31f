using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// A plane that lies above a stage's weighted value, made by mixing cuts. Less the charges, it is a sum over
/// candidates, so its maximum over any box is found exactly. Bounds come from here, and so never depend on the accuracy
/// of the solver that chose the mix.
/// </summary>
internal sealed class Certificate(Decisions decisions, double constant, double[] slopes, Outlay[]? charges)
{
    /// <summary>What a candidate adds to the plane at a level, less its charge.</summary>
    public double Gain(int c, int level)
    {
        if (level == 0)
            return 0;
        double onFlag = decisions.FlagOf(c) is { } flag ? slopes[flag] : 0;
        return (slopes[c] * decisions.Share(c, level)) + onFlag - (charges?[c].At(decisions.Mw(c, level)) ?? 0);
    }

    /// <summary>Gain is linear in the size, so an end of the range is best.</summary>
    public double BestGain(int c, LevelRange range)
    {
        double best = range.MayBeUnbuilt ? 0 : double.NegativeInfinity;
        return range.MayBeBuilt ? Math.Max(best, Math.Max(Gain(c, range.Smallest), Gain(c, range.Largest))) : best;
    }

    public double Maximum(StateBox box)
    {
        double sum = constant;
        for (int c = 0; c < decisions.Count; c++)
            sum += BestGain(c, box[c]);
        return sum;
    }

    /// <summary>What one MW of a candidate is worth on the plane.</summary>
    public double PerMw(int c) => slopes[c] / decisions[c].Sizes[^1];
}
