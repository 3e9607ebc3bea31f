using Tierline.Formats.Import;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Export;

/// <summary>
/// A line that is there, with the least and the most that it may carry in each period. Either may be infinite.
/// </summary>
internal sealed record GridBranch(Line Source, double[] LeastMw, double[] MostMw);

/// <summary>A bidder with its limits and its price in each period.</summary>
/// <param name="Name">Unique, local bidders included.</param>
/// <param name="Bus">The bus that it is written at.</param>
/// <param name="Position">Its place among the study's bidders.</param>
/// <param name="Source">As it is in the study.</param>
/// <param name="Copies">The number of identical bidders that it stands for.</param>
/// <param name="Bids">Of them all, by period.</param>
internal sealed record GridBidder(string Name, string Bus, int Position, Bidder Source, double Copies, Bid[] Bids);

/// <summary>A store that is there, with its whole power and its inflow in each period.</summary>
internal sealed record GridStore(Store Source, int Position, double PowerMw, double[] InflowMw);

/// <summary>
/// What the wholesale market sees in one year, in plain figures: growth, profiles, the price of CO2 and the plan are
/// all worked in, and whatever is absent then is left out.
/// </summary>
internal sealed class YearGrid
{
    private readonly IndexedStudy study;
    private readonly Block[] blocks;
    private readonly UniqueNames busNames = new();
    private readonly UniqueNames lineNames = new();
    private readonly UniqueNames bidderNames = new();

    public YearGrid(GridState state)
    {
        State = state;
        study = state.Study;
        blocks = state.Blocks;
        AddBuses();
        AddBranches();
        AddBidders();
        AddStores();
        NoteWhatNoFormatHolds();
    }

    public GridState State { get; }

    public Study Source => study.Source;

    public List<Bus> Buses { get; } = [];

    public List<GridBranch> Branches { get; } = [];

    public List<GridBidder> Bidders { get; } = [];

    public List<GridStore> Stores { get; } = [];

    public List<string> Notes { get; } = [];

    public IEnumerable<Period> Periods => blocks.Select(block => Source.Periods[block.Period]);

    /// <summary>Says which state of which study this is.</summary>
    public string Title =>
        $"{Source.Name}, year {Source.Shown(State.Year)}"
        + (study.Scenario is { } scenario ? $", scenario {scenario.Name}" : "")
        + (blocks.Length < study.PeriodCount ? $", period {study.PeriodName(blocks[0])}" : "");

    private int ModelledYear => blocks[0].Year;

    public void NoteIf(bool applies, string note)
    {
        if (applies)
            Notes.Add(note);
    }

    private double Added(int? candidate) => candidate is { } c ? State.AddedMw[c] : 0;

    private void AddBuses()
    {
        Dictionary<string, double> voltages = BusVoltages.Of(Source);
        IEnumerable<Bus> buses = Source.Buses.IsEmpty ? study.Buses.Select(name => new Bus(name)) : Source.Buses;
        foreach (Bus bus in buses)
        {
            busNames.Take(bus.Name);
            Buses.Add(voltages.TryGetValue(bus.Name, out double kv) ? bus with { BaseKv = kv } : bus);
        }
    }

    private void AddBranches()
    {
        foreach (IndexedLine line in study.Lines.Where(line => line.IsPresent(ModelledYear)))
        {
            double capacity = line.Rating(State.AddedMw);
            if (capacity == 0 && !line.TiesAngles(capacity))
                continue;
            double[] most = Array.ConvertAll(blocks, block => study.RatingMw(line, block, capacity));
            double floor = line.Source.MinFlowMw ?? double.NegativeInfinity;
            lineNames.Take(line.Source.Name);
            Branches.Add(new GridBranch(line.Source, Array.ConvertAll(most, mw => Math.Max(-mw, floor)), most));
        }
    }

    private void AddBidders()
    {
        ILookup<string?, (int Index, IndexedBidder Item)> byFeeder = study
            .Bidders.Index()
            .ToLookup(bidder => (bidder.Item.Source as LocalParticipant)?.Feeder);
        foreach ((int position, IndexedBidder bidder) in byFeeder[null])
            Keep([Read(position, bidder, bidder.Source.Name, ((Participant)bidder.Source).Bus, copies: 1)]);
        foreach (Feeder feeder in Source.Feeders)
        {
            GridBidder[] locals =
            [
                .. byFeeder[feeder.Name]
                    .Select(local =>
                        Read(
                            local.Index,
                            local.Item,
                            $"{feeder.Name} {local.Item.Source.Name}",
                            feeder.Bus,
                            feeder.Count
                        )
                    ),
            ];
            string bus = BusOf(feeder, locals);
            Keep(locals.Select(local => local with { Bus = bus }));
        }
    }

    private void Keep(IEnumerable<GridBidder> bidders) =>
        Bidders.AddRange(bidders.Where(bidder => bidder.Bids.Any(bid => bid.MaxMw > 0)));

    private GridBidder Read(int position, IndexedBidder bidder, string name, string bus, double copies)
    {
        Bid In(Block block)
        {
            Bid bid = study.WholesaleBid(bidder, block);
            double added = Added(bidder.Candidate) * study.Availability(bidder, block);
            return new Bid(copies * bid.MinMw, (copies * bid.MaxMw) + added, bid.Price);
        }
        return new GridBidder(
            bidderNames.Take(name),
            bus,
            position,
            bidder.Source,
            copies,
            Array.ConvertAll(blocks, In)
        );
    }

    /// <summary>
    /// Its transmission bus, or if its limits could bind a bus of its own, behind a link that holds them.
    /// </summary>
    private string BusOf(Feeder feeder, GridBidder[] locals)
    {
        double Peak(Func<ParticipantKind, bool> isOnSide) =>
            Enumerable
                .Range(0, blocks.Length)
                .Max(t => locals.Where(local => isOnSide(local.Source.Kind)).Sum(local => local.Bids[t].MaxMw));
        double demand = Peak(kind => kind != ParticipantKind.Generator);
        double supply = Peak(kind => kind == ParticipantKind.Generator);
        double import = feeder.Count * feeder.ImportLimitMw ?? double.PositiveInfinity;
        double export = feeder.Count * feeder.ExportLimitMw ?? double.PositiveInfinity;
        if (import >= demand && export >= supply)
            return feeder.Bus;

        Bus own = Buses.First(bus => bus.Name == feeder.Bus) with { Name = busNames.Take(feeder.Name), Label = null };
        Buses.Add(own);
        var link = new Line(lineNames.Take(feeder.Name), feeder.Bus, own.Name, 0, null) { Kind = LineKind.Dc };
        // A limit that cannot be reached is left just out of reach, so that it takes no price.
        double least = -Math.Min(export, supply + 1);
        double most = Math.Min(import, demand + 1);
        Branches.Add(new GridBranch(link, Array.ConvertAll(blocks, _ => least), Array.ConvertAll(blocks, _ => most)));
        return own.Name;
    }

    private void AddStores()
    {
        foreach ((int position, IndexedStore store) in study.Stores.Index())
        {
            double power = store.Source.PowerMw + Added(store.Candidate);
            if (power > 0 && study.IsPresent(store, ModelledYear))
                Stores.Add(
                    new GridStore(
                        store.Source,
                        position,
                        power,
                        Array.ConvertAll(blocks, block => study.InflowMw(store, block))
                    )
                );
        }
    }

    private void NoteWhatNoFormatHolds()
    {
        NoteIf(
            ModelledYear != State.Year,
            $"Year {Source.Shown(State.Year)} is not modelled, so it repeats {Source.Shown(ModelledYear)}."
        );
        NoteIf(
            !Source.Feeders.IsEmpty,
            $"The bids of {Count(Source.Feeders.Length, "feeder")} stand at the transmission grid, with no network "
                + "and no local market. A link holds any import or export limit that could bind."
        );
        NoteIf(study.IsSecure, "N-1 security is not part of the file, so an optimal power flow of it can cost less.");
        NoteIf(Source.MaxAngleRad is not null, "max_angle_rad is not part of the file, so flows can be larger.");
        NoteIf(
            Bidders.Exists(bidder => bidder.Source.Co2TPerMwh > 0),
            "The offers include the price of CO2, and the emission factors are not written."
        );
    }
}
