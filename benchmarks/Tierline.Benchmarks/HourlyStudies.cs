using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>Hourly versions of a study whose cycles are days in steps of several hours.</summary>
internal static class HourlyStudies
{
    /// <summary>
    /// Each step becomes its hours, through which every profile moves evenly towards the next step's.
    /// </summary>
    public static Study InHours(Study study)
    {
        IEnumerable<Period> HoursOf(Period step, Period next) =>
            Enumerable
                .Range(0, (int)step.DurationH)
                .Select(hour => new Period($"{step.Name}+{hour}", step.Hours / step.DurationH)
                {
                    Cycle = step.Cycle,
                    Profiles = step.Profiles.ToImmutableDictionary(
                        profile => profile.Key,
                        profile => double.Lerp(profile.Value, next.Profiles[profile.Key], hour / step.DurationH)
                    ),
                });
        IEnumerable<Period> OfDay(Period[] steps) =>
            steps.SelectMany((step, k) => HoursOf(step, steps[(k + 1) % steps.Length]));
        return study with
        {
            Periods = [.. study.Periods.GroupBy(step => step.Cycle).SelectMany(day => OfDay([.. day]))],
        };
    }

    /// <summary>The study's hours over and over, as one cycle of this length.</summary>
    public static Study AsOneCycle(Study hourly, int hours)
    {
        Period At(int hour) =>
            hourly.Periods[hour % hourly.Periods.Length] with
            {
                Name = $"h{hour}",
                Hours = 8760.0 / hours,
                Cycle = "all",
            };
        return hourly with { Periods = [.. Enumerable.Range(0, hours).Select(At)] };
    }
}
