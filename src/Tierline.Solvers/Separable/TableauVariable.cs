namespace Tierline.Solvers.Separable;

/// <summary>
/// A concave gain between two finite ends. It has one slope up to a kink, and another from there on.
/// </summary>
internal readonly record struct BentCurve(double Lower, double Kink, double Upper, double FirstSlope, double LastSlope)
{
    public static BentCurve Straight(double lower, double upper, double slope) =>
        new(lower, lower, upper, slope, slope);

    /// <summary>Minus infinity at the upper end.</summary>
    public double SlopeAbove(double corner) =>
        corner < Kink ? FirstSlope : (corner < Upper ? LastSlope : double.NegativeInfinity);

    /// <summary>Infinite at the lower end.</summary>
    public double SlopeBelow(double corner) =>
        corner > Kink ? LastSlope : (corner > Lower ? FirstSlope : double.PositiveInfinity);

    public double NextCorner(double corner, bool isRising)
    {
        if (isRising)
            return corner < Kink ? Kink : Upper;
        return corner > Kink ? Kink : Lower;
    }

    /// <summary>The first corner beyond which a unit gains no more than a price.</summary>
    public double CornerAt(double price) => LastSlope > price ? Upper : (FirstSlope > price ? Kink : Lower);
}

/// <summary>
/// A variable of a <see cref="TableauSolver"/>, or a row's activity. It either rests on a corner of its curve and has a
/// column of the tableau, or is basic on one segment and has a row.
/// </summary>
internal sealed class TableauVariable
{
    private BentCurve curve;

    public BentCurve Curve
    {
        get => curve;
        set
        {
            curve = value;
            TakeSegment(isFirst: Value < curve.Kink);
        }
    }

    public double Value { get; set; }

    /// <summary>A row's coefficients. Empty for a variable.</summary>
    public double[] Coefficients { get; init; } = [];

    /// <summary>By column, how far it moves with the variable that rests there. Null if it rests itself.</summary>
    public double[]? Rates { get; set; }

    /// <summary>While it rests.</summary>
    public int Column { get; set; }

    public bool IsBasic => Rates is not null;

    /// <summary>Of its segment, while it is basic.</summary>
    public double Low { get; private set; }

    public double High { get; private set; }

    public double Slope { get; private set; }

    /// <summary>How far it lies above its segment, or if negative, below.</summary>
    public double Excess => Value - double.MinNative(double.MaxNative(Value, Low), High);

    public void TakeSegment(bool isFirst)
    {
        isFirst &= curve.Lower < curve.Kink;
        Low = isFirst ? curve.Lower : curve.Kink;
        High = isFirst ? curve.Kink : curve.Upper;
        Slope = isFirst ? curve.FirstSlope : curve.LastSlope;
    }

    /// <summary>Rests on the corner that is best at a price, or on the nearer of those that tie.</summary>
    public void Respond(double price, double tolerance)
    {
        double least = curve.CornerAt(price + tolerance);
        double most = curve.CornerAt(price - tolerance);
        Value = Value - least <= most - Value ? least : most;
    }
}
