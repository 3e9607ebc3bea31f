using Tierline.Accounts;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline;

/// <summary>A plan, its accounts and every cleared market. Immutable and thread-safe.</summary>
/// <remarks>
/// With scenarios, accounts, gains, volumes and indicators are means. The markets' rows come by scenario, modelled year
/// and period, and those of a feeder are for one of its count.
/// </remarks>
public sealed class PlanResult
{
    private readonly LoadedStudy loaded;
    private readonly PlanOutcome outcome;
    private readonly List<BlockOutcome> blocks;

    internal PlanResult(LoadedStudy loaded, PlanOutcome outcome, List<BlockOutcome> blocks)
    {
        this.loaded = loaded;
        this.outcome = outcome;
        this.blocks = blocks;
    }

    /// <summary>Whether the plan is proven.</summary>
    public PlanStatus Status => outcome.Selected.Status;

    /// <summary>How the plan was found. Null if it was given.</summary>
    public PlanMethod? Method => outcome.Selected.Method;

    /// <summary>
    /// What a better plan might still gain, as a share of this one's discounted cost. Null if the plan was given, or
    /// there is no bound yet.
    /// </summary>
    public double? Gap => outcome.Selected.Gap;

    /// <summary>The expansions by year: those of all scenarios, and then those of each alone.</summary>
    public IReadOnlyList<Investment> Plan => outcome.Selected.Plan.Investments;

    /// <summary>Discounted over the horizon.</summary>
    public AccountSheet Totals => outcome.Totals;

    /// <summary>Undiscounted, from year 1.</summary>
    public IReadOnlyList<AccountSheet> Years => outcome.Years;

    /// <summary>Shed load, inexact physics, a penalty that is too low, and doubtful input.</summary>
    public IReadOnlyList<string> Warnings => [.. outcome.Warnings, .. outcome.InputWarnings];

    /// <summary>Whatever limits the proof of optimality. Usually empty.</summary>
    public IReadOnlyList<string> Caveats => outcome.Caveats;

    /// <summary>Who gains and who loses against building nothing. Empty if that is infeasible.</summary>
    public IReadOnlyList<Gain> Gains => outcome.Gains;

    /// <summary>Each candidate's value on its own. Empty if the appraisal was switched off or cancelled.</summary>
    public IReadOnlyList<LineAppraisal> Appraisals => outcome.Appraisals ?? [];

    /// <summary>How far the study's own periods were off. Null unless the plan was cleared on others.</summary>
    public ReducedStudy? Reduced => outcome.Reduced;

    /// <summary>By year, market and group.</summary>
    public IReadOnlyList<ClearingVolume> Volumes => outcome.Volumes;

    /// <summary>For every year, the system's indicators and then those of each line that is ever congested.</summary>
    public IReadOnlyList<Indicator> Indicators => outcome.Indicators;

    /// <summary>The same over the whole horizon, and last the benefit-cost ratio.</summary>
    public IReadOnlyList<Indicator> IndicatorTotals => outcome.IndicatorTotals;

    /// <summary>How the plan fares in each scenario. Empty if there are none.</summary>
    public IReadOnlyList<ScenarioResult> Scenarios => outcome.ScenarioResults;

    /// <summary>
    /// The mean regret: what knowing the scenario from the start would be worth. Null where the regrets are.
    /// </summary>
    public double? ValueOfPerfectForesight => outcome.Scenarios?.ValueOfForesight;

    /// <summary>Null without scenarios, or if the appraisal was switched off or stopped.</summary>
    public MeanFutureResult? MeanFuture =>
        outcome.Scenarios?.MeanFuture is { } mean
            ? new MeanFutureResult(ScenarioResult.InvestmentsOf(mean.Plan), mean.IsProven, mean.Loss)
            : null;

    /// <summary>The plan and then the next best. Empty unless <see cref="PlanOptions.Alternatives"/> asks.</summary>
    public IReadOnlyList<RankedPlan> Alternatives =>
        [
            .. outcome.Ranking.Select(
                (ranked, i) => new RankedPlan(i + 1, ranked.Loss, ranked.Gap, ranked.Plan.Investments)
            ),
        ];

    /// <summary>What one outage would overload. Null if the study has security, or the appraisal was off.</summary>
    public OutageScreenResult? OutageScreen => outcome.OutageScreen;

    /// <summary>
    /// Where local markets clear first, the most by which the curves that they bid can understate discounted welfare.
    /// Otherwise null.
    /// </summary>
    public double? CurveTolerance => outcome.CurveTolerance;

    /// <summary>By year, period and bus.</summary>
    public IEnumerable<BusPrice> Prices => Rows(block => block.Prices());

    /// <summary>By year, period and line.</summary>
    public IEnumerable<LineFlow> Flows => Rows(block => block.Flows());

    /// <summary>Every bid of the wholesale market, local ones included.</summary>
    public IEnumerable<ClearedBid> Dispatch => Rows(block => block.Dispatch());

    /// <summary>By year, period and store.</summary>
    public IEnumerable<StoreDispatch> StorageDispatch => Rows(block => block.StorageDispatch());

    /// <summary>The limits after an outage that have a price. Empty without security.</summary>
    public IEnumerable<SecurityLimit> SecurityLimits => Rows(block => block.SecurityLimits());

    /// <summary>By year and line. Empty without security.</summary>
    public IEnumerable<SkippedOutage> SkippedOutages
    {
        get
        {
            var skipped = new SkippedOutages();
            foreach (BlockOutcome block in blocks)
            {
                foreach ((int line, double strandedMw) in skipped.Add(block, block.Wholesale))
                {
                    yield return new SkippedOutage(block.Block.Year, Study.Lines[line].Source.Name, strandedMw)
                    {
                        Scenario = block.Study.Scenario?.Name,
                    };
                }
            }
        }
    }

    /// <summary>By year, period and feeder.</summary>
    public IEnumerable<FeederExchange> Exchanges => Rows(block => block.Exchanges());

    /// <summary>By year, period, feeder and node.</summary>
    public IEnumerable<NodePrice> LocalPrices => Rows(block => block.LocalPrices());

    /// <summary>Every bid of the local markets.</summary>
    public IEnumerable<ClearedBid> LocalDispatch => Rows(block => block.LocalDispatch());

    private IndexedStudy Study => loaded.Study;

    /// <summary>
    /// Writes the folder that <c>tierline plan</c> would, whole or not at all, with a copy of the study inside for
    /// <c>tierline verify</c>.
    /// </summary>
    /// <param name="path">A folder that is new, is empty or holds earlier results.</param>
    /// <param name="withReport">Whether to write <c>report.html</c>.</param>
    /// <exception cref="InvalidInputException">The folder holds something else.</exception>
    /// <exception cref="IOException">It could not be written.</exception>
    public void Save(string path, bool withReport = true)
    {
        using StagedFolder staged = ResultWriter.Stage(path);
        string copy = Directory.CreateDirectory(Path.Combine(staged.Path, ResultWriter.SavedStudyName)).FullName;
        StudyWriter.Write(Study.Source, copy, []);
        ResultFolder.Fill(
            staged,
            loaded with
            {
                Origin = new StudyOrigin(ResultWriter.SavedStudyName, new StudyFiles(copy).Sha256, []),
            },
            TableFormat.Csv,
            withReport,
            observe =>
            {
                blocks.ForEach(observe);
                return outcome;
            }
        );
        staged.Commit();
    }

    /// <summary>Writes the summary tables as one Excel workbook, as <c>--tables xlsx</c> does, in one step.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public void SaveWorkbook(string path) =>
        StagedFolder.ReplaceFile(path, partial => Workbook.Write(partial, SummarySheets.Of(Study.Source, outcome)));

    private IEnumerable<T> Rows<T>(Func<PublicRows, IEnumerable<T>> rows) =>
        blocks.SelectMany(block => rows(new PublicRows(block)));
}
