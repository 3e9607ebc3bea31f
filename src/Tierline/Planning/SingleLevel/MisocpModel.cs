using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// The paper's single-level problem, (5) with its duals scaled as in (B.10). In each block both markets are one conic
/// program, weighted by γ and 1 - γ, and are held at its optimum by primal rows, dual rows and strong duality. Lemma
/// 2.1 makes the objective linear, and year 1 is a constant left out.
/// </summary>
internal sealed class MisocpModel
{
    private readonly IndexedStudy study;
    private readonly double gamma,
        dualLimit;
    private readonly double[] openSlackMw;
    private readonly bool countsImbalance;
    private readonly List<(Block Block, int Line, int Forward, int Backward)> limitedDuals = [];

    /// <summary><paramref name="dualLimit"/> is the big-M on the duals of candidate lines, per MWh.</summary>
    public MisocpModel(IndexedStudy study, double gamma, double dualLimit, double[] openSlackMw, bool countsImbalance)
    {
        (this.study, this.gamma, this.dualLimit, this.openSlackMw, this.countsImbalance) = (
            study,
            gamma,
            dualLimit,
            openSlackMw,
            countsImbalance
        );
        Expansion = new ExpansionModel(Program, study);
        foreach (Block block in study.Blocks.Skip(study.PeriodCount))
            AddBlock(block);
    }

    public MathProgram Program { get; } = new(keepNames: true);

    public ExpansionModel Expansion { get; }

    /// <summary>
    /// Where a line that carries power has a dual at its big-M, which may then have cut off better plans.
    /// </summary>
    public IEnumerable<(Block Block, IndexedLine Line)> BindingLimits(double[] values, ExpansionPlan plan) =>
        limitedDuals
            .Where(dual =>
                Math.Abs(values[dual.Forward] - values[dual.Backward]) >= 0.999 * dualLimit
                && study.Lines[dual.Line].Rating(plan.AddedMw(dual.Block.Year)) > 0
            )
            .Select(dual => (dual.Block, study.Lines[dual.Line]));

    private void AddBlock(Block block)
    {
        string scope = Program.Scope = $"y{block.Year}.{study.PeriodName(block)}";
        ProgramPart upper = ProgramPart.From(Program);
        var wholesale = new WholesaleModel(Program, study, block, Expansion.Columns(block.Year, openSlackMw));
        ProgramPart lower = ProgramPart.From(Program);
        List<int> deviations = [];
        // The central planner has no use for the local markets, and without a penalty neither has the company.
        for (int f = 0; countsImbalance && f < study.Feeders.Length; f++)
        {
            Program.Scope = $"{study.Feeders[f].Source.Name}.{scope}";
            (int row, int above, int below) = new LocalModel(
                Program,
                new LocalMarket(study, f, block),
                withExportLimits: true
            ).AddTarget(0, study.Penalty);
            Program.AddTerm(row, wholesale.Nominations[f], -1);
            deviations.AddRange(above, below);
        }

        int end = Program.Columns.Length;
        Program.Scope = scope;
        if (countsImbalance)
            AddOptimality(block, wholesale, new DualProgram(Program, upper, lower, (1 - gamma) / gamma));

        double weight = study.Weight(block) / Expansion.MoneyUnit;
        for (int column = upper.FirstColumn; column < end; column++)
            Program.Columns[column].Objective *= column < lower.FirstColumn ? weight : 0;
        foreach (int deviation in deviations)
            Program.Columns[deviation].Objective = -weight * study.Penalty;
    }

    /// <summary>(5h), with the products of choices and duals made linear.</summary>
    private void AddOptimality(Block block, WholesaleModel wholesale, DualProgram dual)
    {
        // The dual objective is taken with nothing added and every circuit built; the two loops below make up for each.
        int[] built = Expansion.Columns(block.Year, openSlackMw).Built;
        int gap = dual.AddStrongDuality(parameter => built.Contains(parameter) ? 1 : 0);
        foreach (
            IGrouping<int, int> ratings in wholesale.ExpandableRatings.GroupBy(
                rating => rating.Line,
                rating => dual.OfRow(rating.Row)
            )
        )
            SplitBySize(block, ratings.Key, [.. ratings], gap);
        foreach (
            IGrouping<int, int> sides in wholesale
                .Kirchhoffs.Where(k => study.Lines[k.Line].IsNewCircuit)
                .GroupBy(k => k.Line, k => dual.OfRow(k.Row))
        )
        {
            IndexedLine line = study.Lines[sides.Key];
            Program.AddRow(
                new Label("dual_only_if_built", line.Source.Name),
                -Infinity,
                0,
                [new Term(built[line.Candidate], -dualLimit), .. sides.Select(column => new Term(column, 1))]
            );
            limitedDuals.Add((block, sides.Key, sides.First(), sides.Last()));
        }
    }

    /// <summary>
    /// A line's rating dual is the sum of one part for each size and one for none, and only the chosen one may be
    /// positive.
    /// </summary>
    private void SplitBySize(Block block, int line, int[] duals, int gapRow)
    {
        (int c, string name) = (study.Lines[line].Candidate, study.Lines[line].Source.Name);
        limitedDuals.Add((block, line, duals[0], duals[1]));
        int sum = Program.AddRow(new Label("dual_parts", name), 0, 0, new Term(duals[0], -1), new Term(duals[1], -1));
        int unbuilt = Program.AddColumn(new Label("dual_if_unbuilt", name), 0, dualLimit);
        Program.AddTerm(sum, unbuilt, 1);
        Program.AddRow(
            new Label("dual_unbuilt_limit", name),
            -Infinity,
            dualLimit,
            new Term(unbuilt, 1),
            new Term(Expansion.Columns(block.Year, openSlackMw).Built[c], dualLimit)
        );
        foreach ((double size, int chosen) in study.Candidates[c].Sizes.Zip(Expansion.Chosen(block.Year, c)))
        {
            string option = FormattableString.Invariant($"{name}.{size}mw");
            int part = Program.AddColumn(new Label("dual_if", option), 0, dualLimit);
            Program.AddTerm(sum, part, 1);
            Program.AddTerm(gapRow, part, size);
            Program.AddRow(
                new Label("dual_limit", option),
                -Infinity,
                0,
                new Term(part, 1),
                new Term(chosen, -dualLimit)
            );
        }
    }
}
