namespace Tierline.Analysis.Verification;

/// <summary>A recomputed number, and the most that the rounding of the tables and of sums can have moved it.</summary>
internal readonly record struct Figure(double Value, double Noise)
{
    /// <summary>What adding up many terms in another order can change, as a share of each.</summary>
    private const double SumRounding = 1e-12;

    /// <summary>The share of a number that a few roundings in double precision come to.</summary>
    private const double LastDigits = 1e-14;

    /// <summary>The most that writing four decimals changes a figure.</summary>
    private const double FourDecimals = 5e-5;

    /// <summary>A cell with nine decimals, as in the large tables.</summary>
    public static Figure Written(double value) => new(value, Audit.Rounding + (SumRounding * Math.Abs(value)));

    /// <summary>A cell that holds a sum of money or energy.</summary>
    public static Figure WrittenSum(double value) => new(value, FourDecimals + (LastDigits * Math.Abs(value)));

    /// <summary>A number in JSON, which keeps every digit.</summary>
    public static Figure Exact(double value) => new(value, LastDigits * Math.Abs(value));

    /// <summary>What was worked out from the study alone.</summary>
    public static Figure Computed(double value) => new(value, SumRounding * Math.Abs(value));

    public static Figure Sum(IEnumerable<Figure> figures) =>
        figures.Aggregate(default(Figure), (sum, figure) => sum + figure);

    public static implicit operator Figure(double exact) => new(exact, 0);

    public static Figure operator +(Figure a, Figure b) => new(a.Value + b.Value, a.Noise + b.Noise);

    public static Figure operator -(Figure a, Figure b) => new(a.Value - b.Value, a.Noise + b.Noise);

    public static Figure operator *(Figure a, Figure b) =>
        new(a.Value * b.Value, (a.Noise * Math.Abs(b.Value)) + (b.Noise * Math.Abs(a.Value)) + (a.Noise * b.Noise));

    public static Figure operator /(Figure a, Figure b)
    {
        double ratio = a.Value / b.Value;
        return new Figure(ratio, (a.Noise + (b.Noise * Math.Abs(ratio))) / Math.Abs(b.Value));
    }
}
