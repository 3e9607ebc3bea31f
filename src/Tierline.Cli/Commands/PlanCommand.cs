using System.CommandLine;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;

namespace Tierline.Cli.Commands;

internal sealed class PlanCommand : ResultCommand
{
    public PlanCommand()
        : base(
            "plan",
            "Finds the best expansion plan, clears the markets under it and writes the results.",
            "tierline plan examples/t6d33 --set imbalance_penalty=30 --out results/penalty-30",
            ""
        )
    {
        foreach (Option option in Search.All.Append(Search.Alternatives).Append(Search.StartFrom))
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        invocation.Interrupts.AreHandled = true;
        PlanOptions options = ReadOptions(invocation);
        LoadedStudy loaded = Study.Load(invocation);
        options = options with { StartFrom = Search.ReadStart(invocation, loaded) };
        MethodLimits.Check(loaded.Study, options);

        using var bestPlan = new BestPlanFile(invocation, options, Output.Folder(invocation, loaded));
        PlanOutcome outcome = Write(invocation, loaded, (display, observe) =>
            display.Watch(loaded, invocation.Interrupts, bestPlan.Note).Plan(options, observe)
        );
        bestPlan.ResultsAreWritten(outcome.Selected.Status);
        return Show(invocation, loaded, outcome);
    }
}
