using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>One step of a generator's offer, or of its bid where its output is negative.</summary>
internal sealed record OfferStep(string Name, ParticipantKind Kind, double Price, double MinMw, double MaxMw);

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

    /// <summary>Through two or more points of rising output, and straight on beyond them.</summary>
    public static CostCurve Through((double Mw, double Cost)[] points) =>
        new(
            mw =>
            {
                int next = Math.Clamp(
                    Array.FindIndex(points, point => point.Mw > mw) is int found and >= 0 ? found : points.Length,
                    1,
                    points.Length - 1
                );
                return double.Lerp(
                    points[next - 1].Cost,
                    points[next].Cost,
                    (mw - points[next - 1].Mw) / (points[next].Mw - points[next - 1].Mw)
                );
            },
            Array.ConvertAll(points[1..^1], point => point.Mw)
        );

    /// <summary>
    /// Drops the noise that arithmetic leaves in the last digits, so that the study reads as a person would have typed
    /// it.
    /// </summary>
    public static double Tidy(double value) =>
        Math.Abs(value) is > 1e-12 and < 1e15
            ? double.Parse(
                value.ToString("G12", System.Globalization.CultureInfo.InvariantCulture),
                System.Globalization.CultureInfo.InvariantCulture
            )
            : value;

    /// <summary>
    /// A generator as steps, each priced at the curve's mean slope over it. A curved cost gets
    /// <paramref name="segments"/> equal ones.
    /// </summary>
    public static List<OfferStep> Steps(NetworkGenerator generator, int segments, ImportNotes notes)
    {
        CostCurve curve = generator.Cost ?? Polynomial(0);
        (double min, double max) = (generator.MinMw, generator.MaxMw);
        notes.Changed("generators without a cost, priced at 0", generator.Cost is null && max > min ? 1 : 0);
        notes.Changed($"curved costs, cut into {segments} steps", curve.Corners is null && max > min ? 1 : 0);
        notes.LeftOutIf(Math.Abs(curve.CostAt(0)) > 1e-9, "constant terms of generator costs");

        (double from, double to) = (Math.Min(0, min), Math.Max(0, max));
        IEnumerable<double> inner = curve.Corners
            ?? Enumerable.Range(0, segments + 1).Select(k => Tidy(double.Lerp(min, max, (double)k / segments)));
        double[] corners = [.. inner.Where(mw => mw > from && mw < to).Concat([from, 0, to]).Distinct().Order()];
        List<OfferStep> steps =
        [
            .. corners.Zip(corners.Skip(1), (low, high) =>
                new OfferStep(
                    generator.Name,
                    low >= 0 ? ParticipantKind.Generator : ParticipantKind.Consumer,
                    Tidy((curve.CostAt(high) - curve.CostAt(low)) / (high - low)),
                    Tidy(Math.Clamp(low >= 0 ? min - low : high - max, 0, high - low)),
                    Tidy(high - low)
                )
            ),
        ];
        if (
            steps
                .Zip(steps.Skip(1))
                .Any(pair =>
                    pair.First.MinMw < pair.First.MaxMw
                    && pair.Second.Price < pair.First.Price - (1e-9 * Math.Abs(pair.First.Price))
                )
        )
            notes.Changed("costs that are not convex, whose cheaper steps will clear first");
        return steps.Count == 1 ? steps : [.. steps.Select((step, k) => step with { Name = $"{step.Name}.{k + 1}" })];
    }
}
