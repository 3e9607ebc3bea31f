using System.CommandLine;
using Tierline.Analysis.Reduction;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>The series that <c>import</c> attaches, and how they become periods.</summary>
internal sealed class SeriesArguments
{
    private readonly Option<string[]> files = OptionKinds.Repeated(
        "--series",
        "FILE",
        "A table of hourly series named load, or after areas, buses, fuels or generators. May be repeated."
    );
    private readonly Option<int?> periods = OptionKinds.Whole(
        "--periods",
        $"The periods that the series are reduced to. Default {ReductionOptions.DefaultPeriods}.",
        2,
        ReductionOptions.MostPeriods
    );
    private readonly Option<int?> days = OptionKinds.Whole(
        "--days",
        "This many representative days instead, as cycles for storage.",
        1,
        ReductionOptions.MostDays
    );
    private readonly Option<double?> stepHours = OptionKinds.Number(
        "--step-hours",
        "HOURS",
        "With --days, what a period lasts."
    );
    private readonly Option<string[]> rename = OptionKinds.Repeated(
        "--rename",
        "COLUMN=NAME",
        "Says what a series stands for, as in ercot=load or north=area_1. May be repeated."
    );

    public Option Files => files;

    public Option[] All => [files, periods, days, stepHours, rename];

    public string[] Paths(ParseResult given) => given.GetValue(files) ?? [];

    /// <exception cref="InvalidInputException">One of its options is given without any series.</exception>
    public ReductionOptions Reduction(ParseResult given)
    {
        if (
            Paths(given).Length == 0
            && Array.Find(All, option => given.GetResult(option) is { Implicit: false }) is { } idle
        )
            throw new InvalidInputException(idle.Name, "expected it with --series.");
        return new ReductionOptions
        {
            Periods = given.GetValue(periods),
            Days = given.GetValue(days),
            StepHours = given.GetValue(stepHours),
            Names = ReduceCommand.NamesOf(given, rename),
        };
    }
}
