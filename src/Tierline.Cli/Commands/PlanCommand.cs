using System.CommandLine;
using Tierline.Analysis;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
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
        foreach (Option option in Search.All)
            Add(option);
    }

    protected override Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> Prepare(
        Invocation invocation,
        LoadedStudy loaded,
        PlanOptions options
    )
    {
        MethodLimits.Check(loaded.Study, options);
        return (run, observe) => run.Plan(options, observe);
    }
}
