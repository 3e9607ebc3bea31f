using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Analysis.Suggestions;

/// <summary>What a line's cost rests on.</summary>
/// <param name="Costs">Of the voltage nearest to its own.</param>
/// <param name="Kv">Its voltage, or else that of <paramref name="Costs"/>.</param>
/// <param name="LengthKm">Null for a transformer.</param>
/// <param name="IsGuessed">Whether its voltage was told from its rating, or its length from its reactance.</param>
internal sealed record Route(VoltageCosts Costs, double Kv, double? LengthKm, bool IsGuessed);

/// <summary>Finds the voltages and lengths of lines, from the best that the study says about each.</summary>
internal sealed class Routes(Study study, ImmutableArray<VoltageCosts> costs)
{
    /// <summary>MISO's guide takes a route as the straight line plus 30%.</summary>
    private const double Detour = 1.3;

    private const double EarthRadiusKm = 6371;

    /// <summary>Buses of one substation are no distance apart, but work between them is not free.</summary>
    private const double ShortestKm = 1;

    private readonly Dictionary<string, double> voltages = BusVoltages.Of(study);
    private readonly Dictionary<string, Bus> placed = study
        .Buses.Where(bus => study.Coordinates == Coordinates.Degrees && bus is { X: not null, Y: not null })
        .ToDictionary(bus => bus.Name);

    public double? VoltageOf(string bus) => voltages.TryGetValue(bus, out double kv) ? kv : null;

    public Bus? PlaceOf(string bus) => placed.GetValueOrDefault(bus);

    public VoltageCosts CostsAt(double kv) => costs.MinBy(row => Math.Abs(Math.Log(row.BaseKv / kv)))!;

    /// <summary>Null for a DC link whose length nothing tells.</summary>
    public Route? Of(Line line)
    {
        double? from = VoltageOf(line.FromBus);
        double? to = VoltageOf(line.ToBus);
        if (
            line.Kind == LineKind.Ac
            && line.LengthKm is null
            && from is { } first
            && to is { } second
            && first != second
        )
            return new Route(CostsAt(Math.Max(first, second)), Math.Max(first, second), null, IsGuessed: false);

        double? known = line.BaseKv ?? from ?? to;
        double rating = line.CapacityMw ?? Limits.Power;
        double kv = known ?? costs.MinBy(row => Math.Abs(Math.Log(row.RatingMw / rating)))!.BaseKv;
        VoltageCosts row = CostsAt(kv);
        double? length = line.LengthKm ?? LengthKm(line.FromBus, line.ToBus);
        if (length is null && line.Kind == LineKind.Dc)
            return null;
        double fromReactance = Math.Abs(line.ReactancePu) * kv * kv / study.BaseMva / row.ReactanceOhmPerKm;
        return new Route(row, kv, Math.Max(ShortestKm, length ?? fromReactance), known is null || length is null);
    }

    /// <summary>Of a route between two buses, or null unless both have a longitude and a latitude.</summary>
    public double? LengthKm(string from, string to)
    {
        if (PlaceOf(from) is not { X: { } x1, Y: { } y1 } || PlaceOf(to) is not { X: { } x2, Y: { } y2 })
            return null;
        static double Haversine(double degrees) => Math.Pow(Math.Sin(double.DegreesToRadians(degrees) / 2), 2);
        double cosines = Math.Cos(double.DegreesToRadians(y1)) * Math.Cos(double.DegreesToRadians(y2));
        double arc = 2 * Math.Asin(Math.Sqrt(Math.Min(1, Haversine(y2 - y1) + (cosines * Haversine(x2 - x1)))));
        return Math.Max(ShortestKm, Detour * EarthRadiusKm * arc);
    }
}
