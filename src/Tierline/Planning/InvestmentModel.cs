using Tierline.Planning.Valuation;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning;

/// <summary>
/// The planner's choices, (3i)-(3k), their cost, (3c), and the objective over futures, as part of a program. For each
/// stage and candidate it has a flag, built by then, and the MW added by then. It serves the master and the MILP alike.
/// </summary>
internal sealed class InvestmentModel
{
    private readonly MathProgram program;
    private readonly PlanSpace space;
    private readonly int[][] built;
    private readonly int[][] added;

    /// <summary>By stage, candidate and size. Null in a relaxation.</summary>
    private readonly int[][][]? sizes;

    /// <summary>
    /// A relaxation has the convex hull of each candidate's choices, and leaves the rules between them to the stages'
    /// states. Otherwise each size has a binary.
    /// </summary>
    public InvestmentModel(MathProgram program, PlanSpace space, double moneyUnit, bool isRelaxed)
    {
        this.program = program;
        this.space = space;
        MoneyUnit = moneyUnit;
        built = Array.ConvertAll(space.Stages, _ => new int[space.Candidates.Length]);
        added = Array.ConvertAll(space.Stages, _ => new int[space.Candidates.Length]);
        sizes = isRelaxed ? null : Array.ConvertAll(space.Stages, _ => new int[space.Candidates.Length][]);
        foreach (Stage stage in space.Stages)
        {
            program.Scope = $"y{stage.Year}";
            for (int c = 0; c < space.Candidates.Length; c++)
            {
                if (isRelaxed)
                    AddHull(stage, c);
                else
                    AddSizes(stage, c);
            }
            if (!isRelaxed)
                AddRules(stage);
        }
    }

    /// <summary>The present value of one unit of the objective.</summary>
    public double MoneyUnit { get; }

    /// <summary>By future, the rows whose duals are the objective's tail. Empty if it is linear.</summary>
    public int[] TailRows { get; private set; } = [];

    /// <summary>By candidate.</summary>
    public int[] Built(Stage stage) => built[stage.Index];

    /// <summary>By candidate, in MW.</summary>
    public int[] Added(Stage stage) => added[stage.Index];

    /// <summary>A candidate's binaries, by size. Each says that it has been built at that size by the stage.</summary>
    public int[] Sizes(Stage stage, int c) =>
        (sizes ?? throw new InvalidOperationException("A relaxation has no sizes."))[stage.Index][c];

    /// <summary>
    /// Sets the objective from what the markets are worth in each future: some terms in money units, and a constant in
    /// money. No column may be in a future twice. Returns what to add, in money, to the program's objective.
    /// </summary>
    public double SetObjective(ScenarioObjective objective, IReadOnlyList<Term>[] marketTerms, double[] constants)
    {
        int? threshold = objective.IsLinear
            ? null
            : program.AddColumn(new Label("tail_threshold"), -Infinity, Infinity, 1);
        List<int> tailRows = [];
        double offset = 0;
        foreach ((int f, FutureTerm future) in objective.Terms.Index())
        {
            Term[] value = [.. marketTerms[f], .. MinusCost(f)];
            double constant = constants[f] - future.Reference;
            offset += future.Weight * constant;
            foreach (Term term in value)
                program.Columns[term.Column].Objective += future.Weight * term.Coefficient;
            if (threshold is not { } level)
                continue;
            int shortfall = program.AddColumn(new Label("tail_shortfall"), 0, Infinity, -future.MostInTail);
            IEnumerable<Term> inTail = value.Select(term =>
                term with
                {
                    Coefficient = -future.TailWeight * term.Coefficient,
                }
            );
            double upper = future.TailWeight * constant / MoneyUnit;
            tailRows.Add(
                program.AddRow(new Label("tail"), -Infinity, upper, [new(level, 1), new(shortfall, -1), .. inTail])
            );
        }
        TailRows = [.. tailRows];
        return offset;
    }

    public Strategy Read(double[] values) =>
        space.StrategyOf(
            (stage, c) => space.Candidates[c].Sizes.Where((_, k) => values[Sizes(stage, c)[k]] > 0.5).Sum()
        );

    /// <summary>The value of every binary under a strategy.</summary>
    public IEnumerable<Term> Binaries(Strategy strategy)
    {
        foreach (Stage stage in space.Stages)
        {
            foreach ((int c, double addedMw) in space.AddedMw(strategy, stage).Index())
            {
                foreach ((double size, int column) in space.Candidates[c].Sizes.Zip(Sizes(stage, c)))
                    yield return new Term(column, size == addedMw ? 1 : 0);
            }
        }
    }

    /// <summary>Rules out one setting of some binaries.</summary>
    public void Exclude(IEnumerable<Term> binaries)
    {
        Term[] differences = [.. binaries.Select(term => term with { Coefficient = term.Coefficient == 1 ? -1 : 1 })];
        program.AddRow(
            new Label("excluded"),
            1 - differences.Count(term => term.Coefficient < 0),
            Infinity,
            differences
        );
    }

    /// <summary>
    /// Having something in a stage costs what building it then does, less what building it in the next would.
    /// </summary>
    private IEnumerable<Term> MinusCost(int future)
    {
        Stage[] path = Array.FindAll(space.Stages, stage => stage.Futures.Contains(future));
        foreach ((int position, Stage stage) in path.Index())
        {
            foreach ((int c, IndexedCandidate candidate) in space.Candidates.Index())
            {
                Outlay later = position + 1 < path.Length ? candidate.PresentCost(path[position + 1].Year) : default;
                Outlay share = (1 / MoneyUnit) * (candidate.PresentCost(stage.Year) - later);
                yield return new Term(Built(stage)[c], -share.Fixed);
                yield return new Term(Added(stage)[c], -share.PerMw);
            }
        }
    }

    /// <summary>The change of a column since the stage before.</summary>
    private static Term[] Step(Stage stage, Func<Stage, int> column, double factor = 1) =>
        stage.Parent is { } parent
            ? [new(column(stage), factor), new(column(parent), -factor)]
            : [new(column(stage), factor)];

    /// <summary>
    /// Each step of the MW lies between the smallest and the largest size times the step of the flag.
    /// </summary>
    private void AddHull(Stage stage, int c)
    {
        double[] sizesMw = space.Candidates[c].Sizes;
        built[stage.Index][c] = program.AddColumn(default, 0, 1);
        added[stage.Index][c] = program.AddColumn(default, 0, sizesMw[^1]);
        Term[] Beyond(double sizeMw) =>
            [
                .. Step(stage, at => Added(at)[c], 1 / sizesMw[^1]),
                .. Step(stage, at => Built(at)[c], -sizeMw / sizesMw[^1]),
            ];
        program.AddRow(default, 0, space.CanBuild(c, stage) ? Infinity : 0, Step(stage, at => Built(at)[c]));
        program.AddRow(default, 0, sizesMw.Length == 1 ? 0 : Infinity, Beyond(sizesMw[0]));
        if (sizesMw.Length > 1)
            program.AddRow(default, -Infinity, 0, Beyond(sizesMw[^1]));
    }

    /// <summary>A binary for having a size by a year branches better than one for building it in that year.</summary>
    private void AddSizes(Stage stage, int c)
    {
        IndexedCandidate candidate = space.Candidates[c];
        Label Named(string kind) => new(kind, candidate.Name);
        Label Sized(string kind, double sizeMw) =>
            new(kind, FormattableString.Invariant($"{candidate.Name}.{sizeMw}mw"));
        double most = candidate.BuildYears.Any(year => year <= stage.Year) ? 1 : 0;
        int[] binaries = Array.ConvertAll(candidate.Sizes, size =>
            program.AddColumn(Sized("has", size), 0, most, isInteger: true)
        );
        sizes![stage.Index][c] = binaries;

        int addedMw = program.AddColumn(Named("added_mw"), 0, candidate.Sizes[^1]);
        program.AddRow(
            Named("capacity"),
            0,
            0,
            [new(addedMw, -1), .. binaries.Zip(candidate.Sizes, (b, mw) => new Term(b, mw))]
        );
        int flag = binaries[0];
        if (binaries.Length > 1)
        {
            flag = program.AddColumn(Named("built"), 0, 1, isInteger: true);
            program.AddRow(Named("one_size"), 0, 0, [new(flag, -1), .. binaries.Select(b => new Term(b, 1))]);
        }
        added[stage.Index][c] = addedMw;
        built[stage.Index][c] = flag;

        double mostStep = space.CanBuild(c, stage) ? Infinity : 0;
        foreach ((int k, double size) in stage.Parent is null ? [] : candidate.Sizes.Index())
            program.AddRow(Sized("stays", size), 0, mostStep, Step(stage, at => Sizes(at, c)[k]));
    }

    private void AddRules(Stage stage)
    {
        PlanRules rules = space.Study.Rules;
        int[] flags = Built(stage);
        Label Named(string kind, int c) => new(kind, space.Candidates[c].Name);
        foreach ((int first, int second) in rules.Twins)
            program.AddRow(
                Named("in_order", second),
                0,
                Infinity,
                new Term(flags[first], 1),
                new Term(flags[second], -1)
            );
        foreach ((int first, int second) in rules.Projects.SelectMany(project => project.Zip(project.Skip(1))))
            program.AddRow(Named("project", second), 0, 0, new Term(flags[first], 1), new Term(flags[second], -1));
        if (!space.IsLast(stage))
            return;
        foreach (int[] rivals in rules.Rivals)
            program.AddRow(Named("exclusive", rivals[0]), 0, 1, [.. rivals.Select(c => new Term(flags[c], 1))]);
        if (rules.Budget is not { } budget)
            return;
        double unit = Math.Max(budget, 1);
        IEnumerable<Term> capital = space.Candidates.SelectMany(
            (candidate, c) =>
                new[]
                {
                    new Term(flags[c], candidate.Capital.Fixed / unit),
                    new Term(Added(stage)[c], candidate.Capital.PerMw / unit),
                }
        );
        program.AddRow(new Label("budget"), -Infinity, budget / unit, [.. capital]);
    }
}
