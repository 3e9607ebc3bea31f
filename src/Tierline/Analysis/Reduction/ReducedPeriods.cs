using System.Collections.Immutable;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Reduction;

/// <summary>What became of one series. The errors are shares of its peak.</summary>
/// <param name="Name">The profile's name.</param>
/// <param name="DividedBy">Its peak, if it was made per unit, and otherwise 1.</param>
/// <param name="HourlyError">The root mean square difference from the original, step by step.</param>
/// <param name="DurationCurveError">The same between the two duration curves.</param>
/// <param name="PeakLost">By how much the highest period falls short of the highest step.</param>
public sealed record ReducedSeries(
    string Name,
    double DividedBy,
    double HourlyError,
    double DurationCurveError,
    double PeakLost
)
{
    /// <summary>The MW of the study that follow it. Null without a study.</summary>
    public double? WeightMw { get; init; }
}

/// <summary>An extreme step of the series, which is a period of its own.</summary>
/// <param name="Reason">What is extreme in it, such as "highest net load".</param>
/// <param name="Period">The period's name.</param>
public sealed record KeptPeriod(string Reason, string Period);

/// <summary>Periods that stand for series, and what was lost on the way. Immutable.</summary>
public sealed class ReducedPeriods
{
    /// <summary>The columns before the profiles. The last two are written only for cycles.</summary>
    internal static readonly string[] TimingColumns = ["period", "hours", "cycle", "duration_h"];

    internal ReducedPeriods() { }

    /// <summary>For <see cref="Study.Periods"/>. Their hours add up to the length of the series.</summary>
    public ImmutableArray<Period> Periods { get; internal init; }

    /// <summary>The series, in the order of the files and their columns.</summary>
    public ImmutableArray<ReducedSeries> Series { get; internal init; }

    /// <summary>The extremes that were kept as they are.</summary>
    public ImmutableArray<KeptPeriod> Kept { get; internal init; }

    /// <summary>What each value of the original series lasts.</summary>
    public TimeSpan Step { get; internal init; }

    /// <summary>The columns that were taken to tell the time, count the rows or hold labels.</summary>
    public ImmutableArray<string> NotRead { get; internal init; }

    /// <summary>Whatever was doubtful in the input.</summary>
    public ImmutableArray<InputProblem> Warnings { get; internal init; }

    /// <summary>Writes a table of periods, whole or not at all, in place of any file that is there.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public void Save(string path)
    {
        bool hasCycles = Periods[0].Cycle is not null;
        string[] timing = hasCycles ? TimingColumns : TimingColumns[..^2];
        string[] profiles = [.. Series.Select(series => series.Name)];
        Datum[] Row(Period period)
        {
            Datum[] cells = [period.Name, period.Hours, period.Cycle, period.DurationH];
            return [.. cells.Take(timing.Length), .. profiles.Select(name => (Datum)period.Profiles[name])];
        }
        StagedFolder.ReplaceFile(path, partial =>
            Datum.WriteTable(partial, [.. timing, .. profiles], Periods.Select(Row))
        );
    }
}
