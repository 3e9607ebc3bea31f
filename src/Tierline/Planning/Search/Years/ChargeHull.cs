using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// The lower hull of a candidate's charge over a range, as a function of its share of the largest size. It is straight,
/// unless a fixed charge below zero bends it at the smallest size.
/// </summary>
/// <param name="Curve">Its corners and slopes, in money.</param>
/// <param name="AtLower">Its height at the lower end.</param>
internal readonly record struct ChargeHull(BentCurve Curve, double AtLower)
{
    public static ChargeHull Of(Decisions decisions, int c, LevelRange range, Outlay charge)
    {
        double At(int level) => charge.At(decisions.Mw(c, level));
        double Share(int level) => decisions.Share(c, level);
        double Slope(int from, int to) => from < to ? (At(to) - At(from)) / (Share(to) - Share(from)) : 0;

        bool isBent = charge.Fixed < 0 && range.IsUndecided && range.Smallest < range.Largest;
        int kink = isBent ? range.Smallest : range.Lowest;
        double lastSlope = Slope(kink, range.Highest);
        double firstSlope = isBent ? Slope(range.Lowest, kink) : lastSlope;
        var curve = new BentCurve(Share(range.Lowest), Share(kink), Share(range.Highest), firstSlope, lastSlope);
        return new ChargeHull(curve, At(range.Lowest));
    }

    public double At(double share) =>
        AtLower
        + (Curve.FirstSlope * (double.MinNative(share, Curve.Kink) - Curve.Lower))
        + (Curve.LastSlope * double.MaxNative(share - Curve.Kink, 0));

    /// <summary>What a solver that maximises in these money units sees.</summary>
    public BentCurve AsGain(double moneyUnit) =>
        Curve with
        {
            FirstSlope = -Curve.FirstSlope / moneyUnit,
            LastSlope = -Curve.LastSlope / moneyUnit,
        };
}
