using Tierline.Studies.Validation;

namespace Tierline.Studies.Indexed;

/// <summary>
/// A valid study with its names turned into positions, as the mathematics needs it. Immutable and thread-safe.
/// </summary>
internal sealed class IndexedStudy
{
    private readonly BidFactors factors;

    /// <summary>The study must have passed <see cref="StudyRules"/>.</summary>
    public IndexedStudy(Study study)
        : this(study, null) { }

    private IndexedStudy(Study study, Scenario? scenario)
    {
        Source = study;
        Scenario = scenario;
        Timeline = new Timeline(study);
        var names = new Positions(study);
        Buses = names.Buses;
        Groups = names.Groups;
        ReferenceBus = study.ReferenceBus is null ? null : names.Bus(study.ReferenceBus);
        Lines = names.IndexLines();
        Stores = names.IndexStores();
        Feeders = names.IndexFeeders();
        Bidders = names.IndexBidders(Feeders);
        Candidates = names.IndexCandidates(Lines, Timeline);
        Rules = new PlanRules(study, Candidates);
        factors = new BidFactors(study, Groups, names.Profiles);
        Futures = study.Scenarios.IsEmpty ? [this] : [.. study.Scenarios.Select(s => new IndexedStudy(study.In(s), s))];
    }

    public Study Source { get; }

    /// <summary>The study as it is in each scenario, or itself alone if it has none. Markets clear in these.</summary>
    public IndexedStudy[] Futures { get; }

    /// <summary>The scenario, if this is one of another study's <see cref="Futures"/>.</summary>
    public Scenario? Scenario { get; }

    public double Probability => Scenario?.Probability ?? 1;

    public bool HasScenarios => !Source.Scenarios.IsEmpty;

    /// <summary>Whether there is any plan but to build nothing.</summary>
    public bool HasChoice => Array.Exists(Candidates, candidate => candidate.CanBeBuilt);

    /// <summary>The year from which the futures may build differently, if they ever may.</summary>
    public int? KnownFrom => HasScenarios && Source.ScenariosKnownFrom is { } year ? Source.YearOf(year) : null;

    public Timeline Timeline { get; }

    public string[] Buses { get; }

    public string[] Groups { get; }

    public int? ReferenceBus { get; }

    public IndexedLine[] Lines { get; }

    public IndexedStore[] Stores { get; }

    public IndexedCandidate[] Candidates { get; }

    public PlanRules Rules { get; }

    /// <summary>Upstream participants, then local ones.</summary>
    public IndexedBidder[] Bidders { get; }

    public IndexedFeeder[] Feeders { get; }

    public Block[] Blocks => Timeline.Blocks;

    public int Years => Source.Years;

    public int PeriodCount => Source.Periods.Length;

    public bool IsSecure => Source.Security == SecurityRule.NMinusOne;

    /// <summary>Whether feeders bid their curves of welfare, in place of their participants' bids.</summary>
    public bool IsLocalFirst => Feeders.Length > 0 && Source.MarketOrder == MarketOrder.LocalFirst;

    /// <summary>The imbalance penalty, which is zero where there can be no imbalance.</summary>
    public double Penalty => Feeders.Length == 0 || IsLocalFirst ? 0 : Source.ImbalancePenalty ?? 0;

    /// <exception cref="InvalidInputException">The study breaks a rule.</exception>
    public static IndexedStudy Validate(Study study, out IReadOnlyList<InputProblem> warnings)
    {
        Findings findings = StudyRules.Check(study);
        findings.ThrowIfErrors();
        warnings = [.. findings.All.Select(finding => finding.ToProblem())];
        return new IndexedStudy(study);
    }

    public ArraySegment<Block> BlocksOf(int year) => Timeline.BlocksOf(year);

    public string PeriodName(Block block) => Source.Periods[block.Period].Name;

    /// <summary>In one year.</summary>
    public double Hours(Block block) => Source.Periods[block.Period].Hours;

    public double Discount(int year) => Timeline.Discount(year);

    /// <summary>Turns a block's money per hour into the present value of all the years that it stands for.</summary>
    public double Weight(Block block) => Hours(block) * Timeline.Weight(block.Year);

    public string Describe(Block block) => $"{DescribeYear(block.Year)}, period {Wording.Quote(PeriodName(block))}";

    public string Describe(OperatingCase operatingCase) =>
        operatingCase.Blocks is [Block first, _, ..]
            ? $"{DescribeYear(first.Year)}, cycle {Wording.Quote(Source.Periods[first.Period].Cycle ?? "")}"
            : Describe(operatingCase.Blocks[0]);

    /// <summary>What one bidder brings to the wholesale market, before anything is added to it.</summary>
    public Bid WholesaleBid(IndexedBidder bidder, Block block)
    {
        double factor = factors.OfQuantities(bidder, block);
        double price = factors.Price(bidder, bidder.Source.Price, block);
        return new Bid(bidder.Source.MinMw * factor, bidder.Source.MaxMw * factor, price);
    }

    /// <summary>What a local bidder brings to its local market.</summary>
    public LocalBid LocalBid(IndexedBidder bidder, Block block)
    {
        var local = (LocalParticipant)bidder.Source;
        double factor = factors.OfQuantities(bidder, block);
        return new LocalBid(
            local.MinMw * factor,
            (local.RevisedMaxMw ?? local.MaxMw) * factor,
            factors.Price(bidder, local.RevisedPrice ?? local.Price, block),
            local.MinMvar * factor,
            local.MaxMvar * factor
        );
    }

    /// <summary>What each MW that is added to a generator can give.</summary>
    public double Availability(IndexedBidder generator, Block block) =>
        factors.IsPresent(generator, block) ? factors.Profile(generator.Profile, block) : 0;

    /// <summary>The share of a line's capacity that is its rating: its profile, or 0 while it is absent.</summary>
    public double Availability(IndexedLine line, Block block) =>
        line.IsPresent(block.Year) ? factors.Profile(line.RatingProfile, block) : 0;

    /// <summary>The rating of a line with this capacity.</summary>
    public double RatingMw(IndexedLine line, Block block, double capacityMw)
    {
        double availability = Availability(line, block);
        return availability == 0 ? 0 : availability * capacityMw;
    }

    public bool IsPresent(IndexedStore store, int year) =>
        Source.IsPresent(store.Source.FirstYear, store.Source.LastYear, year);

    public double InflowMw(IndexedStore store, Block block) =>
        IsPresent(store, block.Year) ? store.Source.InflowMw * factors.Profile(store.Profile, block) : 0;

    private string DescribeYear(int year) =>
        (Scenario is null ? "" : $"scenario {Wording.Quote(Scenario.Name)}, ") + $"year {Source.Shown(year)}";
}
