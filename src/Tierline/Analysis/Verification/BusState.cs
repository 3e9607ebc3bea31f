namespace Tierline.Analysis.Verification;

/// <summary>A bus in one block: its row of the prices, and what has been seen to meet there.</summary>
internal sealed class BusState(StoredRow row)
{
    public double Price { get; } = row["price"];

    public double Angle { get; } = row["angle_rad"];

    /// <summary>By bidders, stores and lines. It must come to zero.</summary>
    public Figure Withdrawn { get; private set; }

    /// <summary>How welfare would change with its angle, by the prices.</summary>
    public double Pull { get; private set; }

    /// <summary>Of its AC lines together, whatever their signs.</summary>
    public double Susceptance { get; private set; }

    public void Withdraw(Figure mw) => Withdrawn += mw;

    /// <summary>Takes in an AC line, and the price difference along it that its limits do not explain.</summary>
    public void AddPull(double priceDifference, double reactance)
    {
        Pull += priceDifference / reactance;
        Susceptance += 1 / Math.Abs(reactance);
    }
}

/// <summary>The buses of one block, by name, and how closely its prices must agree.</summary>
internal sealed record PricedBlock(Moment Moment, Dictionary<string, BusState> Buses, double PriceScale)
{
    /// <summary>Above the distance at which bids count as tied, and above rounding.</summary>
    public double PriceTolerance => (5e-8 * PriceScale) + (4 * Audit.Rounding);
}
