namespace Tierline.Markets.Local;

/// <summary>The numbers from one to another.</summary>
internal readonly record struct Interval(double Least, double Most)
{
    public static Interval Everything { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public double At(double share) => Least + (share * (Most - Least));

    /// <summary>The share of the way from the least to the most at which a number lies, from 0 to 1.</summary>
    public double ShareOf(double value) => Most > Least ? Math.Clamp((value - Least) / (Most - Least), 0, 1) : 0;

    public bool Overlaps(Interval other) => Least <= other.Most && Most >= other.Least;

    public double Clamp(double value) => Math.Max(Least, Math.Min(value, Most));
}
