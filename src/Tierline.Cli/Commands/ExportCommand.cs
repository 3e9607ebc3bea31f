using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Planning.SingleLevel;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class ExportCommand : TierlineCommand
{
    private readonly StudyArguments study;
    private readonly SearchArguments search = new();
    private readonly Option<string> file = new("--out")
    {
        HelpName = "FILE",
        Description = "The .lp file to write.",
        Required = true,
    };

    public ExportCommand()
        : base(
            "export",
            "Writes the paper's single-level MISOCP as an LP file for Gurobi, CPLEX or SCIP.",
            "tierline export examples/t2d33 --set years=2 --out model.lp"
        )
    {
        study = new StudyArguments(this);
        foreach (Option option in new Option[] { file, search.Gamma, search.Planner })
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        (PlanOptions options, string path) = (search.Read(invocation), invocation.Arguments.GetRequiredValue(file));
        LoadedStudy loaded = study.Load(invocation);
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
        return ExitCode.Done;
    }
}
