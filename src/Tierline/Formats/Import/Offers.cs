using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>One step of a generator's offer, or of its bid where its output is negative.</summary>
internal sealed record OfferStep(string Name, ParticipantKind Kind, double Price, double MinMw, double MaxMw);

/// <summary>A generator with finite limits, and its steps in order of rising output.</summary>
internal sealed record Offer(NetworkGenerator Unit, List<OfferStep> Steps);

/// <summary>Turns generators into priced steps.</summary>
internal static class Offers
{
    public const string EffectOfSteps = "the cost is exact at the end of each step, and slightly high between";

    /// <summary>pandapower's converters write a billion MW for no limit.</summary>
    private const double UnlimitedMw = Limits.Power / 10;

    /// <summary>The share by which a price may fall from rounding alone.</summary>
    private const double PriceNoise = 1e-9;

    /// <summary>Per hour: what is left of a zero constant after a curve is extended to no output.</summary>
    private const double ConstantNoise = 1e-9;

    public static bool IsUnlimited(double limit) => Math.Abs(limit) >= UnlimitedMw;

    /// <summary>The offers of those of <paramref name="units"/> that are in service.</summary>
    public static List<Offer> Of(
        IEnumerable<NetworkGenerator> units,
        PowerNetwork network,
        int segments,
        ImportNotes notes
    )
    {
        ILookup<bool, NetworkGenerator> byService = units.ToLookup(unit => unit.InService);
        notes.LeftOut("out-of-service generators", byService[false].Count());
        double plenty = Plenty(network);
        List<NetworkGenerator> running = [.. byService[true].Select(unit => Bounded(unit, plenty, notes))];
        NoteEffectsOnCost(running, segments, notes);
        return running.ConvertAll(unit => new Offer(unit, Steps(unit, segments, notes)));
    }

    /// <summary>A limit that the network's own load could never reach.</summary>
    private static double Plenty(PowerNetwork network)
    {
        double load = network.Loads.Sum(load => Math.Abs(load.Mw));
        double generation = network
            .Generators.Where(unit => unit.InService && !IsUnlimited(unit.MaxMw))
            .Sum(unit => Math.Abs(unit.MaxMw));
        return Math.Ceiling(2 * (1 + load + generation));
    }

    private static NetworkGenerator Bounded(NetworkGenerator unit, double plenty, ImportNotes notes)
    {
        double Limit(double value) => IsUnlimited(value) ? Math.Sign(value) * plenty : value;
        notes.ChangedIf(
            IsUnlimited(unit.MinMw) || IsUnlimited(unit.MaxMw),
            "unlimited generators, limited to twice all load and other generation",
            $"raise their {Number(plenty)} MW if you add that much load"
        );
        return unit with
        {
            MinMw = Limit(unit.MinMw),
            MaxMw = Limit(unit.MaxMw),
            MinMvar = Limit(unit.MinMvar),
            MaxMvar = Limit(unit.MaxMvar),
        };
    }

    private static void NoteEffectsOnCost(List<NetworkGenerator> units, int segments, ImportNotes notes)
    {
        List<NetworkGenerator> flexible = units.FindAll(unit => unit.MaxMw > unit.MinMw);
        notes.Changed(
            "generators without a cost, priced at 0",
            flexible.Count(unit => unit.Cost is null),
            "they run first and in no particular order, so give them prices with --costs"
        );
        notes.Changed(
            $"curved costs, cut into {segments} steps",
            flexible.Count(unit => unit.Cost is { Corners: null }),
            EffectOfSteps
        );
        notes.Changed(
            "minimum outputs, made must-run",
            flexible.Count(unit => unit.MinMw > 0),
            "these units never switch off, unless you import with --minimums drop"
        );
        notes.Changed(
            "generators with a negative minimum, whose negative part became a consumer",
            units.Count(unit => unit.MinMw < 0),
            "what it buys counts as consumers' value, and is not taken off generation_cost as it is in the source"
        );
        List<double> constants =
        [
            .. units.Select(unit => unit.Cost?.CostAt(0) ?? 0).Where(cost => Math.Abs(cost) > ConstantNoise),
        ];
        notes.LeftOut(
            "constant terms of generator costs",
            constants.Count,
            FormattableString.Invariant(
                $"add {constants.Sum():0.00} per hour to generation_cost for the source's total; no dispatch changes"
            )
        );
    }

    /// <summary>
    /// Each step is priced at the curve's mean slope over it. A curved cost gets <paramref name="segments"/> equal
    /// ones.
    /// </summary>
    private static List<OfferStep> Steps(NetworkGenerator unit, int segments, ImportNotes notes)
    {
        CostCurve curve = unit.Cost ?? Polynomial(0);
        double from = Math.Min(0, unit.MinMw);
        double to = Math.Max(0, unit.MaxMw);
        IEnumerable<double> inner = curve.Corners
            ?? Enumerable
                .Range(0, segments + 1)
                .Select(k => Tidy(double.Lerp(unit.MinMw, unit.MaxMw, (double)k / segments)));
        double[] corners = [.. inner.Where(mw => mw > from && mw < to).Concat([from, 0, to]).Distinct().Order()];
        List<OfferStep> steps = [.. corners.Zip(corners.Skip(1), (low, high) => Step(unit, curve, low, high))];
        notes.ChangedIf(
            steps.Zip(steps.Skip(1), PriceFalls).Contains(true),
            "costs that are not convex, whose cheaper steps will clear first"
        );
        return steps.Count == 1 ? steps : [.. steps.Select((step, k) => step with { Name = $"{step.Name}.{k + 1}" })];
    }

    private static OfferStep Step(NetworkGenerator unit, CostCurve curve, double low, double high)
    {
        bool sells = low >= 0;
        double width = high - low;
        double forced = sells ? unit.MinMw - low : high - unit.MaxMw;
        return new OfferStep(
            unit.Name,
            sells ? ParticipantKind.Generator : ParticipantKind.Consumer,
            Tidy((curve.CostAt(high) - curve.CostAt(low)) / width),
            Tidy(Math.Clamp(forced, 0, width)),
            Tidy(width)
        );
    }

    private static bool PriceFalls(OfferStep step, OfferStep next) =>
        step.MinMw < step.MaxMw && next.Price < step.Price - (PriceNoise * Math.Abs(step.Price));
}
