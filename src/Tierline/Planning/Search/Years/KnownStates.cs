using Tierline.Planning.Valuation;

namespace Tierline.Planning.Search.Years;

/// <summary>The feasible states of one stage whose markets have been cleared lately. Not thread-safe.</summary>
internal sealed class KnownStates(Decisions decisions, YearMarket[] markets)
{
    private const int MostKept = 4000;

    private readonly StateCache<KnownState?> cache = new(MostKept);
    private readonly List<KnownState> states = [];

    /// <summary>Null if it breaks a rule, or some market cannot clear.</summary>
    public KnownState? Clear(double[] addedMw) => cache.Get(addedMw, ClearAfresh);

    /// <summary>Those in a box, best first.</summary>
    public IEnumerable<KnownState> Within(StateBox box, StagePrices prices) =>
        states.Where(state => box.Contains(state.Levels)).OrderByDescending(prices.Score);

    private KnownState? ClearAfresh(double[] addedMw)
    {
        if (decisions.Rules.Broken(addedMw) is not null)
            return null;
        double[] values = new double[markets.Length];
        foreach ((int future, YearMarket market) in markets.Index())
        {
            if (market.Value(addedMw) is not { } value)
                return null;
            values[future] = value.Amount;
        }
        if (states.Count >= MostKept)
            states.RemoveRange(0, MostKept / 4);
        var state = new KnownState(decisions.Levels(addedMw), addedMw, values);
        states.Add(state);
        return state;
    }
}
