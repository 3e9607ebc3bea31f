using System.Text.Json.Nodes;
using Tierline.Analysis;
using Tierline.Analysis.Comparisons;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Reports;
using Tierline.Reports.Html;

namespace Tierline.Cli.Commands;

/// <summary>A comparison that has been run and written, for <c>compare</c> and <c>experiments</c>.</summary>
internal sealed class ComparisonRun(Comparison comparison) : IFinishedRun
{
    private readonly ComparisonFindings findings = new(comparison);
    private readonly ComparisonTables tables = new(comparison);

    public ExitCode Code => comparison.Status == PlanStatus.Optimal ? ExitCode.Done : ExitCode.Stopped;

    public IEnumerable<string> Notices => findings.Notices;

    public static ComparisonRun Execute(
        Invocation invocation,
        string path,
        IReadOnlyList<Design> designs,
        PlanOptions options,
        OutputArguments output
    )
    {
        Interrupts interrupts = invocation.Interrupts;
        interrupts.AreHandled = true;
        using StagedFolder staged = ComparisonFiles.Stage(path);
        var bestPlans = designs.ToDictionary(
            design => design.Folder,
            design => new BestPlanFile(invocation, options, path, design.Folder)
        );
        var memo = new BandMemo();
        PlanOutcome Write(
            ProgressDisplay display,
            Design side,
            Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> settle
        )
        {
            using var writer = new ResultWriter(
                Path.Combine(staged.Path, side.Folder),
                side.Loaded,
                output.Tables(invocation)
            );
            BestPlanFile? bestPlan = bestPlans.GetValueOrDefault(side.Folder);
            PlanOutcome outcome = settle(
                display.Watch(side.Loaded, interrupts, now => bestPlan?.Note(now), memo),
                writer.Add
            );
            writer.Complete(outcome);
            return outcome;
        }

        try
        {
            Comparison comparison = ProgressDisplay.While(invocation.Screen, interrupts, display =>
                Comparison.Run(designs, options, (side, settle) => Write(display, side, settle))
            );
            if (comparison.Nothing is null)
                Directory.Delete(Path.Combine(staged.Path, Comparison.NothingFolder), recursive: true);
            new ComparisonFiles(comparison).Write(staged.Path, output.Tables(invocation));
            if (output.WithReport(invocation))
                new ComparisonReport(comparison).Write(Path.Combine(staged.Path, ResultWriter.ReportName));
            interrupts.Abort.ThrowIfCancellationRequested();
            staged.Commit();
            foreach (ComparedPlan plan in comparison.Plans)
                bestPlans[plan.Design.Folder].ResultsAreWritten(plan.Outcome.Selected.Status);
            return new ComparisonRun(comparison);
        }
        finally
        {
            foreach (BestPlanFile bestPlan in bestPlans.Values)
                bestPlan.Dispose();
        }
    }

    public JsonObject ToJson() => new ComparisonFiles(comparison).ToJson();

    public Page AddSummary(Page page, string title)
    {
        page.Heading($"{title}: {findings.Verdict}").Text(findings.Proofs).Notices(Notices).Sentences(findings.WhoPays);
        void AddTable(string heading, TextTable? table)
        {
            if (table is not null)
                page.Text().Heading(heading).Table(table);
        }
        AddTable("The designs", comparison.IsOfPlanners ? null : tables.Rules);
        AddTable("What each builds", tables.Assets);
        AddTable(tables.LikeTermsHeading, tables.OnLikeTerms);
        AddTable(tables.GainsHeading, tables.Gains);
        AddTable("The full accounts", comparison.IsOfPlanners ? tables.Accounts : null);
        return page;
    }
}
