namespace Tierline.Analysis.Verification;

/// <summary>One year's money, added up from the tables' rows.</summary>
internal sealed class YearSums
{
    public double Welfare { get; private set; }

    /// <summary>
    /// Upstream bidders as the wholesale market cleared them, and local ones as the local markets did.
    /// </summary>
    public double RealisedWelfare { get; private set; }

    public double Rent { get; private set; }

    public double LoadSurplus { get; private set; }

    public double GeneratorSurplus { get; private set; }

    public double GenerationCost { get; private set; }

    public double ImbalanceCost { get; private set; }

    public double ReactivePayments { get; private set; }

    public double PriceHours { get; set; }

    /// <summary>The most that the tables' rounding, and this addition's, can have changed any of the sums.</summary>
    public double Noise { get; private set; }

    public void AddBid(double hours, StatedBid bid, double cleared, double price, bool isUpstream)
    {
        double energy = hours * bid.Side * cleared;
        Welfare += energy * bid.Price;
        RealisedWelfare += isUpstream ? energy * bid.Price : 0;
        Rent += energy * price;
        LoadSurplus += bid.Side > 0 ? energy * (bid.Price - price) : 0;
        GeneratorSurplus += bid.Side < 0 ? energy * (bid.Price - price) : 0;
        GenerationCost -= bid.Side < 0 ? energy * bid.Price : 0;
        AddNoise(hours, Math.Abs(bid.Price) + Math.Abs(price), cleared);
    }

    public void AddLocalBid(double hours, StatedBid bid, double cleared)
    {
        RealisedWelfare += hours * bid.Side * cleared * bid.Price;
        AddNoise(hours, Math.Abs(bid.Price), cleared);
    }

    public void AddExchange(double hours, double penalty, double deviationMw, double reactivePrice, double mvar)
    {
        ImbalanceCost += hours * penalty * deviationMw;
        ReactivePayments += hours * reactivePrice * mvar;
        AddNoise(hours, (2 * penalty) + Math.Abs(reactivePrice), deviationMw);
    }

    private void AddNoise(double hours, double price, double mw) =>
        Noise += hours * ((Audit.Rounding * (price + Math.Abs(mw))) + (1e-12 * price * Math.Abs(mw)));
}
