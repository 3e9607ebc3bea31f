using System.Collections.Immutable;
using Tierline.Formats.Import;
using Tierline.Markets;
using Tierline.Solvers;
using Tierline.Studies;

namespace Tierline.Analysis.Importing;

/// <summary>
/// Other tools serve all load at any price, while a study sheds it at the value of lost load. Congestion can take a
/// nodal price far above the dearest offer, so only clearing the market shows how high that value must be.
/// </summary>
/// <param name="dispatch">
/// Clears a study with nothing built, and gives the MW of each participant in each period.
/// </param>
internal sealed class LostLoadTrial(Func<Study, IEnumerable<(string Period, string Name, double Mw)>> dispatch)
{
    /// <summary>Only the periods of highest demand are tried, so that importing a whole year stays quick.</summary>
    private const int MostPeriods = 24;

    /// <summary>Less than this is a solver's rounding, and not shed load.</summary>
    private const double ShedMw = 1e-4;

    /// <summary>Past the last, offers could no longer be told apart beside the value of lost load.</summary>
    private static readonly double[] Factors = [10, 100, 1000, 10_000];

    /// <summary>The study with its value raised, if it sheds load that a higher one would serve.</summary>
    public Study WithLostLoadAbovePrices(Study study, ImportNotes notes)
    {
        Study trial = study with
        {
            Periods =
            [
                .. study
                    .Periods.OrderByDescending(period => Demands(study, period).Sum(load => load.Mw))
                    .Take(MostPeriods)
                    .Select(Alone),
            ],
        };
        bool Sheds(double factor) => ShedsLoad(trial with { ValueOfLostLoad = factor * study.ValueOfLostLoad });
        try
        {
            if (!Sheds(1))
                return study;
            if (Sheds(Factors[^1]))
            {
                notes.Changed(
                    "load that the grid cannot serve as it stands, left to be shed",
                    effect: $"it counts at value_of_lost_load, {Wording.Number(study.ValueOfLostLoad)}"
                );
                return study;
            }
            double value = study.ValueOfLostLoad * Factors.First(factor => factor == Factors[^1] || !Sheds(factor));
            notes.Changed(
                $"value_of_lost_load, raised to {Wording.Number(value)}",
                effect: $"congestion takes a price above {Wording.Number(study.ValueOfLostLoad)}, "
                    + "at which load would be shed"
            );
            return study with { ValueOfLostLoad = value };
        }
        catch (Exception fault) when (fault is InfeasibleStudyException or SolverException)
        {
            notes.Changed(
                "value_of_lost_load, left unchecked",
                effect: "a trial clearing found no dispatch, and plan will say why"
            );
            return study;
        }
    }

    private static Period Alone(Period period) => period with { Cycle = null, DurationH = 1 };

    /// <summary>The fixed demand of the first year.</summary>
    private static IEnumerable<(string Name, double Mw)> Demands(Study study, Period period) =>
        from load in study.Participants
        where load.Kind == ParticipantKind.Fixed && study.IsPresent(load.FirstYear, load.LastYear, 1)
        let share = load.Profile is null ? 1 : period.Profiles[load.Profile]
        select (load.Name, load.MaxMw * share * study.GroupFactor(load.GroupOrDefault, 1));

    private bool ShedsLoad(Study trial)
    {
        var served = dispatch(FirstYearAlone(trial)).ToDictionary(bid => (bid.Period, bid.Name), bid => bid.Mw);
        return trial.Periods.Any(period =>
            Demands(trial, period).Any(load => load.Mw - served.GetValueOrDefault((period.Name, load.Name)) > ShedMw)
        );
    }

    private static Study FirstYearAlone(Study study) =>
        study with
        {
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
