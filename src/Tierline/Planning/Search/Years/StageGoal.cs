namespace Tierline.Planning.Search.Years;

/// <summary>The best state of one round of a stage's search, and the bound that is low enough to stop at.</summary>
internal sealed class StageGoal
{
    private readonly Effort effort;
    private double bestScore = double.NegativeInfinity;

    public StageGoal(StagePrices prices, Effort effort, KnownState? best)
    {
        this.effort = effort;
        Prices = prices;
        Offer(best);
    }

    public StagePrices Prices { get; }

    public KnownState? Best { get; private set; }

    public double Tolerance => effort.Tolerance;

    public double Useless => effort.Useless;

    /// <summary>A leaf with a bound up to this needs no work now.</summary>
    public double Sufficient => Math.Max(bestScore + effort.Tolerance, effort.Enough);

    public bool IsUseful(Leaf leaf) => leaf.Bound > effort.Useless;

    public void Offer(KnownState? state)
    {
        if (state is null || !(Prices.Score(state) > bestScore))
            return;
        Best = state;
        bestScore = Prices.Score(state);
    }
}
