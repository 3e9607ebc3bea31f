using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>A state whose markets have been cleared.</summary>
/// <param name="Levels">By candidate.</param>
/// <param name="AddedMw">The same in MW.</param>
/// <param name="Values">What the markets are worth, by future of its stage.</param>
internal sealed record KnownState(int[] Levels, double[] AddedMw, double[] Values);

/// <summary>What a stage is told, so that it can be searched apart from all others.</summary>
/// <param name="Weights">On the markets' value, by future of the stage.</param>
/// <param name="Charges">By candidate, what the stage pays for having it.</param>
internal sealed record StagePrices(double[] Weights, Outlay[] Charges)
{
    /// <summary>What the stage maximises.</summary>
    public double Score(KnownState state)
    {
        double score = 0;
        for (int f = 0; f < Weights.Length; f++)
            score += Weights[f] * state.Values[f];
        for (int c = 0; c < Charges.Length; c++)
            score -= Charges[c].At(state.AddedMw[c]);
        return score;
    }
}
