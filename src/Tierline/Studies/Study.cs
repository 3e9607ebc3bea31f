using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>
/// A planning problem: grid, bids, feeders and candidates. Each property mirrors a key or table of a study folder.
/// Immutable and thread-safe; vary it with <c>with</c>. It is validated when it is loaded, saved, planned or evaluated.
/// </summary>
public sealed record Study
{
    internal const int LatestFormat = 2;
    private const double DefaultRiskWeight = 0.5;
    private const double DefaultTailShare = 0.2;

    /// <summary>A label.</summary>
    public string Name { get; init; } = "study";

    /// <summary>A label for all money, or empty.</summary>
    public string Currency { get; init; } = "";

    /// <summary>The horizon. Year 1 is the base year, in which nothing is built.</summary>
    public int Years { get; init; } = 1;

    /// <summary>Per year: 0.05 is 5%.</summary>
    public double DiscountRate { get; init; }

    /// <summary>What fixed demand bids, per MWh.</summary>
    public double ValueOfLostLoad { get; init; } = 3000;

    /// <summary>Per MWh by which a feeder strays from its nomination. Needed with feeders.</summary>
    public double? ImbalancePenalty { get; init; }

    /// <summary>Per MVArh that a feeder imports. Exports earn it.</summary>
    public double ReactivePrice { get; init; }

    /// <summary>The base of <see cref="Line.ReactancePu"/>.</summary>
    public double BaseMva { get; init; } = 100;

    /// <summary>What a line with no capacity does to the grid.</summary>
    public UnbuiltLines UnbuiltLines { get; init; }

    /// <summary>Which physics the local markets obey.</summary>
    public LocalPhysics LocalPhysics { get; init; }

    /// <summary>A limit on every bus angle, or null for none. It needs <see cref="ReferenceBus"/>.</summary>
    public double? MaxAngleRad { get; init; }

    /// <summary>The bus at angle zero.</summary>
    public string? ReferenceBus { get; init; }

    /// <summary>Each group's yearly growth rate.</summary>
    public ImmutableDictionary<string, double> Growth { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>Each group's factor: one for all years, or one per year.</summary>
    public ImmutableDictionary<string, ImmutableArray<double>> Scale { get; init; } =
        ImmutableDictionary<string, ImmutableArray<double>>.Empty;

    /// <summary>When empty, the buses are those that the lines name.</summary>
    public ImmutableArray<Bus> Buses { get; init; } = [];

    /// <summary>The transmission lines, built or not.</summary>
    public ImmutableArray<Line> Lines { get; init; } = [];

    /// <summary>The lines that may be expanded.</summary>
    public ImmutableArray<Candidate> Candidates { get; init; } = [];

    /// <summary>The bidders at transmission buses.</summary>
    public ImmutableArray<Participant> Participants { get; init; } = [];

    /// <summary>The periods of every year. By default one, named 1, of 8760 hours.</summary>
    public ImmutableArray<Period> Periods { get; init; } = [new Period("1", 8760)];

    /// <summary>The distribution feeders, each with a local market.</summary>
    public ImmutableArray<Feeder> Feeders { get; init; } = [];

    /// <summary>The lines of the feeders' networks.</summary>
    public ImmutableArray<FeederLine> FeederLines { get; init; } = [];

    /// <summary>The bidders on feeders.</summary>
    public ImmutableArray<LocalParticipant> LocalParticipants { get; init; } = [];

    /// <summary>The nodes of feeder networks that have limits or shunts of their own.</summary>
    public ImmutableArray<FeederNode> FeederNodes { get; init; } = [];

    /// <summary>The batteries, pumped storage and reservoirs.</summary>
    public ImmutableArray<Store> Storage { get; init; } = [];

    /// <summary>The format of its folder. One of format 1 that uses anything newer is saved as format 2.</summary>
    public int Format { get; init; } = 1;

    /// <summary>The calendar year of year 1. With it, any year in the study may be a calendar year.</summary>
    public int? BaseYear { get; init; }

    /// <summary>The years in which markets clear and assets are built, from 1. Empty is every year.</summary>
    public ImmutableArray<int> ModelledYears { get; init; } = [];

    /// <summary>Each group's yearly growth rate of prices.</summary>
    public ImmutableDictionary<string, double> PriceGrowth { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>Each group's factor on prices: one for all years, or one per year.</summary>
    public ImmutableDictionary<string, ImmutableArray<double>> PriceScale { get; init; } =
        ImmutableDictionary<string, ImmutableArray<double>>.Empty;

    /// <summary>Per tonne: none, one for all years, or one per year.</summary>
    public ImmutableArray<double> Co2Price { get; init; } = [];

    /// <summary>For each kind of candidate, a factor on its fixed, per-MW and yearly costs.</summary>
    public ImmutableDictionary<AssetKind, double> CostScale { get; init; } =
        ImmutableDictionary<AssetKind, double>.Empty;

    /// <summary>The most that a plan's fixed and per-MW costs may add up to, undiscounted. Null is unlimited.</summary>
    public double? Budget { get; init; }

    /// <summary>Which outages the wholesale market must withstand.</summary>
    public SecurityRule Security { get; init; }

    /// <summary>A line's limit after an outage, as a multiple of its rating.</summary>
    public double EmergencyFactor { get; init; } = 1;

    /// <summary>What becomes of an outage that would split an AC island.</summary>
    public SplittingOutages SplittingOutages { get; init; }

    /// <summary>The possible futures. Empty if there is only the study's own.</summary>
    public ImmutableArray<Scenario> Scenarios { get; init; } = [];

    /// <summary>How a plan's benefits in the scenarios are weighed.</summary>
    public PlanObjective Objective { get; init; }

    /// <summary>Under <see cref="PlanObjective.Cvar"/>, the weight of the worst scenarios against the mean.</summary>
    public double RiskWeight { get; init; } = DefaultRiskWeight;

    /// <summary>Under <see cref="PlanObjective.Cvar"/>, the share of probability that counts as worst.</summary>
    public double TailShare { get; init; } = DefaultTailShare;

    /// <summary>The year from which each scenario may build differently. Null is never.</summary>
    public int? ScenariosKnownFrom { get; init; }

    /// <summary>The share of the H-R-G-V fee that the company receives. At 0 it is a pure merchant.</summary>
    public double SurplusShare { get; init; } = 1;

    /// <summary>Which markets clear first.</summary>
    public MarketOrder MarketOrder { get; init; }

    /// <summary>What the places of buses are measured in.</summary>
    public Coordinates Coordinates { get; init; }

    /// <summary>The participants' groups, and the default ones.</summary>
    internal IEnumerable<string> Groups =>
        Bidders.Select(bidder => bidder.GroupOrDefault).Concat(Bidder.DefaultGroups).Distinct();

    /// <summary>The profiles that participants, lines and stores name.</summary>
    internal IEnumerable<string> UsedProfiles =>
        Bidders
            .SelectMany(bidder => new[] { bidder.Profile, bidder.PriceProfile })
            .Concat(Lines.Select(line => line.RatingProfile))
            .Concat(Storage.Select(store => store.Profile))
            .OfType<string>()
            .Distinct();

    internal IEnumerable<string> BusNames =>
        (
            Buses.IsEmpty ? Lines.SelectMany(line => new[] { line.FromBus, line.ToBus }) : Buses.Select(bus => bus.Name)
        ).Distinct();

    /// <summary>Upstream participants, then local ones.</summary>
    internal IEnumerable<Bidder> Bidders => Participants.Concat<Bidder>(LocalParticipants);

    /// <summary>The study as it is in one of its scenarios, with no scenarios of its own.</summary>
    /// <exception cref="ArgumentNullException"><paramref name="scenario"/> is null.</exception>
    public Study In(Scenario scenario)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return this with
        {
            Scenarios = [],
            Objective = PlanObjective.Expected,
            RiskWeight = DefaultRiskWeight,
            TailShare = DefaultTailShare,
            ScenariosKnownFrom = null,
            Growth = Growth.SetItems(scenario.Growth),
            Scale = Scale.SetItems(scenario.Scale),
            PriceGrowth = PriceGrowth.SetItems(scenario.PriceGrowth),
            PriceScale = PriceScale.SetItems(scenario.PriceScale),
            Co2Price = scenario.Co2Price.IsEmpty ? Co2Price : scenario.Co2Price,
            ImbalancePenalty = scenario.ImbalancePenalty ?? ImbalancePenalty,
            ReactivePrice = scenario.ReactivePrice ?? ReactivePrice,
            ValueOfLostLoad = scenario.ValueOfLostLoad ?? ValueOfLostLoad,
            Periods = scenario.Periods.IsEmpty ? Periods : scenario.Periods,
        };
    }

    /// <summary>A year of the input, counted from 1. It may lie before the base year or past the horizon.</summary>
    internal int YearOf(int typed) => BaseYear is { } first && typed > Limits.Years ? typed - first + 1 : typed;

    /// <summary>A year as people are shown it: the calendar year, where there is a base year.</summary>
    internal int Shown(int year) => year + (BaseYear ?? 1) - 1;

    /// <summary>Whether a row with these first and last years, as typed, is there in a year.</summary>
    internal bool IsPresent(int? firstYear, int? lastYear, int year) =>
        (firstYear is not { } first || YearOf(first) <= year) && (lastYear is not { } last || year <= YearOf(last));

    /// <summary>A group's scale and growth together.</summary>
    internal double GroupFactor(string group, int year) => Factor(Scale, Growth, group, year);

    /// <summary>The same for its prices.</summary>
    internal double PriceFactor(string group, int year) => Factor(PriceScale, PriceGrowth, group, year);

    internal double Co2PriceIn(int year) => Co2Price.IsEmpty ? 0 : InYear(Co2Price, year);

    private static double InYear(ImmutableArray<double> values, int year) => values[values.Length == 1 ? 0 : year - 1];

    private static double Factor(
        ImmutableDictionary<string, ImmutableArray<double>> scales,
        ImmutableDictionary<string, double> growth,
        string group,
        int year
    )
    {
        double scale = scales.TryGetValue(group, out ImmutableArray<double> factors) ? InYear(factors, year) : 1;
        return scale * Math.Pow(1 + growth.GetValueOrDefault(group), year - 1);
    }
}
