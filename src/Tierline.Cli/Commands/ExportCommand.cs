using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Export;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Planning.SingleLevel;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class ExportCommand : TierlineCommand
{
    private const int LastYear = 9999;

    private readonly StudyArguments study;
    private readonly SearchArguments search = new();
    private readonly Option<string> target = new("--out")
    {
        HelpName = "PATH",
        Description = "The .m file, PyPSA folder or .lp file to write.",
        Required = true,
    };
    private readonly Option<ExportFormat?> format = OptionKinds.Keyword<ExportFormat>(
        "--format",
        "By default matpower for a .m file, pypsa for a folder with a year, plan, scenario or period, and otherwise lp."
    );
    private readonly Option<int?> year = OptionKinds.Whole(
        "--year",
        "The grid's year, which may be a calendar year. Default: the last.",
        1,
        LastYear
    );
    private readonly Option<string> plan = new("--plan")
    {
        HelpName = "PATH",
        Description = "What is built: a plan.csv, or a folder of results. Default: nothing.",
    };
    private readonly Option<string> scenario = new("--scenario")
    {
        HelpName = "NAME",
        Description = "The scenario to write, where the study has several.",
    };
    private readonly Option<string> period = new("--period")
    {
        HelpName = "NAME",
        Description = "One period. A MATPOWER case needs it where the study has several.",
    };

    public ExportCommand()
        : base(
            "export",
            "Writes a year's grid for MATPOWER or PyPSA, or the paper's MISOCP as an LP file.",
            "tierline export examples/t6d33 --plan examples/t6d33-plan.csv --year 2 --out grid.m\n"
                + "tierline export examples/t2d33 --set years=2 --out model.lp"
        )
    {
        study = new StudyArguments(this);
        foreach (Option option in (Option[])[target, format, .. GridOptions, .. ModelOptions])
            Add(option);
    }

    private enum ExportFormat
    {
        Lp,
        Matpower,
        Pypsa,
    }

    private Option[] GridOptions => [year, plan, scenario, period];

    private Option[] ModelOptions => [search.Gamma, search.Planner];

    public override ExitCode Run(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        string path = given.GetRequiredValue(target);
        ExportFormat chosen = given.GetValue(format) ?? FormatOf(path, given);
        Option[] foreign = chosen == ExportFormat.Lp ? [.. GridOptions.Except([scenario])] : ModelOptions;
        if (Array.Find(foreign, option => given.GetResult(option) is not null) is { } stray)
            throw new InvalidInputException(
                stray.Name,
                $"this has no meaning for {(chosen == ExportFormat.Lp ? "an LP file" : "a grid")}."
            );

        if (chosen == ExportFormat.Lp)
            WriteModel(invocation, path);
        else
            WriteGrid(invocation, path, chosen);
        return ExitCode.Done;
    }

    private ExportFormat FormatOf(string path, ParseResult given) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".m" => ExportFormat.Matpower,
            "" when GridOptions.Any(option => given.GetResult(option) is not null) => ExportFormat.Pypsa,
            _ => ExportFormat.Lp,
        };

    private void WriteModel(Invocation invocation, string path)
    {
        PlanOptions options = search.Read(invocation);
        Setting[] alone = invocation.Arguments.GetValue(scenario) is { } name ? [StudyVariant.ScenarioNamed(name)] : [];
        LoadedStudy loaded = study.Load(invocation, alone);
        if (Directory.Exists(path) || (File.Exists(path) && !path.EndsWith(".lp", StringComparison.OrdinalIgnoreCase)))
            throw new InvalidInputException(path, "it exists and is not an .lp file, so it will not be overwritten.");
        StagedFolder.ReplaceFile(path, partial =>
        {
            using StreamWriter writer = File.CreateText(partial);
            MisocpMethod.Export(new StudyMarkets(loaded.Study), options, writer);
        });
        invocation.Screen.Result(
            () => new JsonObject { ["status"] = "done", ["file"] = path },
            () =>
                new Page().Text(
                    $"Wrote {path}. Its header says how to read its objective, and which settings SCIP needs."
                )
        );
    }

    private void WriteGrid(Invocation invocation, string path, ExportFormat chosen)
    {
        ParseResult given = invocation.Arguments;
        LoadedStudy loaded = study.Load(invocation);
        var options = new ExportOptions
        {
            Year = given.GetValue(year),
            Plan = [.. ReadPlan(invocation, loaded)],
            Scenario = given.GetValue(scenario),
            Period = given.GetValue(period),
        };
        IReadOnlyList<string> notes =
            chosen == ExportFormat.Matpower
                ? GridExport.ToMatpower(loaded.Study, path, options)
                : GridExport.ToPypsa(loaded.Study, path, options);

        Study source = loaded.Study.Source;
        int counted = source.YearOf(options.Year ?? source.Years);
        int built = options.Plan.Count(row =>
            source.YearOf(row.Year) <= counted && (row.Scenario is null || row.Scenario == options.Scenario)
        );
        string done =
            $"Wrote {path}: the grid of year {source.Shown(counted)}, with {Wording.Count(built, "expansion")} built.";
        if (invocation.Screen is { IsQuiet: true, IsJson: false })
            invocation.Screen.Warn(notes);
        invocation.Screen.Result(
            () =>
                new JsonObject
                {
                    ["status"] = "done",
                    ["file"] = path,
                    ["summary"] = done,
                    ["notes"] = new JsonArray([.. notes.Select(note => (JsonNode)note)]),
                },
            () => notes.Aggregate(new Page().Heading(done), (page, note) => page.Text("  " + note))
        );
    }

    private IReadOnlyList<Investment> ReadPlan(Invocation invocation, LoadedStudy loaded)
    {
        if (invocation.Arguments.GetValue(plan) is not { } path)
            return [];
        var log = new InputLog();
        IReadOnlyList<Investment> investments = PlanFile.Read(path, loaded.Study, log).Investments;
        invocation.Screen.Warn(log.Warnings);
        return investments;
    }
}
