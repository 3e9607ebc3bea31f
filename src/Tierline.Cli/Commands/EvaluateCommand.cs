using System.CommandLine;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies.Indexed;

namespace Tierline.Cli.Commands;

internal sealed class EvaluateCommand : ResultCommand
{
    private readonly Option<string> plan = new("--plan")
    {
        HelpName = "PLAN",
        Description = "A table of asset, year and added_mw, or a folder of results. With no rows, nothing is built.",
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

    public override ExitCode Run(Invocation invocation)
    {
        invocation.Interrupts.AreHandled = true;
        PlanOptions options = ReadOptions(invocation);
        LoadedStudy loaded = Study.Load(invocation);
        var log = new InputLog();
        Strategy given = PlanFile.Read(invocation.Arguments.GetRequiredValue(plan), loaded, log, GivenPlan.Read);
        invocation.Screen.Warn(log.Warnings);

        PlanOutcome outcome = Write(invocation, loaded, (display, observe) =>
            display.Watch(loaded, invocation.Interrupts).Evaluate(given, options, observe)
        );
        return Show(invocation, loaded, outcome);
    }
}
