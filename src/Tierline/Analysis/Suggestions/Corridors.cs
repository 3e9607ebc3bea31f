using Tierline.Studies;

namespace Tierline.Analysis.Suggestions;

/// <summary>A line that could be built between two buses that have none.</summary>
internal sealed record Corridor(string FromBus, string ToBus, Route Route, double ReactancePu);

/// <summary>
/// Finds pairs of near buses between which a new line would carry power from a low price to a high one.
/// </summary>
internal sealed class Corridors(Study study, Routes routes, MarketSample sample)
{
    /// <summary>How many of its nearest buses of the same voltage count as near a bus.</summary>
    private const int Neighbours = 12;

    /// <summary>A price difference is large from this share of the median price.</summary>
    private const double LargeDifference = 0.05;

    /// <summary>A new line narrows the angle across it, taken here to be by half, as a second circuit does.</summary>
    private const double AngleLeft = 0.5;

    private readonly Line[] built = [.. study.Lines.Where(line => line is { Kind: LineKind.Ac, CapacityMw: not 0 })];
    private readonly Dictionary<string, int> positions = sample
        .Buses.Index()
        .ToDictionary(bus => bus.Item, bus => bus.Index);

    /// <summary>With its mean price difference, by falling worth for its cost. No two end at the same bus.</summary>
    public List<(Corridor Corridor, double Price)> Best(int count)
    {
        var islands = new Islands(positions.Count);
        foreach (Line line in built)
            islands.Join(positions[line.FromBus], positions[line.ToBus]);
        // A corridor that has a line, or a candidate of the user's, is not new.
        HashSet<string> offered = [.. study.Candidates.Select(candidate => candidate.Asset)];
        HashSet<(string, string)> served =
        [
            .. study
                .Lines.Where(line => line.CapacityMw != 0 || offered.Contains(line.Name))
                .Select(line => Pair(line.FromBus, line.ToBus)),
        ];
        double large = LargeDifference * sample.MedianPrice();

        IEnumerable<(Corridor Corridor, double Price)> ranked = OnTheMap()
            .Concat(AlongLines())
            .Where(corridor => islands.Of(positions[corridor.FromBus]) == islands.Of(positions[corridor.ToBus]))
            .Where(corridor => served.Add(Pair(corridor.FromBus, corridor.ToBus)))
            .Select(corridor => (Corridor: corridor, Price: PriceDifference(corridor), Worth: WorthPerCost(corridor)))
            .Where(option => option.Price > large && option.Worth > 0)
            .OrderByDescending(option => option.Worth)
            .Select(option => (option.Corridor, option.Price));

        List<(Corridor, double)> chosen = [];
        HashSet<string> ends = [];
        foreach ((Corridor corridor, double price) in ranked.TakeWhile(_ => chosen.Count < count))
        {
            if (ends.Contains(corridor.FromBus) || ends.Contains(corridor.ToBus))
                continue;
            ends.UnionWith([corridor.FromBus, corridor.ToBus]);
            chosen.Add((corridor, price));
        }
        return chosen;
    }

    private static (string, string) Pair(string a, string b) => string.CompareOrdinal(a, b) < 0 ? (a, b) : (b, a);

    private double PriceDifference(Corridor corridor)
    {
        int from = positions[corridor.FromBus];
        int to = positions[corridor.ToBus];
        return sample.Mean(block => Math.Abs(block.Prices[to] - block.Prices[from]));
    }

    /// <summary>Power follows angles and not prices, so a line across a price difference may well do harm.</summary>
    private double WorthPerCost(Corridor corridor)
    {
        int from = positions[corridor.FromBus];
        int to = positions[corridor.ToBus];
        double rating = corridor.Route.Costs.RatingMw;
        double mwPerRad = AngleLeft * study.BaseMva / corridor.ReactancePu;
        double rent = sample.Mean(block =>
            (block.Prices[to] - block.Prices[from])
            * Math.Clamp(mwPerRad * (block.AnglesRad[from] - block.AnglesRad[to]), -rating, rating)
        );
        return rent / Math.Max(1, corridor.Route.LengthKm!.Value * corridor.Route.Costs.NewCostPerKm);
    }

    /// <summary>Where buses have places and voltages: from each to its nearest of the same voltage.</summary>
    private IEnumerable<Corridor> OnTheMap()
    {
        foreach (
            IGrouping<double?, Bus> level in sample
                .Buses.Select(routes.PlaceOf)
                .OfType<Bus>()
                .GroupBy(bus => routes.VoltageOf(bus.Name))
        )
        {
            if (level.Key is not { } kv)
                continue;
            VoltageCosts costs = routes.CostsAt(kv);
            foreach (Bus from in level)
            {
                foreach (Bus to in Nearest(from, level))
                {
                    double km = routes.LengthKm(from.Name, to.Name)!.Value;
                    double reactance = km * costs.ReactanceOhmPerKm * study.BaseMva / (kv * kv);
                    yield return new Corridor(
                        from.Name,
                        to.Name,
                        new Route(costs, kv, km, IsGuessed: false),
                        reactance
                    );
                }
            }
        }
    }

    private static IEnumerable<Bus> Nearest(Bus from, IEnumerable<Bus> buses)
    {
        double squeeze = Math.Cos(double.DegreesToRadians(from.Y!.Value));
        return buses
            .Where(to => !ReferenceEquals(to, from))
            .OrderBy(to => double.Hypot(squeeze * (to.X - from.X)!.Value, (to.Y - from.Y)!.Value))
            .Take(Neighbours);
    }

    /// <summary>Needs no map: past a bus, along two of its lines, with their length and reactance.</summary>
    private IEnumerable<Corridor> AlongLines()
    {
        List<Leg> legs = [];
        foreach (Line line in built.Where(line => line.ReactancePu > 0))
        {
            if (routes.Of(line) is not { LengthKm: not null } route)
                continue;
            legs.Add(new Leg(line.FromBus, line.ToBus, route, line.ReactancePu));
            legs.Add(new Leg(line.ToBus, line.FromBus, route, line.ReactancePu));
        }
        foreach (
            Leg[] star in legs.GroupBy(leg => leg.Middle)
                .Select(star => star.OrderBy(leg => leg.ReactancePu).Take(Neighbours).ToArray())
        )
        {
            foreach ((int k, Leg first) in star.Index())
            {
                foreach (Leg second in star.Skip(k + 1).Where(leg => leg.End != first.End))
                {
                    Route higher = first.Route.Kv >= second.Route.Kv ? first.Route : second.Route;
                    Route route = higher with { LengthKm = first.Route.LengthKm + second.Route.LengthKm };
                    yield return new Corridor(first.End, second.End, route, first.ReactancePu + second.ReactancePu);
                }
            }
        }
    }

    /// <summary>A line, seen from one of its ends.</summary>
    private sealed record Leg(string Middle, string End, Route Route, double ReactancePu);
}
