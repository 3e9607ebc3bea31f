using Tierline.Planning.Valuation;
using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>What every state of a box has, on which cuts may rely.</summary>
/// <param name="Settled">The new circuits that are built.</param>
/// <param name="Floors">By future of the stage, if the box has floors.</param>
internal sealed record Premises(BitSet Settled, Floors?[]? Floors)
{
    public Floors? FloorsOf(int future) => Floors?[future];
}

/// <summary>The optimum of a relaxation.</summary>
/// <param name="Point">See <see cref="Decisions"/>.</param>
/// <param name="GroupValues">
/// What it takes each group to be worth, by future and group. Null if no cut could lower them.
/// </param>
/// <param name="Certificate">The proof of the bound.</param>
/// <param name="Bound">No state of the box scores more, but for any rent.</param>
internal sealed record RelaxedPoint(double[] Point, double[][]? GroupValues, Certificate Certificate, double Bound);

/// <summary>
/// The linear relaxation of one stage over a box: each candidate's charge as a curve of its share, and each group's
/// value under the cuts. Cuts stay in their pools, and get a row only while they matter. Not thread-safe.
/// </summary>
internal sealed class StageRelaxation
{
    /// <summary>A share this close to a level's is on it.</summary>
    private const double Whole = 1e-8;

    /// <summary>In money units. A coarser one only loosens the bound.</summary>
    private const double PriceTolerance = 1e-9;

    /// <summary>A cut that is broken by less than this, in money units or as a limit, gets no row.</summary>
    private const double SmallestBreach = 2e-9;

    /// <summary>
    /// Nor do cuts that could together close no more than this share of the way to a sufficient bound.
    /// </summary>
    private const double TailingOff = 0.03;

    /// <summary>A row goes once it has been slack in more solves than this.</summary>
    private const int MostIdleSolves = 1;

    private const int MostRounds = 60;

    private readonly Decisions decisions;
    private readonly YearCuts[] years;
    private readonly CutPool rules;
    private readonly double unit;
    private readonly GroupVariable[] groups;
    private readonly TableauSolver solver;

    /// <summary>By candidate, the lower hull of its charge over the present box.</summary>
    private readonly ChargeHull[] hulls;
    private readonly List<CutRow> rows = [];

    public StageRelaxation(Decisions decisions, YearCuts[] years, double moneyUnit)
    {
        this.decisions = decisions;
        this.years = years;
        unit = moneyUnit;
        rules = RuleLimits.Of(decisions);
        groups =
        [
            .. years
                .SelectMany((year, future) => year.Groups.Select(group => (Future: future, Group: group)))
                .Select((at, g) => new GroupVariable(decisions.Dimensions + g, at.Future, at.Group)),
        ];
        solver = new TableauSolver(decisions.Dimensions + groups.Length, PriceTolerance);
        hulls = new ChargeHull[decisions.Count];
    }

    /// <summary>
    /// Null if it is proven that the box holds no feasible state. It ends early at a sufficient bound.
    /// </summary>
    public RelaxedPoint? Solve(StateBox box, Premises premises, StagePrices prices, double sufficient)
    {
        SetCharges(box, prices);
        DropIdleRows(premises);
        for (int round = 1; ; round++)
        {
            SetBounds(premises, prices);
            if (!solver.Solve())
                return IsProvenInfeasible(box, premises) ? null : WithoutCuts(box, premises, prices);
            double[] point = solver.Values[..decisions.Dimensions].ToArray();
            double room = ScoreAt(point, prices) - sufficient;
            double negligible = double.IsFinite(room) ? TailingOff * room / groups.Length : 0;
            if (round == MostRounds || room < 0 || !AddBrokenCuts(point, premises, prices, negligible))
                return Read(Snapped(point, box), [.. rows.Select((_, i) => solver.Dual(i))], box, premises, prices);
        }
    }

    private void SetCharges(StateBox box, StagePrices prices)
    {
        for (int c = 0; c < decisions.Count; c++)
        {
            LevelRange range = box[c];
            hulls[c] = ChargeHull.Of(decisions, c, range, prices.Charges[c]);
            solver.SetCurve(c, hulls[c].AsGain(unit));
            if (decisions.FlagOf(c) is { } flag)
                SetRange(flag, range.MayBeUnbuilt ? 0 : 1, range.MayBeBuilt ? 1 : 0, gain: 0);
        }
    }

    private void SetRange(int variable, double lower, double upper, double gain) =>
        solver.SetCurve(variable, BentCurve.Straight(lower, upper, gain));

    private void DropIdleRows(Premises premises)
    {
        for (int i = rows.Count - 1; i >= 0; i--)
        {
            rows[i].IdleSolves = solver.IsTight(i) ? 0 : rows[i].IdleSolves + 1;
            if (rows[i].IdleSolves <= MostIdleSolves && double.IsFinite(rows[i].Intercept(premises)))
                continue;
            solver.RemoveRow(i);
            rows[i] = rows[^1];
            rows.RemoveAt(rows.Count - 1);
        }
    }

    /// <summary>
    /// A group's variable is its distance below its ceiling. Every lower bound is only there to be finite.
    /// </summary>
    private void SetBounds(Premises premises, StagePrices prices)
    {
        Span<double> depths = stackalloc double[groups.Length];
        foreach (CutRow row in rows)
        {
            if (row.Group is { } group)
                depths[group.Variable - decisions.Dimensions] = Math.Max(
                    depths[group.Variable - decisions.Dimensions],
                    row.Reach - Headroom(row, premises)
                );
        }
        foreach ((int g, GroupVariable group) in groups.Index())
            SetRange(group.Variable, -depths[g] - 1, 0, prices.Weights[group.Future]);
        for (int i = 0; i < rows.Count; i++)
        {
            CutRow row = rows[i];
            double depth = row.Group is { } group ? depths[group.Variable - decisions.Dimensions] : 0;
            double upper = Headroom(row, premises);
            solver.SetBounds(i, (Math.Min(upper, -depth - row.Reach) - 2) / row.Divisor, upper / row.Divisor);
        }
    }

    private double Headroom(CutRow row, Premises premises) =>
        row.Group is { } group ? (row.Intercept(premises) - group.Group.Ceiling) / unit : row.Intercept(premises);

    private bool AddBrokenCuts(double[] point, Premises premises, StagePrices prices, double negligible)
    {
        int rowCount = rows.Count;
        void AddLowest(CutPool pool, GroupVariable? group, int future, double height)
        {
            if (
                pool.Lowest(point, premises.Settled, premises.FloorsOf(future), height) is { } cut
                && !rows.Exists(row => row.Cut == cut)
            )
                AddRow(cut, pool, group, future);
        }

        foreach (GroupVariable group in groups)
            AddLowest(
                group.Group.Pool,
                group,
                group.Future,
                ValueOf(group)
                    - Math.Max(
                        SmallestBreach * unit,
                        negligible / Math.Max(prices.Weights[group.Future], double.Epsilon)
                    )
            );
        foreach ((int future, YearCuts year) in years.Index())
            AddLowest(year.Limits, null, future, -SmallestBreach);
        AddLowest(rules, null, 0, -SmallestBreach);
        return rows.Count > rowCount;
    }

    private void AddRow(Cut cut, CutPool pool, GroupVariable? group, int future)
    {
        double[] coefficients = new double[decisions.Dimensions + groups.Length];
        cut.Slopes.AddTo(coefficients, group is null ? -1 : -1 / unit);
        double reach = DenseVector.SumOfSizes(coefficients);
        double steepest = Math.Max(1, DenseVector.Largest(coefficients));
        // Halfway, in orders of magnitude, between the value's coefficient and the steepest slope.
        double divisor = group is null ? steepest : Math.Sqrt(steepest);
        if (group is not null)
            coefficients[group.Variable] = 1;
        foreach (ref double coefficient in coefficients.AsSpan())
            coefficient /= divisor;
        rows.Add(new CutRow(cut, pool, group, future, divisor, reach));
        solver.AddRow(coefficients);
    }

    private double ScoreAt(double[] point, StagePrices prices)
    {
        double score = 0;
        foreach (GroupVariable group in groups)
            score += prices.Weights[group.Future] * ValueOf(group);
        for (int c = 0; c < hulls.Length; c++)
            score -= hulls[c].At(point[c]);
        return score;
    }

    private double ValueOf(GroupVariable group) => group.Group.Ceiling + (unit * solver.Values[group.Variable]);

    private double[] Snapped(double[] point, StateBox box)
    {
        for (int c = 0; c < decisions.Count; c++)
        {
            double share = Math.Clamp(point[c], decisions.Share(c, box[c].Lowest), decisions.Share(c, box[c].Highest));
            double level = decisions.Share(c, decisions.LevelAtOrBelow(c, (share + Whole) * decisions[c].Sizes[^1]));
            point[c] = share - level <= Whole ? level : share;
            if (decisions.FlagOf(c) is { } flag)
                point[flag] = point[flag] > 1 - Whole ? 1 : Math.Max(point[c], point[flag] < Whole ? 0 : point[flag]);
        }
        return point;
    }

    /// <summary>
    /// Mixes the cuts by their duals. Whatever of a group's weight they do not take goes to its ceiling.
    /// </summary>
    private RelaxedPoint Read(double[] point, double[] duals, StateBox box, Premises premises, StagePrices prices)
    {
        double[] unmixed = Array.ConvertAll(groups, group => prices.Weights[group.Future]);
        double[] slopes = new double[decisions.Dimensions];
        double constant = 0;
        foreach ((CutRow row, double dual) in rows.Zip(duals))
        {
            if (!(dual > 0))
                continue;
            double factor = unit * dual / row.Divisor;
            if (row.Group is { } group)
            {
                ref double left = ref unmixed[group.Variable - decisions.Dimensions];
                factor = Math.Min(left, dual / row.Divisor);
                left -= factor;
            }
            constant += factor * row.Intercept(premises);
            row.Cut.Slopes.AddTo(slopes, factor);
            row.Pool.Use(row.Cut);
        }
        constant += groups.Select((group, g) => unmixed[g] * group.Group.Ceiling).Sum();

        var certificate = new Certificate(decisions, constant, slopes, prices.Charges);
        double[][] values =
        [
            .. years.Select((_, future) => groups.Where(group => group.Future == future).Select(ValueOf).ToArray()),
        ];
        return new RelaxedPoint(point, values, certificate, certificate.Maximum(box));
    }

    /// <summary>
    /// For a solve that failed: the ceilings still give a bound, and the search goes on by branching.
    /// </summary>
    private RelaxedPoint WithoutCuts(StateBox box, Premises premises, StagePrices prices)
    {
        double[] point = new double[decisions.Dimensions];
        for (int c = 0; c < decisions.Count; c++)
            point[c] = decisions.Share(c, box[c].Lowest);
        RelaxedPoint relaxed = Read(Snapped(point, box), [], box, premises, prices);
        foreach (CutRow row in rows)
            row.IdleSolves = int.MaxValue / 2;
        return relaxed;
    }

    /// <summary>Whether the mix of limits that the solver blames is below zero all over the box.</summary>
    private bool IsProvenInfeasible(StateBox box, Premises premises)
    {
        double[] slopes = new double[decisions.Dimensions];
        double constant = 0;
        double size = 0;
        foreach ((CutRow row, double multiplier) in rows.Zip(solver.Ray ?? []))
        {
            if (row.Group is not null || !(multiplier > 0))
                continue;
            constant += multiplier / row.Divisor * row.Intercept(premises);
            row.Cut.Slopes.AddTo(slopes, multiplier / row.Divisor);
            size += multiplier;
        }
        return new Certificate(decisions, constant, slopes, null).Maximum(box) < -SmallestBreach * size;
    }

    private sealed record GroupVariable(int Variable, int Future, CaseGroup Group);

    /// <summary>A cut's row. Its reach is the most that the point can move it, before the divisor.</summary>
    private sealed record CutRow(Cut Cut, CutPool Pool, GroupVariable? Group, int Future, double Divisor, double Reach)
    {
        public int IdleSolves { get; set; }

        public double Intercept(Premises premises) => Cut.Intercept(premises.Settled, premises.FloorsOf(Future));
    }
}
