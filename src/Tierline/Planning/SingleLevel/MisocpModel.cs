using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Planning.Valuation;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// The paper's weight on the wholesale market, and the big-M on the duals of candidate lines, per MWh.
/// </summary>
internal readonly record struct MisocpSettings(double Gamma, double DualLimit, bool CountsImbalance);

/// <summary>
/// The paper's single-level problem, (5) with its duals scaled as in (B.10). In each block both markets are one conic
/// program, weighted by γ and 1 - γ, and are held at its optimum by primal rows, dual rows and strong duality. Lemma
/// 2.1 makes the objective linear, and year 1 is a constant left out.
/// </summary>
internal sealed class MisocpModel
{
    /// <summary>A dual within this share of its big-M is at it.</summary>
    private const double AtLimit = 0.999;

    private readonly StudyMarkets markets;
    private readonly IndexedStudy study;
    private readonly MisocpSettings settings;
    private readonly List<LimitedDual> limitedDuals = [];

    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public MisocpModel(StudyMarkets markets, MisocpSettings settings, CancellationToken cancellation)
    {
        this.markets = markets;
        this.settings = settings;
        study = markets.Study;
        var space = new PlanSpace(study);
        Investments = new InvestmentModel(Program, space, MilpModel.MoneyUnit(study), isRelaxed: false);
        Investments.SetObjective(
            ScenarioObjective.Expected([1]),
            [
                [],
            ],
            [0]
        );
        foreach (Stage stage in space.Stages)
        {
            AssetTerms assets = MilpModel.Assets(Investments, stage, study);
            foreach (OperatingCase operatingCase in study.Timeline.CasesOf(stage.Year))
            {
                cancellation.ThrowIfCancellationRequested();
                AddBlock(stage, operatingCase, assets);
            }
        }
    }

    public MathProgram Program { get; } = new(keepNames: true);

    public InvestmentModel Investments { get; }

    /// <summary>
    /// Where a line that carries power has a dual at its big-M, which may then have cut off better plans.
    /// </summary>
    public IEnumerable<(Block Block, IndexedLine Line)> BindingLimits(double[] values, ExpansionPlan plan) =>
        limitedDuals
            .Where(dual => Math.Abs(values[dual.Forward] - values[dual.Backward]) >= AtLimit * settings.DualLimit)
            .Where(dual => dual.Line.Rating(plan.AddedMw(dual.Block.Year)) > 0)
            .Select(dual => (dual.Block, dual.Line));

    private void AddBlock(Stage stage, OperatingCase operatingCase, AssetTerms assets)
    {
        Block block = operatingCase.Blocks[0];
        string scope = $"y{block.Year}.{study.PeriodName(block)}";
        Program.Scope = scope;
        ProgramPart upper = ProgramPart.From(Program);
        BlockModel wholesale = new WholesaleModel(
            Program,
            markets.MarketOf(operatingCase, countsImbalance: false),
            assets
        ).Blocks[0];
        ProgramPart lower = ProgramPart.From(Program);
        // The central planner has no use for the local markets, and without a penalty neither has the company.
        int[] deviations = settings.CountsImbalance
            ? [.. study.Feeders.SelectMany((_, f) => AddLocalMarket(wholesale, f, scope))]
            : [];
        int end = Program.Columns.Length;

        Program.Scope = scope;
        if (settings.CountsImbalance)
            AddOptimality(
                stage,
                wholesale,
                new DualProgram(Program, upper, lower, (1 - settings.Gamma) / settings.Gamma)
            );

        double weight = operatingCase.Weight / Investments.MoneyUnit;
        for (int column = upper.FirstColumn; column < end; column++)
            Program.Columns[column].Objective *= column < lower.FirstColumn ? weight : 0;
        foreach (int deviation in deviations)
            Program.Columns[deviation].Objective = -weight * study.Penalty;
    }

    /// <summary>Returns the columns of its deviation from its nomination.</summary>
    private int[] AddLocalMarket(BlockModel wholesale, int feeder, string scope)
    {
        Program.Scope = $"{study.Feeders[feeder].Source.Name}.{scope}";
        var local = new LocalModel(
            Program,
            new LocalMarket(study, feeder, wholesale.Frame.Block),
            withExportLimits: true
        );
        (int row, int above, int below) = local.AddTarget(0, study.Penalty);
        Program.AddTerm(row, wholesale.Feeders.Nominations[feeder], -1);
        return [above, below];
    }

    /// <summary>(5h), with the products of choices and duals made linear.</summary>
    private void AddOptimality(Stage stage, BlockModel wholesale, DualProgram dual)
    {
        // The dual objective is taken with nothing added and every circuit built; the two loops make up for each.
        int[] built = Investments.Built(stage);
        int gapRow = dual.AddStrongDuality(parameter => built.Contains(parameter) ? 1 : 0);

        IEnumerable<LimitedDual> Duals(IEnumerable<LineRow> rows) =>
            rows.GroupBy(row => row.Line, row => dual.OfRow(row.Row))
                .Select(sides => new LimitedDual(
                    wholesale.Frame.Block,
                    study.Lines[sides.Key],
                    sides.First(),
                    sides.Last()
                ));

        foreach (LimitedDual rating in Duals(wholesale.Network.ExpandableRatings))
            SplitBySize(stage, rating, gapRow);
        foreach (
            LimitedDual law in Duals(wholesale.Network.Kirchhoffs.Where(row => study.Lines[row.Line].IsNewCircuit))
        )
        {
            Term[] terms = [new(built[law.Candidate], -settings.DualLimit), new(law.Forward, 1), new(law.Backward, 1)];
            Program.AddRow(new Label("dual_only_if_built", law.Line.Source.Name), -Infinity, 0, terms);
            limitedDuals.Add(law);
        }
    }

    /// <summary>
    /// A rating's dual is the sum of a part for each size and one for none. Only the chosen one may be positive.
    /// </summary>
    private void SplitBySize(Stage stage, LimitedDual rating, int gapRow)
    {
        limitedDuals.Add(rating);
        int c = rating.Candidate;
        string name = rating.Line.Source.Name;
        double limit = settings.DualLimit;
        int sum = Program.AddRow(
            new Label("dual_parts", name),
            0,
            0,
            new Term(rating.Forward, -1),
            new Term(rating.Backward, -1)
        );
        int unbuilt = Program.AddColumn(new Label("dual_if_unbuilt", name), 0, limit);
        Program.AddTerm(sum, unbuilt, 1);
        Term[] onlyIfUnbuilt = [new(unbuilt, 1), new(Investments.Built(stage)[c], limit)];
        Program.AddRow(new Label("dual_unbuilt_limit", name), -Infinity, limit, onlyIfUnbuilt);
        foreach ((double size, int chosen) in study.Candidates[c].Sizes.Zip(Investments.Sizes(stage, c)))
        {
            string option = FormattableString.Invariant($"{name}.{size}mw");
            int part = Program.AddColumn(new Label("dual_if", option), 0, limit);
            Program.AddTerm(sum, part, 1);
            Program.AddTerm(gapRow, part, size);
            Program.AddRow(new Label("dual_limit", option), -Infinity, 0, new Term(part, 1), new Term(chosen, -limit));
        }
    }

    /// <summary>The columns of the two sides of a candidate line's dual.</summary>
    private sealed record LimitedDual(Block Block, IndexedLine Line, int Forward, int Backward)
    {
        public int Candidate => Line.Candidate!.Value;
    }
}
