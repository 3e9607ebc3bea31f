using Tierline.Analysis;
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
    private readonly StudyArguments study;
    private readonly OutputArguments output;

    protected ResultCommand(string name, string description, string example, string folderSuffix)
        : base(name, description, example) =>
        (study, output) = (new StudyArguments(this), new OutputArguments(this, folderSuffix));

    protected SearchArguments Search { get; } = new();

    public sealed override ExitCode Run(Invocation invocation)
    {
        (_, Screen screen, Interrupts interrupts) = invocation;
        interrupts.AreHandled = true;
        PlanOptions options = Search.Read(invocation) with { Appraise = output.WithAppraisal(invocation) };
        LoadedStudy loaded = study.Load(invocation);
        Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> settle = Prepare(invocation, loaded, options);
        string folder = output.Folder(invocation, loaded.Origin!.Folder);

        using StagedFolder staged = ResultWriter.Stage(folder);
        PlanOutcome outcome = ProgressDisplay.While(screen, interrupts, display =>
            ResultFolder.Fill(staged, loaded, output.Tables(invocation), output.WithReport(invocation), observe =>
                settle(display.Watch(loaded, interrupts), observe)
            )
        );
        staged.Commit();
        screen.Result(
            () => ResultJson.Build(loaded, outcome),
            () => PlanSummary.Of(loaded.Study.Source, outcome),
            outcome.Warnings.Concat(outcome.Caveats)
        );
        screen.Finished(output.WhereToLook(invocation, folder));
        return outcome.Selected.Status == PlanStatus.Optimal ? ExitCode.Done : ExitCode.Stopped;
    }

    /// <summary>Checks the command's own input, before anything is written, and returns the work.</summary>
    protected abstract Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> Prepare(
        Invocation invocation,
        LoadedStudy loaded,
        PlanOptions options
    );
}
