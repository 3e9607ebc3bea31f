using System.CommandLine;
using Tierline.Analysis;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Reports;

namespace Tierline.Cli.Commands;

internal sealed class CompareCommand : TierlineCommand
{
    private readonly StudyArguments study;
    private readonly OutputArguments output;
    private readonly SearchArguments search = new();

    public CompareCommand()
        : base(
            "compare",
            "Puts the company's plan, a central planner's and building nothing side by side.",
            "tierline compare examples/t6d33 --set years=2"
        )
    {
        (study, output) = (new StudyArguments(this, takesScenario: true), new OutputArguments(this, "-compare"));
        foreach (Option option in search.All.Where(option => option != search.Planner))
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        (_, Screen screen, Interrupts interrupts) = invocation;
        interrupts.AreHandled = true;
        PlanOptions options = search.Read(invocation) with { Appraise = output.WithAppraisal(invocation) };
        LoadedStudy loaded = study.Load(invocation);
        MethodLimits.Check(loaded.Study, options);
        string folder = output.Folder(invocation, loaded);

        using StagedFolder staged = Comparison.Stage(folder);
        Comparison comparison = ProgressDisplay.While(screen, interrupts, display =>
            Comparison.Run(display.Watch(loaded, interrupts), loaded, options, staged.Path, output.Tables(invocation))
        );
        if (output.WithReport(invocation))
            ComparisonReport.Write(Path.Combine(staged.Path, ResultWriter.ReportName), comparison);
        staged.Commit();
        screen.Result(comparison.ToJson, () => Summary(comparison), ComparisonReport.Notices(comparison));
        screen.Finished(output.WhereToLook(invocation, folder));
        return comparison.Status == PlanStatus.Optimal ? ExitCode.Done : ExitCode.Stopped;
    }

    private static Page Summary(Comparison comparison)
    {
        Page page = new Page()
            .Heading($"{comparison.Loaded.Study.Source.Name}: {ComparisonReport.Verdict(comparison)}")
            .Text(ComparisonReport.Proofs(comparison))
            .Notices(ComparisonReport.Notices(comparison));
        if (ComparisonReport.Lines(comparison) is { Rows.Count: > 0 } lines)
            page.Text().Table(lines);
        return page.Text().Table(ComparisonReport.Totals(comparison));
    }
}
