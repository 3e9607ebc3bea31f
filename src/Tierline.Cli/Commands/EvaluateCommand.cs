using System.CommandLine;
using Tierline.Analysis;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies.Indexed;

namespace Tierline.Cli.Commands;

internal sealed class EvaluateCommand : ResultCommand
{
    private readonly Option<string> plan = new("--plan")
    {
        HelpName = "FILE",
        Description = "A table of line, year and added_mw. With no rows, nothing is built.",
        Required = true,
    };

    public EvaluateCommand()
        : base(
            "evaluate",
            "Clears the markets under a plan of your own and writes the results.",
            "tierline evaluate examples/t6d33 --plan examples/t6d33-plan.csv",
            "-evaluate"
        )
    {
        Add(plan);
        Add(Search.Threads);
    }

    protected override Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> Prepare(
        Invocation invocation,
        LoadedStudy loaded,
        PlanOptions options
    )
    {
        var log = new InputLog();
        Strategy given = PlanFile.Read(invocation.Arguments.GetRequiredValue(plan), loaded.Study, log);
        invocation.Screen.Warn(log.Warnings);
        return (run, observe) => run.Evaluate(given, options, observe);
    }
}
