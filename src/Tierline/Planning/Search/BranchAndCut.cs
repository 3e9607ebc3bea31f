using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>
/// The exact search. The master problem bounds a box of plans; Benders cuts tighten it; and the welfare of the box's
/// lowest corner, a floor that none of its plans falls below, keeps the cuts from crediting dispatches that the market
/// would never choose.
/// </summary>
internal sealed class BranchAndCut : IDisposable
{
    private const int MostRounds = 300;

    /// <summary>
    /// A fractional point is branched on once more cuts could close no more than this share of its distance to the
    /// target.
    /// </summary>
    private const double TailingOff = 0.3,
        RootTailingOff = 0.01;

    /// <summary>
    /// A dive goes on while its bound is within this share of the way from the best open bound down to the target.
    /// </summary>
    private const double DiveShare = 0.2;

    /// <summary>A cut violated by less than this share of the round's mean is not worth a row.</summary>
    private const double WeakCut = 0.3;

    private readonly MarketValues values;
    private readonly IndexedStudy study;
    private readonly Incumbent incumbent;
    private readonly Deadline deadline;
    private readonly Separation separation;
    private readonly MasterProblem master;
    private readonly Branching branching;
    private readonly Heuristics heuristics;
    private long nodes;

    public BranchAndCut(MarketValues values, Incumbent incumbent, Deadline deadline)
    {
        (this.values, study, this.incumbent, this.deadline) = (values, values.Study, incumbent, deadline);
        separation = new Separation(values);
        ExpansionPlan start = incumbent.Plan ?? ExpansionPlan.Everything(study);
        List<Cut> cuts = CutsAt(start);
        double[] ceilings = Array.ConvertAll(separation.Groups, Ceiling);
        double[] origins =
        [
            .. cuts.Select(
                (cut, g) =>
                    cut.IsFeasibility ? ceilings[g] : cut.Height(GridState.Of(start.AddedMw(cut.Group.Year)), null)
            ),
        ];
        // Large enough that the master's tolerance is no finer than the values' precision, and otherwise the size of a
        // decision.
        master = new MasterProblem(
            study,
            Math.Max(Math.Min(incumbent.CheapestCost, 1e7 * incumbent.Precision), 1e4 * incumbent.Precision),
            origins,
            ceilings
        );
        master.Add(cuts);
        branching = new Branching(study, master);
        heuristics = new Heuristics(study, incumbent, deadline);
    }

    /// <summary>
    /// Runs until the incumbent is proven, no plan is left, or it is stopped. Best bound first, with dives while a
    /// child stays promising.
    /// </summary>
    public void Run()
    {
        var open = new PriorityQueue<Node, (double, long)>();
        Node? next = new(PlanBox.All(study), incumbent.Bound, null);
        long queued = 0;
        double BestOpen() => open.TryPeek(out Node? top, out _) ? top.Bound : double.NegativeInfinity;
        while (true)
        {
            incumbent.Tighten(Math.Max(Math.Max(BestOpen(), next?.Bound ?? double.NegativeInfinity), incumbent.Value));
            if (incumbent.IsProven || deadline.HasPassed || (next is null && !open.TryDequeue(out next, out _)))
                break;
            List<Node> children = Explore(next).FindAll(child => child.Bound > incumbent.Value + incumbent.Precision);
            next = children.MaxBy(child => child.Bound);
            if (
                next is not null
                && (next.Bound <= incumbent.Target || next.Bound < double.Lerp(BestOpen(), incumbent.Target, DiveShare))
            )
                next = null;
            foreach (Node child in children.Where(child => !ReferenceEquals(child, next)))
                open.Enqueue(child, (-child.Bound, queued++));
        }
    }

    public void Dispose() => master.Dispose();

    private List<Cut> CutsAt(ExpansionPlan plan) =>
        separation.CutsAt([
            .. values.PlanYears.Select(year => new YearQuery(year, GridState.Of(plan.AddedMw(year)), null)),
        ]);

    /// <summary>The welfare of a group if every bidder had its way.</summary>
    private double Ceiling(BlockGroup group) =>
        study
            .BlocksOf(group.Year)
            .Slice(group.FirstPeriod, group.PeriodCount)
            .Sum(block =>
                study.Weight(block)
                * study.Bidders.Sum(bidder =>
                    bidder.IsFixed ? 0
                    : study.WholesaleBid(bidder, block) is var bid ? Math.Max(0, bidder.Side * bid.Price * bid.MaxMw)
                    : 0
                )
            );

    /// <summary>
    /// Bounds a box, and returns what is left of it: nothing, its two sides, or itself. A box whose bound meets the
    /// target is kept rather than dropped, since a cheaper plan found later narrows the gap that is allowed.
    /// </summary>
    private List<Node> Explore(Node node)
    {
        PlanBox box = node.Box;
        bool isRoot = nodes++ == 0;
        if (SetFloors(box) is not { } floors)
            return [];
        if (node.Start is not null)
            master.Resume(node.Start);

        MasterPoint? point;
        List<Fraction> fractions = [];
        List<Cut> cuts = [];
        for (int round = 0; ; round++)
        {
            if ((point = master.Solve(box)) is null || point.Bound <= incumbent.Target || deadline.HasPassed)
                break;
            fractions = branching.Fractions(box, point);
            cuts = separation.CutsAt([
                .. values
                    .PlanYears.Where(year => !box.IsSettled(year))
                    .Select(year => new YearQuery(year, point.States[year], floors[year])),
            ]);
            double excess = AddViolated(cuts, point, floors);
            if (isRoot)
                incumbent.Tighten(point.Bound);
            if (isRoot && round % 10 == 9)
                incumbent.Offer(heuristics.Round(point));
            double room = incumbent.Plan is null ? Math.Abs(point.Bound) : point.Bound - incumbent.Target;
            if (
                excess == 0
                || round == MostRounds
                || (fractions.Count > 0 && excess <= (isRoot ? RootTailingOff : TailingOff) * room)
            )
                break;
        }

        double bound = Math.Min(node.Bound, point?.Bound ?? double.NegativeInfinity);
        if (node.Origin is var (fraction, more, parentBound) && incumbent.Plan is not null)
            branching.Learn(fraction, more, parentBound - Math.Max(bound, incumbent.Target));
        if (point is null)
            return [];
        if (bound <= incumbent.Target || deadline.HasPassed)
            return [new Node(box, bound, null)];
        WarmStart start = master.Remember();
        return (
            fractions.Count > 0 ? BranchOnFraction(box, bound, point, fractions) : BranchOnPlan(box, bound, point, cuts)
        ).ConvertAll(side => side with { Start = start });
    }

    /// <summary>
    /// Gives the master the box's floors, and the exact value of its settled years. Null if one of those is infeasible.
    /// </summary>
    private double[]?[]? SetFloors(PlanBox box)
    {
        int[] years =
        [
            .. values.PlanYears.Where(year =>
                box.IsSettled(year) || (values.CountsImbalance && box.HasOneTopology(year))
            ),
        ];
        var lowest = years.Zip(values.Of([.. years.Select(year => (year, box.Lowest(year)))])).ToDictionary();
        if (years.Any(year => lowest[year] is null && box.IsSettled(year)))
            return null;
        double[]?[] floors =
        [
            .. Enumerable
                .Range(0, study.Years + 1)
                .Select(year => values.CountsImbalance ? lowest.GetValueOrDefault(year)?.Welfare : null),
        ];
        master.SetValues(
            floors,
            Array.ConvertAll(separation.Groups, group =>
                box.IsSettled(group.Year) ? ValueOf(group, lowest[group.Year]!) : (double?)null
            )
        );
        return floors;
    }

    private double ValueOf(BlockGroup group, YearValue year) =>
        study
            .BlocksOf(group.Year)
            .Slice(group.FirstPeriod, group.PeriodCount)
            .Sum(block => study.Weight(block) * year.Value[block.Period]);

    /// <summary>
    /// Adds the cuts that the point violates, and returns by how much it overstates its value: infinitely, if it is
    /// infeasible.
    /// </summary>
    private double AddViolated(List<Cut> cuts, MasterPoint point, double[]?[] floors)
    {
        double Violation(Cut cut) =>
            (cut.IsFeasibility ? 0 : point.GroupValues[cut.Group.Index])
            - cut.Height(point.States[cut.Group.Year], floors[cut.Group.Year]);
        List<Cut> violated = cuts.FindAll(cut =>
            Violation(cut)
            > (cut.IsFeasibility ? Markets.Tolerances.NegligibleMw : incumbent.Precision / separation.Groups.Length)
        );
        double excess = violated.Sum(cut => cut.IsFeasibility ? double.PositiveInfinity : Violation(cut));
        if (violated.Count > 0)
            master.Add(violated.Where(cut => cut.IsFeasibility || Violation(cut) >= WeakCut * excess / violated.Count));
        return excess > incumbent.Precision / 2 ? excess : 0;
    }

    private List<Node> BranchOnFraction(PlanBox box, double bound, MasterPoint point, List<Fraction> fractions)
    {
        heuristics.Visit(nodes, point);
        if (bound <= incumbent.Target)
            return [new Node(box, bound, null)];
        (Fraction chosen, double less, double more) = branching.Choose(box, bound, incumbent.Target, fractions);
        box = FixByDuals(box, point);
        return Sides(
            new Node(box.Side(chosen.Split, more: true), more, (chosen, true, bound)),
            new Node(box.Side(chosen.Split, more: false), less, (chosen, false, bound))
        );
    }

    private List<Node> BranchOnPlan(PlanBox box, double bound, MasterPoint point, List<Cut> cuts)
    {
        ExpansionPlan plan = heuristics.Round(point);
        incumbent.Offer(plan);
        if (bound <= incumbent.Target)
            return [new Node(box, bound, null)];

        double[] excess = new double[study.Years + 1];
        YearValue?[] exact = values.Of([.. values.PlanYears.Select(year => (year, GridState.Of(plan.AddedMw(year))))]);
        foreach (BlockGroup group in separation.Groups)
            excess[group.Year] += exact[group.Year - 2] is { } year
                ? Math.Max(0, point.GroupValues[group.Index] - ValueOf(group, year))
                : incumbent.CheapestCost;
        box = FixByDuals(box, point);
        return branching.RaiseFloors(box, plan, cuts, excess) is { } split
            ? Sides(
                new Node(box.Side(split, more: true), bound, null),
                new Node(box.Side(split, more: false), bound, null)
            )
            : [];
    }

    /// <summary>Drops the build years that the master's duals show cannot beat the incumbent.</summary>
    private PlanBox FixByDuals(PlanBox box, MasterPoint point)
    {
        foreach (int year in values.PlanYears)
        {
            foreach ((int c, double dual) in point.BuiltDuals[year].Index())
            {
                if (
                    box.IsUndecided(c, year)
                    && point.Bound - Math.Abs(dual) < incumbent.Value
                    && point.States[year].Built[c] == (dual > 0 ? 1 : 0)
                )
                    box = box.Side(new Split(c, IsOnSize: false, year), more: dual > 0);
            }
        }
        return box;
    }

    private static List<Node> Sides(params Node[] sides) => [.. sides.Where(side => !side.Box.IsEmpty)];

    /// <summary>A box, its bound, and the branching that made it, from which <see cref="Branching"/> learns.</summary>
    private sealed record Node(PlanBox Box, double Bound, (Fraction Fraction, bool More, double ParentBound)? Origin)
    {
        public WarmStart? Start { get; init; }
    }
}
