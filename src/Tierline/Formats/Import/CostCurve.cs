using System.Globalization;

namespace Tierline.Formats.Import;

/// <summary>
/// Cost per hour as a function of output, and the corners between which it is straight; null corners mean that it is
/// curved.
/// </summary>
internal sealed record CostCurve(Func<double, double> CostAt, double[]? Corners)
{
    /// <summary>From the coefficients, highest power first.</summary>
    public static CostCurve Polynomial(params double[] coefficients) =>
        new(
            mw => coefficients.Aggregate(0.0, (sum, coefficient) => (sum * mw) + coefficient),
            coefficients.SkipLast(2).Any(coefficient => coefficient != 0) ? null : []
        );

    /// <summary>
    /// Through points of rising output, and straight on beyond them. A point may be repeated, as files do to fill
    /// their rows. Null if there is none, if output falls, or if the cost jumps.
    /// </summary>
    public static CostCurve? Through(IEnumerable<(double Mw, double Cost)> given)
    {
        (double Mw, double Cost)[] points = [.. given.Distinct()];
        if (points.Length == 0 || points.Zip(points.Skip(1)).Any(pair => pair.First.Mw >= pair.Second.Mw))
            return null;
        if (points.Length == 1)
            return Polynomial(points[0].Cost);
        return new CostCurve(mw => Interpolate(points, mw), Array.ConvertAll(points[1..^1], point => point.Mw));
    }

    /// <summary>
    /// Drops the noise that arithmetic leaves in the last digits, so that the study reads as a person would have typed
    /// it.
    /// </summary>
    public static double Tidy(double value) =>
        Math.Abs(value) is > 1e-12 and < 1e15
            ? double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : value;

    /// <summary>The value at <paramref name="x"/> of the broken line through two or more points of rising x.</summary>
    public static double Interpolate((double X, double Y)[] points, double x)
    {
        int next = 1;
        while (next < points.Length - 1 && points[next].X <= x)
            next++;
        (double X, double Y) left = points[next - 1];
        (double X, double Y) right = points[next];
        return double.Lerp(left.Y, right.Y, (x - left.X) / (right.X - left.X));
    }

    /// <summary>The same cost for a unit whose file counts consumption as positive.</summary>
    public CostCurve Mirrored() => new(mw => CostAt(-mw), Corners?.Select(mw => -mw).ToArray());

    /// <summary>The same cost, but nothing is paid or earned for consuming.</summary>
    public CostCurve FlatBelowZero() => new(mw => CostAt(Math.Max(0, mw)), Corners);
}
