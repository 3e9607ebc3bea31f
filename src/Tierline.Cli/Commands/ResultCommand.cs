using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;

namespace Tierline.Cli.Commands;

/// <summary>A command that settles one plan and writes its result folder.</summary>
internal abstract class ResultCommand : TierlineCommand
{
    protected ResultCommand(string name, string description, string example, string folderSuffix)
        : base(name, description, example)
    {
        Study = new StudyArguments(this, takesScenario: true);
        Output = new OutputArguments(this, folderSuffix);
    }

    protected StudyArguments Study { get; }

    protected OutputArguments Output { get; }

    protected SearchArguments Search { get; } = new();

    protected PlanOptions ReadOptions(Invocation invocation) =>
        Search.Read(invocation) with
        {
            Appraise = Output.WithAppraisal(invocation),
        };

    /// <summary>
    /// Writes the results whole or not at all. <paramref name="settle"/> does the work, and shows each cleared block to
    /// the observer that it is given.
    /// </summary>
    protected PlanOutcome Write(
        Invocation invocation,
        LoadedStudy loaded,
        Func<ProgressDisplay, Action<BlockOutcome>, PlanOutcome> settle
    )
    {
        using StagedFolder staged = ResultWriter.Stage(Output.Folder(invocation, loaded));
        PlanOutcome outcome = ProgressDisplay.While(invocation.Screen, invocation.Interrupts, display =>
            ResultFolder.Fill(staged, loaded, Output.Tables(invocation), Output.WithReport(invocation), observe =>
                settle(display, observe)
            )
        );
        invocation.Interrupts.Abort.ThrowIfCancellationRequested();
        staged.Commit();
        return outcome;
    }

    protected ExitCode Show(Invocation invocation, LoadedStudy loaded, PlanOutcome outcome)
    {
        invocation.Screen.Result(
            () => ResultJson.Build(loaded, outcome),
            () => PlanSummary.Of(loaded.Study, outcome),
            outcome.Warnings.Concat(outcome.Caveats)
        );
        invocation.Screen.Finished(Output.WhereToLook(invocation, Output.Folder(invocation, loaded)));
        return outcome.Selected.Status == PlanStatus.Optimal ? ExitCode.Done : ExitCode.Stopped;
    }
}
