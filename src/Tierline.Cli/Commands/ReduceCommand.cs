using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Analysis;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class ReduceCommand : TierlineCommand
{
    private const int DefaultPeriods = 24;

    private readonly Argument<string> source = new("SERIES")
    {
        Description = "A table with a row for each hour and a column for each series.",
    };
    private readonly Option<string> file = new("--out")
    {
        HelpName = "FILE",
        Description = "The periods.csv to write. It must not exist yet.",
        Required = true,
    };
    private readonly Option<int?> periods = OptionKinds.Whole(
        "--periods",
        $"How many, the peak hour included. Default {DefaultPeriods}.",
        2,
        1000
    );
    private readonly Option<string> peak = new("--peak")
    {
        HelpName = "COLUMN",
        Description = "The series whose highest hour is kept. Default: the first with load or demand in its name.",
    };
    private readonly Option<bool> perUnit = new("--per-unit")
    {
        Description = "Divides each series that goes above 1 by its peak, so that max_mw is a participant's peak.",
    };

    public ReduceCommand()
        : base(
            "reduce",
            "Reduces a year of hourly series to a few weighted periods.",
            "tierline reduce examples/tutorial/hourly.csv --periods 12 --per-unit --out periods.csv"
        )
    {
        Add(source);
        foreach (Option option in new Option[] { file, periods, peak, perUnit })
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        string path = given.GetRequiredValue(file);
        if (Path.Exists(path))
            throw new InvalidInputException(path, "it exists already, and will not be overwritten.");
        var log = new InputLog();
        (string[] names, double[][] values, string[] skipped) = HourlySeries.Read(given.GetRequiredValue(source), log);
        invocation.Screen.Warn(log.Warnings);

        int peakSeries = PeakSeries(given.GetValue(peak), names);
        var reduction = new PeriodReduction(values, peakSeries, given.GetValue(periods) ?? DefaultPeriods);
        double[] divisors = Array.ConvertAll(values, series => given.GetValue(perUnit) ? Math.Max(1, series.Max()) : 1);
        StagedFolder.ReplaceFile(path, partial =>
            Datum.WriteTable(
                partial,
                ["period", "hours", .. names],
                reduction.Periods.Select(
                    (hours, k) =>
                        (Datum[])
                            [
                                k == 0 ? "peak" : $"p{k}",
                                (double)hours.Length,
                                .. divisors.Select(
                                    (divisor, c) => (Datum)CostCurve.Tidy(reduction.Mean(c, hours) / divisor)
                                ),
                            ]
                )
            )
        );

        ReductionLoss[] losses = [.. names.Select((name, c) => reduction.Loss(c, name))];
        invocation.Screen.Result(
            () =>
                new JsonObject
                {
                    ["status"] = "done",
                    ["periods"] = reduction.Periods.Count,
                    ["not_read"] = Json.Array(skipped),
                    ["series"] = Json.Array(losses.Zip(divisors, (loss, divisor) => new JsonObject
                            {
                                ["column"] = loss.Column,
                                ["divided_by"] = divisor,
                                ["hourly_error"] = loss.HourlyError,
                                ["duration_curve_error"] = loss.DurationError,
                                ["peak_lost"] = loss.PeakLost,
                            })),
                },
            () =>
                new Page()
                    .Heading(
                        $"Wrote {path}: {Wording.Count(values[0].Length, "hour")} as {reduction.Periods.Count} periods, with the peak hour of {names[peakSeries]} kept."
                    )
                    .Text(
                        $"Each series keeps its energy. What is lost, as a share of its peak{(skipped.Length > 0 ? $" (not read: {string.Join(", ", skipped)})" : "")}:"
                    )
                    .Text()
                    .Table(
                        losses.Zip(divisors, (loss, divisor) =>
                            new[]
                            {
                                loss.Column,
                                Wording.Number(divisor),
                                $"{loss.HourlyError:0.0%}",
                                $"{loss.DurationError:0.0%}",
                                $"{loss.PeakLost:0.0%}",
                            }
                        ),
                        ["Series", "Divided by", "Hourly error (RMS)", "Duration curve (RMS)", "Peak lost"]
                    )
        );
        return ExitCode.Done;
    }

    private int PeakSeries(string? chosen, string[] names) =>
        chosen is null
            ? Math.Max(
                0,
                Array.FindIndex(names, name =>
                    name.Contains("load", StringComparison.OrdinalIgnoreCase)
                    || name.Contains("demand", StringComparison.OrdinalIgnoreCase)
                )
            )
        : Array.FindIndex(names, name => Field.Normalise(name) == Field.Normalise(chosen)) is int found and >= 0 ? found
        : throw new InvalidInputException(
            peak.Name,
            $"expected one of {Wording.List(names)}; found {Wording.Quote(chosen)}."
        );
}
