using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Analysis.Reduction;

/// <summary>The time over which storage must come back to its level, when nothing is reduced.</summary>
public enum CycleLength
{
    /// <summary>All of the series is one cycle.</summary>
    Year,

    /// <summary>Every seven days are a cycle, and so are the days left at the end.</summary>
    Week,

    /// <summary>Each day is a cycle.</summary>
    Day,
}

/// <summary>
/// The options of <c>tierline reduce</c>. At most one of <see cref="Periods"/>, <see cref="Days"/> and
/// <see cref="Whole"/> may be set; with none, there are 24 periods.
/// </summary>
public sealed record ReductionOptions
{
    internal const int DefaultPeriods = 24;
    internal const int MostPeriods = 1000;
    internal const int MostDays = 366;
    internal const int MinutesInADay = 1440;

    /// <summary>The number of periods that stand alone, the kept ones included.</summary>
    public int? Periods { get; init; }

    /// <summary>The number of representative days, each of them a cycle, the kept ones included.</summary>
    public int? Days { get; init; }

    /// <summary>Leaves the series unreduced, in cycles of this length.</summary>
    public CycleLength? Whole { get; init; }

    /// <summary>
    /// With <see cref="Days"/> or <see cref="Whole"/>, what a period lasts. Null is the series' step.
    /// </summary>
    public double? StepHours { get; init; }

    /// <summary>What a row lasts in a file that does not tell the time. Null is an hour.</summary>
    public int? RowMinutes { get; init; }

    /// <summary>
    /// The series whose highest value is kept. By default, and without a <see cref="Study"/>, it is the first with load
    /// or demand in its name.
    /// </summary>
    public string? Peak { get; init; }

    /// <summary>Whether each series that goes above 1 is divided by its peak.</summary>
    public bool PerUnit { get; init; }

    /// <summary>For a column of the files, the name of the profile that it becomes.</summary>
    public ImmutableDictionary<string, string> Names { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>
    /// The study that will use the periods, whose own periods need not exist yet. Each series then counts by the MW
    /// that follow it, and the highest and lowest net load are kept.
    /// </summary>
    public Study? Study { get; init; }

    internal void Validate()
    {
        int forms = new[] { Periods.HasValue, Days.HasValue, Whole.HasValue }.Count(isSet => isSet);
        (bool IsValid, string Option, string Expected)[] rules =
        [
            (forms <= 1, "periods", "only one of --periods, --days and --whole"),
            (Periods is null or (>= 2 and <= MostPeriods), "periods", $"2 to {MostPeriods}"),
            (Days is null or (>= 1 and <= MostDays), "days", $"1 to {MostDays}"),
            (Whole is not { } cycle || Enum.IsDefined(cycle), "whole", "year, week or day"),
            (StepHours is null or (> 0 and <= 24), "step-hours", "more than 0, and at most 24"),
            (StepHours is null || Days is not null || Whole is not null, "step-hours", "it with --days or --whole"),
            (RowMinutes is null or (>= 1 and <= MinutesInADay), "row-minutes", $"1 to {MinutesInADay}"),
        ];
        InputProblem[] problems =
        [
            .. rules
                .Where(rule => !rule.IsValid)
                .Select(rule => new InputProblem($"--{rule.Option}", null, null, $"expected {rule.Expected}.")),
        ];
        if (problems.Length > 0)
            throw new InvalidInputException(problems);
    }
}
