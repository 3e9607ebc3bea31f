using System.Collections.Immutable;
using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Analysis.Reduction;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Formats.Import.Series;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class ReduceCommand : TierlineCommand
{
    private readonly Argument<string[]> sources = new("SERIES")
    {
        Description = "Tables over the same time, with a row for each step and a column for each series.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> file = new("--out")
    {
        HelpName = "FILE",
        Description = "The periods.csv to write. It must not exist yet.",
        Required = true,
    };
    private readonly Option<int?> periods = OptionKinds.Whole(
        "--periods",
        $"This many periods that stand alone, the peak included. Default {ReductionOptions.DefaultPeriods}.",
        2,
        ReductionOptions.MostPeriods
    );
    private readonly Option<int?> days = OptionKinds.Whole(
        "--days",
        "This many representative days instead, as cycles for storage, the peak's day included.",
        1,
        ReductionOptions.MostDays
    );
    private readonly Option<CycleLength?> whole = OptionKinds.Keyword<CycleLength>(
        "--whole",
        "Reduces nothing: every step is a period, in cycles of this length. For evaluate --periods."
    );
    private readonly Option<double?> stepHours = OptionKinds.Number(
        "--step-hours",
        "HOURS",
        "With --days or --whole, what a period lasts. Default: the series' own step."
    );
    private readonly Option<string> study = new("--study")
    {
        HelpName = "STUDY",
        Description = "Weights each series by the MW that follow it there, and keeps the highest and lowest net load.",
    };
    private readonly Option<string> peak = new("--peak")
    {
        HelpName = "COLUMN",
        Description = "The series whose peak is kept. Default without --study: the first named as load or demand.",
    };
    private readonly Option<bool> perUnit = new("--per-unit")
    {
        Description = "Divides each series that goes above 1 by its peak, so that max_mw is a participant's peak.",
    };
    private readonly Option<string[]> rename = OptionKinds.Repeated(
        "--rename",
        "COLUMN=PROFILE",
        "Gives a series the name by which the study knows it. May be repeated."
    );
    private readonly Option<int?> rowMinutes = OptionKinds.Whole(
        "--row-minutes",
        "What a row lasts in a table that does not tell the time. Default 60.",
        1,
        ReductionOptions.MinutesInADay
    );

    public ReduceCommand()
        : base(
            "reduce",
            "Turns a year of series into weighted periods or representative days.",
            "tierline reduce examples/tutorial/hourly.csv --periods 12 --per-unit --out periods.csv\n"
                + "tierline reduce examples/tutorial/hourly.csv --days 8 --step-hours 3 --per-unit --out days.csv"
        )
    {
        Add(sources);
        Option[] options = [file, periods, days, whole, stepHours, study, peak, perUnit, rename, rowMinutes];
        foreach (Option option in options)
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        string path = given.GetRequiredValue(file);
        if (path.Length == 0)
            throw new InvalidInputException(file.Name, "expected the name of a file, found nothing.");
        if (Path.Exists(path))
            throw new InvalidInputException(path, "it exists already, and will not be overwritten.");

        ReducedPeriods reduced = PeriodReduction.Reduce(given.GetRequiredValue(sources), OptionsOf(given));
        invocation.Screen.Warn(reduced.Warnings);
        reduced.Save(path);
        invocation.Screen.Result(() => AsJson(reduced), () => Summary(reduced, path));
        return ExitCode.Done;
    }

    private static int Cycles(ReducedPeriods reduced) =>
        reduced.Periods.Select(period => period.Cycle).OfType<string>().Distinct().Count();

    private static double Hours(ReducedPeriods reduced) => CostCurve.Tidy(reduced.Periods.Sum(period => period.Hours));

    private static JsonObject AsJson(ReducedPeriods reduced) =>
        new()
        {
            ["status"] = "done",
            ["periods"] = reduced.Periods.Length,
            ["not_read"] = Json.Array(reduced.NotRead),
            ["series"] = Json.Array(
                reduced.Series.Select(series => new JsonObject
                {
                    ["column"] = series.Name,
                    ["divided_by"] = series.DividedBy,
                    ["hourly_error"] = series.HourlyError,
                    ["duration_curve_error"] = series.DurationCurveError,
                    ["peak_lost"] = series.PeakLost,
                    ["weight_mw"] = series.WeightMw,
                })
            ),
            ["hours"] = Hours(reduced),
            ["row_hours"] = reduced.Step.TotalHours,
            ["cycles"] = Cycles(reduced),
            ["kept"] = Json.Array(
                reduced.Kept.Select(kept => new JsonObject { ["reason"] = kept.Reason, ["period"] = kept.Period })
            ),
        };

    private static Page Summary(ReducedPeriods reduced, string path)
    {
        string length = Timeline.Describe(TimeSpan.FromHours(Hours(reduced)));
        string cycles = Cycles(reduced) > 0 ? $" in {Wording.Count(Cycles(reduced), "cycle")}" : "";
        Page page = new Page().Heading(
            $"Wrote {path}: {length}, in steps of {Timeline.Describe(reduced.Step)}, as "
                + $"{Wording.Count(reduced.Periods.Length, "period")}{cycles}."
        );
        if (!reduced.Kept.IsEmpty)
            page.Text(
                $"Kept: {string.Join("; ", reduced.Kept.Select(kept => $"the {kept.Reason}, as {kept.Period}"))}."
            );
        if (!reduced.NotRead.IsEmpty)
            page.Text($"Not read as series: {string.Join(", ", reduced.NotRead)}.");
        if (cycles.Length > 0)
            page.Text("A study needs 'format: 2' to read cycles.");

        string[] header = ["Series", "Divided by", "Hourly error (RMS)", "Duration curve (RMS)", "Peak lost", "MW"];
        int shown = reduced.Series[0].WeightMw is null ? header.Length - 1 : header.Length;
        string[] Row(ReducedSeries series) =>
            [
                series.Name,
                Wording.Number(series.DividedBy),
                $"{series.HourlyError:0.0%}",
                $"{series.DurationCurveError:0.0%}",
                $"{series.PeakLost:0.0%}",
                $"{series.WeightMw:#,0.#}",
            ];
        return page.Text("Each series keeps its energy. What is lost, as a share of its peak:")
            .Text()
            .Table(reduced.Series.Select(series => Row(series)[..shown]), header[..shown]);
    }

    private ReductionOptions OptionsOf(ParseResult given) =>
        new()
        {
            Periods = given.GetValue(periods),
            Days = given.GetValue(days),
            Whole = given.GetValue(whole),
            StepHours = given.GetValue(stepHours),
            RowMinutes = given.GetValue(rowMinutes),
            Peak = given.GetValue(peak),
            PerUnit = given.GetValue(perUnit),
            Names = NamesOf(given, rename),
            Study = given.GetValue(study) is { } folder ? new StudyFiles(folder).LoadAwaitingProfiles() : null,
        };

    /// <summary>The new name of each column that an option of COLUMN=NAME pairs renames.</summary>
    public static ImmutableDictionary<string, string> NamesOf(ParseResult given, Option<string[]> rename)
    {
        Dictionary<string, string> names = [];
        foreach (string text in given.GetValue(rename) ?? [])
        {
            Setting name = StudyArguments.ParseSetting(text, rename.Name);
            if (!names.TryAdd(name.Key, name.Value))
                throw new InvalidInputException(rename.Name, $"{Wording.Quote(name.Key)} is renamed twice.");
        }
        return names.ToImmutableDictionary();
    }
}
