using System.Collections.Immutable;
using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Years over which an asset's series stay the same, so that one row of the study can stand for it.</summary>
internal sealed record YearSpan(string Name, int? FirstYear, int? LastYear, int Stage, Snapshots Snapshots)
{
    public Series Of(Series series) => Snapshots.InStage(series, Stage);
}

/// <summary>The rows of the study so far. It turns series into profiles, and keeps names unique.</summary>
internal sealed class StudyDraft(PypsaContext context, Horizon horizon)
{
    /// <summary>Limits that differ by less than this share of their peak follow the same profile.</summary>
    private const double SameShape = 1e-9;

    private readonly UniqueNames lineNames = new();
    private readonly UniqueNames participantNames = new();
    private readonly UniqueNames storeNames = new();
    private readonly UniqueNames candidateNames = new();
    private readonly UniqueNames profileNames = new();
    private readonly Dictionary<Series, string> profiles = [];
    private readonly List<Line> lines = [];
    private readonly List<Participant> participants = [];
    private readonly List<Store> storage = [];

    public Horizon Horizon => horizon;

    public List<Bus> Buses { get; } = [];

    public List<Candidate> Candidates { get; } = [];

    /// <summary>
    /// An asset's life, cut wherever one of its series changes from a stage to the next, since profiles are the same in
    /// every year. What is added to an asset cannot pass from one row to another, so an extendable one stays whole.
    /// </summary>
    public List<YearSpan> Spans(Asset asset, bool isExtendable, params Series[] series)
    {
        Snapshots snapshots = context.Snapshots;
        Life life = horizon.LifeOf(asset)!;
        bool Changes(int stage) =>
            series.Any(one => !snapshots.InStage(one, stage).Equals(snapshots.InStage(one, stage - 1)));
        int[] firsts = [life.Stages[0], .. life.Stages.Skip(1).Where(Changes)];
        context.Notes.ChangedIf(
            isExtendable && firsts.Length > 1,
            $"extendable {asset.Component} whose series differ by investment period, and now repeat their first"
        );
        if (isExtendable || firsts.Length == 1)
        {
            // PyPSA's names are unique within a component, and those of candidates must be across all kinds.
            string name = isExtendable ? candidateNames.Take(asset.Name) : asset.Name;
            return [new YearSpan(name, life.FirstYear, life.LastYear, firsts[0], snapshots)];
        }
        return
        [
            .. firsts.Select(
                (stage, k) =>
                    new YearSpan(
                        $"{asset.Name} {horizon.LabelOf(stage)}",
                        k == 0 ? life.FirstYear : horizon.FirstYearOf(stage),
                        k == firsts.Length - 1 ? life.LastYear : horizon.FirstYearOf(firsts[k + 1]) - 1,
                        stage,
                        snapshots
                    )
            ),
        ];
    }

    /// <summary>The profile of a series of one stage as a share of its peak, or null if it does not vary.</summary>
    public string? Shape(string name, Series series) => series.IsConstant ? null : Profile(name, series / series.Max);

    public string Profile(string name, Series series)
    {
        Series tidy = series.Map(Tidy);
        if (!profiles.TryGetValue(tidy, out string? profile))
        {
            profile = profileNames.Take(name);
            profiles[tidy] = profile;
        }
        return profile;
    }

    /// <summary>Each of these adds a row for the span's years, and returns the name that it got.</summary>
    public string Add(Line line, YearSpan span)
    {
        lines.Add(line with { Name = lineNames.Take(line.Name), FirstYear = span.FirstYear, LastYear = span.LastYear });
        return lines[^1].Name;
    }

    public string Add(Store store, YearSpan span)
    {
        storage.Add(
            store with
            {
                Name = storeNames.Take(store.Name),
                FirstYear = span.FirstYear,
                LastYear = span.LastYear,
            }
        );
        return storage[^1].Name;
    }

    public string Add(Participant bidder, YearSpan span)
    {
        string name = participantNames.Take(bidder.Name);
        participants.Add(bidder with { Name = name, FirstYear = span.FirstYear, LastYear = span.LastYear });
        return name;
    }

    /// <summary>
    /// Adds a bidder between two limits of one stage, unless both are 0. One profile scales both of a participant's
    /// limits, so limits that vary apart become a firm part and a free part.
    /// </summary>
    public void AddBetween(Participant bidder, YearSpan span, Series least, Series most)
    {
        double peak = most.Max;
        double firm = least.Max;
        if (!(peak > 0))
            return;
        if ((least - (most * (firm / peak))).Any(gap => Math.Abs(gap) > SameShape * peak))
        {
            AddBetween(bidder with { Name = $"{bidder.Name} minimum" }, span, least, least);
            AddBetween(bidder, span, 0, most - least);
            return;
        }
        Add(bidder with { MaxMw = Tidy(peak), MinMw = Tidy(firm), Profile = Shape($"{bidder.Name} mw", most) }, span);
    }

    public Study ToStudy()
    {
        const int ownColumns = 4;
        PypsaNetwork network = context.Network;
        int snapshots = context.Snapshots.RowCount;
        int columns = profiles.Count + ownColumns;
        if (columns > Limits.Columns || (double)columns * snapshots * network.Scenarios.Count > Limits.Cells)
        {
            string fault =
                $"its {Wording.Count(profiles.Count, "different series", "different series")} are past the limit of "
                + $"{Wording.Number(Limits.Columns)} columns or {Wording.Number(Limits.Cells)} cells.";
            throw new InvalidInputException(network.Source, fault);
        }
        ImmutableArray<Period>[] periods = context.Snapshots.Periods(profiles, hasStorage: storage.Count > 0);
        return horizon.ApplyTo(
            new Study
            {
                Format = Study.LatestFormat,
                Coordinates = network.IsGeographic && HasDegrees() ? Coordinates.Degrees : Coordinates.Plane,
                BaseMva = BranchImport.BaseMva,
                Buses = [.. Buses],
                Lines = [.. SmallReactances.Raised(lines, context.Notes)],
                Participants = [.. participants],
                Storage = [.. storage],
                Candidates = [.. Candidates],
                Periods = periods[0],
                Scenarios = network.Scenarios.Count > 1 ? Scenarios(periods) : [],
            }
        );
    }

    /// <summary>Networks keep the default reference system even where their places are only a sketch.</summary>
    private bool HasDegrees() =>
        Buses.Exists(bus => bus.X is not null)
        && Buses.TrueForAll(bus => Math.Abs(bus.X ?? 0) <= 180 && Math.Abs(bus.Y ?? 0) <= 90);

    private ImmutableArray<Scenario> Scenarios(ImmutableArray<Period>[] periods)
    {
        const double typedShare = 1e-9;
        IReadOnlyList<PypsaScenario> scenarios = context.Network.Scenarios;
        double total = scenarios.Sum(scenario => scenario.Weight);
        context.Notes.ChangedIf(Math.Abs(total - 1) > typedShare, "weights of scenarios, scaled to add up to 1");
        context.Notes.LeftOut(
            "scenarios of weight 0, which add no cost, so that a plan need no longer be feasible in them",
            scenarios.Count(scenario => scenario.Weight == 0)
        );
        return
        [
            .. scenarios
                .Select(
                    (scenario, s) =>
                        new Scenario(scenario.Name, scenario.Weight / total) { Periods = s == 0 ? [] : periods[s] }
                )
                .Where(scenario => scenario.Probability != 0),
        ];
    }
}
