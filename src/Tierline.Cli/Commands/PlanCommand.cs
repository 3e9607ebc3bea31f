using System.CommandLine;
using Tierline.Analysis;
using Tierline.Formats.StudyFolders;
using Tierline.Markets.Concurrency;
using Tierline.Planning;

namespace Tierline.Cli.Commands;

internal sealed class PlanCommand : ResultCommand
{
    private readonly Option<bool> mpi = new("--mpi")
    {
        Description = "Under mpiexec or srun, spreads the study's cases over the ranks. It changes no result.",
    };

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
        Add(mpi);
    }

    public override ExitCode Run(Invocation invocation)
    {
        invocation.Interrupts.AreHandled = true;
        PlanOptions options = ReadOptions(invocation);
        if (!invocation.Arguments.GetValue(mpi))
            return Plan(invocation, options, ranks: null);
        LoadedStudy LoadInSilence() => Study.Files(invocation).Load(Study.Overrides(invocation));
        return MpiRun.Run(invocation, options, ranks => Plan(invocation, options, ranks), LoadInSilence);
    }

    private ExitCode Plan(Invocation invocation, PlanOptions options, Ranks? ranks)
    {
        LoadedStudy loaded = Study.Load(invocation);
        options = options with { StartFrom = Search.ReadStart(invocation, loaded) };
        MethodLimits.Check(loaded.Study, options);
        if (ranks is not null)
            MpiJob.CallRoll(ranks, loaded, invocation.Interrupts.Abort);

        using var bestPlan = new BestPlanFile(invocation, options, Output.Folder(invocation, loaded));
        PlanOutcome outcome = Write(invocation, loaded, (display, observe) =>
            display.Watch(loaded, invocation.Interrupts, bestPlan.Note).Plan(options, observe, ranks)
        );
        bestPlan.ResultsAreWritten(outcome.Selected.Status);
        return Show(invocation, loaded, outcome);
    }
}
