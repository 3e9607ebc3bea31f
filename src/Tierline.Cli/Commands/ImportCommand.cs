using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Analysis.Importing;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Formats.Import.Pypsa;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Cli.Commands;

internal sealed class ImportCommand : TierlineCommand
{
    private readonly Argument<string> source = new("SOURCE")
    {
        Description = "A MATPOWER .m, PSS/E .raw or pandapower .json file, or a PyPSA folder or .nc file.",
    };
    private readonly Option<string> folder = new("--out")
    {
        HelpName = "STUDY",
        Description = "Makes a new study of it.",
    };
    private readonly Option<string> into = new("--into")
    {
        HelpName = "STUDY",
        Description = "Instead, adds it to a study as a feeder. It must be radial.",
    };
    private readonly Option<string> feeder = new("--feeder")
    {
        HelpName = "NAME",
        Description = "The new feeder's name.",
    };
    private readonly Option<string> bus = new("--bus")
    {
        HelpName = "BUS",
        Description = "The transmission bus that supplies it.",
    };
    private readonly Option<string> profile = new("--profile")
    {
        HelpName = "NAME",
        Description = "The study's profile for the feeder's loads. Default: the one that --series gave its bus.",
    };
    private readonly Option<string[]> set = OptionKinds.Repeated(
        "--set",
        "KEY=VALUE",
        "Writes a key into the new study.yaml, such as years=10. May be repeated."
    );
    private readonly Option<string> places = new("--places")
    {
        HelpName = "FILE",
        Description = "A table of bus, longitude and latitude.",
    };
    private readonly Option<string> costs = new("--costs")
    {
        HelpName = "FILE",
        Description = "A table of prices by generator, bus or fuel, or a MATPOWER case with the same generators.",
    };
    private readonly Option<int?> segments = OptionKinds.Whole(
        "--segments",
        $"The steps that a quadratic cost is cut into. Default {ImportOptions.DefaultSegments}.",
        1,
        1000
    );
    private readonly Option<Minimums?> minimums = OptionKinds.Keyword<Minimums>(
        "--minimums",
        "Whether generators must run at their minimum output. Default: keep, or drop with --series."
    );
    private readonly Option<bool> groupByFuel = new("--group-by-fuel")
    {
        Description = "Puts each generator in the group of its fuel, for keys such as price_scale.coal.",
    };
    private readonly Option<LengthUnit?> lengthUnit = OptionKinds.Keyword<LengthUnit>(
        "--length-unit",
        "The unit of the lengths in a RAW file. Without it they are left out."
    );
    private readonly Option<bool> correctImpedances = new("--correct-impedances")
    {
        Description = "Applies a RAW file's impedance correction tables, as PSS/E does and MATPOWER does not.",
    };
    private readonly SeriesArguments series = new();

    public ImportCommand()
        : base(
            "import",
            "Makes a study, or a feeder of one, from another tool's files.",
            "tierline import examples/tutorial/grid.m --out grid --series examples/tutorial/hourly.csv --set years=10\n"
                + "tierline import examples/tutorial/town.m --into grid --feeder town --bus 3"
        )
    {
        Add(source);
        Option[] options =
        [
            folder,
            into,
            feeder,
            bus,
            profile,
            set,
            .. series.All,
            places,
            costs,
            segments,
            minimums,
            groupByFuel,
            lengthUnit,
            correctImpedances,
        ];
        foreach (Option option in options)
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        string path = given.GetRequiredValue(source);
        RefuseIdleOptions(given, path);
        var import = new StudyImport(path, OptionsOf(given))
        {
            SeriesPaths = series.Paths(given),
            Reduction = series.Reduction(given),
        };
        string done = (
            given.GetValue(folder),
            given.GetValue(into),
            given.GetValue(feeder)?.Trim(),
            given.GetValue(bus)?.Trim()
        ) switch
        {
            ({ } target, null, null, null) => MakeStudy(import, target, given),
            (null, { } target, [_, ..] name, [_, ..] at) => DescribeFeeder(
                import.AsFeeder(target, name, at, given.GetValue(profile)),
                target
            ),
            _ => throw new InvalidInputException(
                "import",
                "expected either --out, or all of --into, --feeder and --bus."
            ),
        };

        ImportNotes notes = import.Notes;
        invocation.Screen.Warn(import.Warnings);
        if (invocation.Screen is { IsQuiet: true, IsJson: false })
            invocation.Screen.Warn(notes.Lines);
        invocation.Screen.Result(
            () => AsJson(done, notes),
            () => notes.Lines.Aggregate(new Page().Heading(done), (page, line) => page.Text("  " + line))
        );
        return ExitCode.Done;
    }

    private static JsonObject AsJson(string done, ImportNotes notes)
    {
        static JsonObject Counts(IEnumerable<(string What, int Count)> items) =>
            Json.Object(items.Select(item => (item.What, (JsonNode?)item.Count)));
        return new JsonObject
        {
            ["status"] = "done",
            ["summary"] = done,
            ["not_carried_over"] = Counts(notes.LeftOutItems),
            ["changed"] = Counts(notes.ChangedItems),
            ["effects"] = Json.Object(notes.Effects.Select(item => (item.Key, (JsonNode?)item.Value))),
        };
    }

    private static IEnumerable<(string Period, string Name, double Mw)> Dispatch(Study study) =>
        Planner
            .Evaluate(study, [], new PlanOptions { Appraise = false })
            .Dispatch.Select(bid => (bid.Period, bid.Name, bid.ClearedMw));

    private static string DescribeFeeder(Study added, string folder)
    {
        double fixedMw = added
            .LocalParticipants.Where(local => local.Kind == ParticipantKind.Fixed)
            .Sum(local => local.MaxMw);
        return $"Added the feeder {added.Feeders[0].Name} to {folder}: {Count(added.FeederLines.Length + 1, "node")}, "
            + $"{Count(added.LocalParticipants.Length, "participant")} and {Number(fixedMw)} MW of fixed demand.";
    }

    private string MakeStudy(StudyImport import, string target, ParseResult given)
    {
        Setting[] settings =
        [
            .. (given.GetValue(set) ?? []).Select(text => StudyArguments.ParseSetting(text, set.Name)),
        ];
        Study study = import.AsStudy(target, given.GetValue(places), settings, new TrialClearing(Dispatch));
        return $"Wrote the study {target}: {Count(study.Buses.Length, "bus", "buses")}, "
            + $"{Count(study.Lines.Length, "line")}, "
            + $"{Count(study.Candidates.Length, "candidate")}, {Count(study.Participants.Length, "participant")} "
            + $"and {Count(study.Periods.Length, "period")}.";
    }

    private ImportOptions OptionsOf(ParseResult given) =>
        new()
        {
            Segments = given.GetValue(segments) ?? ImportOptions.DefaultSegments,
            CostsPath = given.GetValue(costs),
            // A case's units are those that run in its one hour, and their minimums can exceed a night's load.
            Minimums = given.GetValue(minimums) ?? (series.Paths(given).Length > 0 ? Minimums.Drop : Minimums.Keep),
            GroupByFuel = given.GetValue(groupByFuel),
            LengthUnit = given.GetValue(lengthUnit),
            CorrectImpedances = given.GetValue(correctImpedances),
        };

    /// <summary>An option that could have no effect is an error, so that nobody relies on it.</summary>
    private void RefuseIdleOptions(ParseResult given, string path)
    {
        bool IsGiven(Option option) => given.GetResult(option) is { Implicit: false };
        (bool Applies, Option[] Options, string Message)[] rules =
        [
            (!IsGiven(into), [set, places], "expected it with --out. It does not apply to a feeder."),
            (IsGiven(into) && !IsGiven(series.Files), [profile], "expected it with --into, and without --series."),
            (
                !PypsaImport.Reads(path),
                [series.Files, costs, minimums, groupByFuel],
                "a PyPSA network brings its own, so it does not apply."
            ),
            (NetworkImport.IsRaw(path), [lengthUnit, correctImpedances], "expected it with a PSS/E .raw file."),
        ];
        foreach ((bool applies, Option[] options, string message) in rules)
        {
            if (!applies && Array.Find(options, IsGiven) is { } idle)
                throw new InvalidInputException(idle.Name, message);
        }
    }
}
