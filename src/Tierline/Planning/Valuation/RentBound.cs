namespace Tierline.Planning.Valuation;

/// <summary>
/// A bound on a year's congestion rent over a box of states on one topology. Rent is a slope of welfare W in the size
/// of the whole grid, and W is concave, so for any a below 1, rent ≤ (W(highest) - W(a x lowest)) / (1 - a).
/// </summary>
internal sealed class RentBound(YearMarket year, MemoryBudget memory)
{
    /// <summary>A wide box is bounded best by a small factor, and a narrow one by a factor near 1.</summary>
    private static readonly double[] Factors = [0.6, 0.9, 0.98];

    private readonly StateCache<double?[][]> shrunk = new(memory.StatesPerYear / Factors.Length);

    /// <summary>As a present value. Infinite if there is none, and minus infinity if no state can clear.</summary>
    public double Over(double[] lowestMw, double[] highestMw)
    {
        if (year.Value(highestMw) is not { } highest)
            return double.NegativeInfinity;
        double?[][] welfare = shrunk.Get(lowestMw, state =>
            Array.ConvertAll(Factors, a => year.ShrunkWelfare(state, a))
        );
        double Of(int k) =>
            Factors.Select((a, i) => (highest.Welfare.ByCase[k] - welfare[i][k]) / (1 - a)).Min()
            ?? double.PositiveInfinity;
        return year.Cases.Select((operatingCase, k) => operatingCase.Weight * Of(k)).Sum();
    }
}
