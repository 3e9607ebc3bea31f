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
public sealed class PlanResult
{
    private readonly LoadedStudy loaded;
    private readonly PlanOutcome outcome;
    private readonly List<BlockOutcome> blocks;

    internal PlanResult(LoadedStudy loaded, PlanOutcome outcome, List<BlockOutcome> blocks) =>
        (this.loaded, this.outcome, this.blocks) = (loaded, outcome, blocks);

    /// <summary>Whether the plan is proven.</summary>
    public PlanStatus Status => outcome.Selected.Status;

    /// <summary>How the plan was found. Null if it was given.</summary>
    public PlanMethod? Method => outcome.Selected.Method;

    /// <summary>
    /// What a better plan might still gain, as a share of this one's discounted cost. Null if the plan was given, or
    /// there is no bound yet.
    /// </summary>
    public double? Gap => outcome.Selected.Gap;

    /// <summary>The expansions, by year.</summary>
    public IReadOnlyList<Investment> Plan => outcome.Selected.Plan.Investments;

    /// <summary>Discounted over the horizon.</summary>
    public AccountSheet Totals => outcome.Totals;

    /// <summary>Undiscounted, from year 1.</summary>
    public IReadOnlyList<AccountSheet> Years => outcome.Years;

    /// <summary>Shed load, inexact physics and doubtful input.</summary>
    public IReadOnlyList<string> Warnings => [.. outcome.Warnings, .. outcome.InputWarnings];

    /// <summary>Whatever limits the proof of optimality. Usually empty.</summary>
    public IReadOnlyList<string> Caveats => outcome.Caveats;

    /// <summary>Who gains and who loses against building nothing. Empty if that is infeasible.</summary>
    public IReadOnlyList<Gain> Gains => outcome.Gains;

    /// <summary>Each candidate's value on its own. Empty if the appraisal was switched off or cancelled.</summary>
    public IReadOnlyList<LineAppraisal> Appraisals => outcome.Appraisals ?? [];

    /// <summary>By year, market and group.</summary>
    public IReadOnlyList<ClearingVolume> Volumes => outcome.Volumes;

    /// <summary>By year, period and bus.</summary>
    public IEnumerable<BusPrice> Prices =>
        Rows(
            (b, year, period) => Study.Buses.Select((bus, k) => new BusPrice(year, period, bus, b.Wholesale.Prices[k]))
        );

    /// <summary>By year, period and line.</summary>
    public IEnumerable<LineFlow> Flows =>
        Rows(
            (b, year, period) =>
                Study.Lines.Select(
                    (line, k) =>
                        new LineFlow(
                            year,
                            period,
                            line.Source.Name,
                            b.Wholesale.FlowsMw[k],
                            line.Source.CapacityMw is null ? null : b.Wholesale.RatingsMw[k],
                            Math.Abs(b.Wholesale.CongestionPrices[k])
                        )
                )
        );

    /// <summary>Every bid of the wholesale market, local ones included.</summary>
    public IEnumerable<ClearedBid> Dispatch =>
        Rows(
            (b, year, period) =>
                Study.Bidders.Select(
                    (bidder, k) =>
                        new ClearedBid(
                            year,
                            period,
                            (bidder.Source as LocalParticipant)?.Feeder,
                            bidder.Source.Name,
                            b.Wholesale.ClearedMw[k],
                            0
                        )
                )
        );

    /// <summary>By year, period and feeder.</summary>
    public IEnumerable<FeederExchange> Exchanges =>
        Rows(
            (b, year, period) =>
                b.Feeders.Select(f => new FeederExchange(
                    year,
                    period,
                    f.Market.Feeder.Source.Name,
                    f.NominationMw,
                    f.ActualMw,
                    f.Dispatch.State.LossesMw,
                    f.Dispatch.Physics
                ))
        );

    /// <summary>By year, period, feeder and node.</summary>
    public IEnumerable<NodePrice> LocalPrices =>
        Rows(
            (b, year, period) =>
                b.Feeders.SelectMany(f =>
                    f.Market.Feeder.Tree.Nodes.Select(
                        (node, k) =>
                            new NodePrice(
                                year,
                                period,
                                f.Market.Feeder.Source.Name,
                                node,
                                f.Dispatch.Prices[k],
                                f.Dispatch.ReactivePrices[k],
                                f.Dispatch.Voltage(k)
                            )
                    )
                )
        );

    /// <summary>Every bid of the local markets.</summary>
    public IEnumerable<ClearedBid> LocalDispatch =>
        Rows(
            (b, year, period) =>
                b.Feeders.SelectMany(f =>
                    f.Market.Bidders.Select(
                        (bidder, k) =>
                            new ClearedBid(
                                year,
                                period,
                                f.Market.Feeder.Source.Name,
                                bidder.Source.Name,
                                f.Dispatch.ClearedMw[k],
                                f.Dispatch.ClearedMvar[k]
                            )
                    )
                )
        );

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

    private IEnumerable<T> Rows<T>(Func<BlockOutcome, int, string, IEnumerable<T>> rows) =>
        blocks.SelectMany(block => rows(block, block.Block.Year, Study.PeriodName(block.Block)));
}
