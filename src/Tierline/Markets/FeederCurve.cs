using Tierline.Markets.Wholesale;

namespace Tierline.Markets;

/// <summary>
/// What is known of one local market's welfare V as a function of its import p. Its best responses to some prices give
/// points on V, whose hull is the curve that it bids. They also give its true surplus, max V - price x p, at those
/// prices, and since that is convex in the price, a bound on it at any other. Not thread-safe.
/// </summary>
internal sealed class FeederCurve
{
    /// <summary>Imports closer than this are one point, since the slope between them would be solver noise.</summary>
    private const double SameImportMw = 1e-7;

    private readonly SortedList<double, double> surplusAtPrice = [];

    /// <summary>Concave, by rising import.</summary>
    public CurvePoint[] Points { get; private set; } = [];

    /// <summary>The span of the imports that it can make.</summary>
    public double RangeMw => Points[^1].ImportMw - Points[0].ImportMw;

    /// <summary>The most per hour that the feeder forgoes at a price by bidding this curve in place of V.</summary>
    public double Error(double price)
    {
        IList<double> prices = surplusAtPrice.Keys;
        int next = 0;
        while (next < prices.Count && prices[next] < price)
            next++;
        // The first and last responses are the ends of the range, where it stays at any price beyond.
        if (next == 0 || next == prices.Count)
            return 0;
        double along = (price - prices[next - 1]) / (prices[next] - prices[next - 1]);
        double most = double.Lerp(surplusAtPrice.Values[next - 1], surplusAtPrice.Values[next], along);
        return Math.Max(0, most - Surplus(price));
    }

    public bool Knows(double price) => surplusAtPrice.ContainsKey(price);

    /// <summary>
    /// Takes a best response. It joins the curve only if it gains more than the tolerance, which gives true.
    /// </summary>
    public bool Add(double price, CurvePoint response, double tolerance)
    {
        double surplus = response.Welfare - (price * response.ImportMw);
        surplusAtPrice[price] = surplus;
        if (surplus <= Surplus(price) + tolerance)
            return false;
        IEnumerable<CurvePoint> others = Points.Where(point =>
            Math.Abs(point.ImportMw - response.ImportMw) > SameImportMw
        );
        Points = UpperHull(others.Append(response).OrderBy(point => point.ImportMw));
        return true;
    }

    private static CurvePoint[] UpperHull(IEnumerable<CurvePoint> points)
    {
        static double Slope(CurvePoint a, CurvePoint b) => (b.Welfare - a.Welfare) / (b.ImportMw - a.ImportMw);
        List<CurvePoint> hull = [];
        foreach (CurvePoint point in points)
        {
            while (hull.Count > 1 && Slope(hull[^2], hull[^1]) <= Slope(hull[^1], point))
                hull.RemoveAt(hull.Count - 1);
            hull.Add(point);
        }
        return [.. hull];
    }

    private double Surplus(double price)
    {
        double best = double.NegativeInfinity;
        foreach (CurvePoint point in Points)
            best = Math.Max(best, point.Welfare - (price * point.ImportMw));
        return best;
    }
}
