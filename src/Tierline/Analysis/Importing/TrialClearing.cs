using System.Collections.Immutable;
using Tierline.Formats.Import;
using Tierline.Markets;
using Tierline.Solvers;
using Tierline.Studies;

namespace Tierline.Analysis.Importing;

/// <summary>Clears the first year of a newly imported study, to find what its data alone do not show.</summary>
/// <param name="dispatch">
/// Clears a study with nothing built, and gives the MW of each participant in each period.
/// </param>
internal sealed class TrialClearing(Func<Study, IEnumerable<(string Period, string Name, double Mw)>> dispatch)
{
    /// <summary>Only the periods of highest demand are tried, so that importing a whole year stays quick.</summary>
    private const int MostPeriods = 24;

    /// <summary>Less than this is a solver's rounding, and not shed load.</summary>
    private const double ShedMw = 1e-4;

    /// <summary>Past the last, offers could no longer be told apart beside the value of lost load.</summary>
    private static readonly double[] Factors = [10, 100, 1000, 10_000];

    /// <summary>So that no study is cleared twice.</summary>
    private readonly Dictionary<Study, bool?> outcomes = new(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// Angle limits that were set for an AC power flow can leave a DC one no dispatch at all. The study loses them if
    /// that is what keeps it from clearing.
    /// </summary>
    public Study WithFeasibleAngles(Study study, ImportNotes notes)
    {
        int limited = study.Lines.Count(line => line.MinAngleDeg is not null || line.MaxAngleDeg is not null);
        if (limited == 0 || ShedsLoad(study) is not null)
            return study;
        Study freed = study with
        {
            Lines = [.. study.Lines.Select(line => line with { MinAngleDeg = null, MaxAngleDeg = null })],
        };
        if (ShedsLoad(freed) is null)
            return study;
        notes.LeftOut(
            "angle-difference limits",
            limited,
            "with them, no DC dispatch meets the minimum outputs; --minimums drop would give up those instead"
        );
        return freed;
    }

    /// <summary>
    /// Other tools serve all load at any price, while a study sheds it at the value of lost load, and congestion can
    /// take a nodal price far above the dearest offer. The value is raised if a higher one serves all load.
    /// </summary>
    public Study WithLostLoadAbovePrices(Study study, ImportNotes notes)
    {
        bool? Sheds(double factor) => ShedsLoad(study with { ValueOfLostLoad = factor * study.ValueOfLostLoad });
        string own = Wording.Number(study.ValueOfLostLoad);
        bool? sheds = ShedsLoad(study);
        notes.ChangedIf(
            sheds is null,
            "value_of_lost_load, left unchecked",
            "a trial clearing found no dispatch, and plan will say why"
        );
        if (sheds != true)
            return study;
        if (Sheds(Factors[^1]) != false)
        {
            notes.Changed(
                "load that the grid cannot serve as it stands, left to be shed",
                effect: $"it counts at value_of_lost_load, {own}"
            );
            return study;
        }
        double value = study.ValueOfLostLoad * Factors.First(factor => factor == Factors[^1] || Sheds(factor) == false);
        notes.Changed(
            $"value_of_lost_load, raised to {Wording.Number(value)}",
            effect: $"congestion takes a price above {own}, at which load would be shed"
        );
        return study with { ValueOfLostLoad = value };
    }

    private static Period Alone(Period period) => period with { Cycle = null, DurationH = 1 };

    /// <summary>The fixed demand of the first year.</summary>
    private static IEnumerable<(string Name, double Mw)> Demands(Study study, Period period) =>
        from load in study.Participants
        where load.Kind == ParticipantKind.Fixed && study.IsPresent(load.FirstYear, load.LastYear, 1)
        let share = load.Profile is null ? 1 : period.Profiles[load.Profile]
        select (load.Name, load.MaxMw * share * study.GroupFactor(load.GroupOrDefault, 1));

    /// <summary>Null if the market does not clear.</summary>
    private bool? ShedsLoad(Study study)
    {
        if (!outcomes.TryGetValue(study, out bool? sheds))
        {
            sheds = Clear(HeaviestOfFirstYear(study));
            outcomes[study] = sheds;
        }
        return sheds;
    }

    private bool? Clear(Study trial)
    {
        try
        {
            var served = dispatch(trial).ToDictionary(bid => (bid.Period, bid.Name), bid => bid.Mw);
            return trial.Periods.Any(period =>
                Demands(trial, period)
                    .Any(load => load.Mw - served.GetValueOrDefault((period.Name, load.Name)) > ShedMw)
            );
        }
        catch (Exception fault) when (fault is InfeasibleStudyException or SolverException)
        {
            return null;
        }
    }

    private static Study HeaviestOfFirstYear(Study study) =>
        study with
        {
            Periods =
            [
                .. study
                    .Periods.OrderByDescending(period => Demands(study, period).Sum(load => load.Mw))
                    .Take(MostPeriods)
                    .Select(Alone),
            ],
            Years = 1,
            ModelledYears = [],
            Candidates = [],
            Scenarios = [],
            Scale = FirstOfEach(study.Scale),
            PriceScale = FirstOfEach(study.PriceScale),
            Co2Price = [.. study.Co2Price.Take(1)],
        };

    private static ImmutableDictionary<string, ImmutableArray<double>> FirstOfEach(
        ImmutableDictionary<string, ImmutableArray<double>> byYear
    ) => byYear.ToImmutableDictionary(group => group.Key, group => group.Value[..1]);
}
