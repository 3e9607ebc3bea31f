using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning.Search;

/// <summary>The optimum of the master problem. Arrays by year are indexed by the year itself.</summary>
/// <param name="Bound">No plan in the box is worth more.</param>
/// <param name="States">The grid by year, in fractions.</param>
/// <param name="GroupValues">What it takes each group to be worth.</param>
/// <param name="BuiltDuals">
/// By year and candidate, the change of the bound per unit of a built flag that rests on a bound.
/// </param>
internal sealed record MasterPoint(double Bound, GridState[] States, double[] GroupValues, double[][] BuiltDuals);

/// <summary>
/// A basis of the master problem: the statuses of its columns and permanent rows, and the cuts that were tight or had
/// just been made.
/// </summary>
internal sealed record WarmStart(BasisStatus[] Statuses, Cut[] Tight, Cut[] Fresh);

/// <summary>
/// The linear relaxation over a box of plans. For each candidate and year it holds a flag, built by then, and the share
/// of the largest size added by then; for each group of blocks, a value that cuts hold down. Money is in units of
/// <c>unit</c>, and a group's value is measured from its origin.
/// </summary>
internal sealed class MasterProblem : IDisposable
{
    /// <summary>
    /// A cut that has been slack for this many solves is dropped. It comes back with a box that needs it, or is made
    /// again.
    /// </summary>
    private const int IdleSolves = 12;

    /// <summary>A flag or share this close to a whole choice is on it.</summary>
    private const double Whole = 1e-8;

    private readonly IndexedStudy study;
    private readonly double unit;
    private readonly double[] origins,
        lower,
        upper;
    private readonly int[,] built,
        added,
        sizeRows;
    private readonly int firstGroup,
        firstCut;
    private readonly LinearSolver solver = new(isScaled: true);
    private readonly (int Smallest, int Largest)[] sizeRange;
    private readonly double[] ceilings;
    private List<ActiveCut> cuts = [];
    private double[]?[] floors;
    private long solves;

    /// <summary>Each group's value is at most its ceiling, and is expected to lie near its origin.</summary>
    public MasterProblem(IndexedStudy study, double unit, double[] origins, double[] ceilings)
    {
        (this.study, this.unit, this.origins, this.ceilings) = (study, unit, origins, ceilings);
        int candidates = study.Candidates.Length;
        (built, added, sizeRows) = (
            new int[candidates, study.Years + 1],
            new int[candidates, study.Years + 1],
            new int[candidates, study.Years + 1]
        );
        sizeRange = Array.ConvertAll(study.Candidates, candidate => (0, candidate.Sizes.Length - 1));
        floors = new double[study.Years + 1][];

        var program = new MathProgram();
        for (int c = 0; c < candidates; c++)
            AddCandidate(program, c);
        foreach ((int first, int second) in IdenticalCircuits.InOrder(study))
        {
            for (int year = 2; year <= study.Years; year++)
                program.AddRow(
                    default,
                    0,
                    Infinity,
                    new Term(built[first, year], 1),
                    new Term(built[second, year], -1)
                );
        }
        (firstGroup, firstCut) = (program.Columns.Length, program.Rows.Length);
        foreach (double _ in origins)
            program.AddColumn(default, -Infinity, Infinity, 1);
        (lower, upper) = (new double[program.Columns.Length], new double[program.Columns.Length]);
        Array.Fill(lower, -Infinity, firstGroup, origins.Length);
        solver.Load(program);
    }

    /// <summary>Sets the floors by year, and the exact value of those groups that have one.</summary>
    public void SetValues(double[]?[] floorsByYear, double?[] exactValues)
    {
        bool changed = cuts.Exists(active =>
            active.Cut.PerFloor is not null && floors[active.Cut.Group.Year] != floorsByYear[active.Cut.Group.Year]
        );
        floors = floorsByYear;
        for (int g = 0; g < origins.Length; g++)
            upper[firstGroup + g] = ((exactValues[g] ?? ceilings[g]) - origins[g]) / unit;
        if (changed)
            solver.SetRows(firstCut, [.. cuts.Select(active => new Row(-Infinity, UpperOf(active), InCone: false))]);
    }

    public void Add(IEnumerable<Cut> newCuts)
    {
        List<(Term[], double)> rows = [];
        foreach (Cut cut in newCuts)
        {
            Dictionary<int, double> terms = cut.IsFeasibility ? [] : new() { [firstGroup + cut.Group.Index] = unit };
            foreach ((int c, IndexedCandidate candidate) in study.Candidates.Index())
            {
                (int flag, int share) = (built[c, cut.Group.Year], added[c, cut.Group.Year]);
                terms[flag] = -cut.PerBuilt[c];
                terms[share] = terms.GetValueOrDefault(share) - (cut.PerAddedMw[c] * candidate.Sizes[^1]);
            }
            // Halfway, in orders of magnitude, between the value's coefficient and the steepest slope.
            double steepest = Math.Max(terms.Values.Max(Math.Abs), double.Epsilon),
                divisor = cut.IsFeasibility ? Math.Max(1, steepest) : Math.Sqrt(unit * steepest);
            var active = new ActiveCut(cut, divisor) { LastBinding = solves };
            cuts.Add(active);
            rows.Add(
                (
                    [.. terms.Where(term => term.Value != 0).Select(term => new Term(term.Key, term.Value / divisor))],
                    UpperOf(active)
                )
            );
        }
        if (rows.Count > 0)
            solver.AddRows(rows);
    }

    /// <summary>Null if the box holds no feasible plan.</summary>
    public MasterPoint? Solve(PlanBox box)
    {
        if (Optimise(box) is not { } solution)
            return null;
        var states = new GridState[study.Years + 1];
        double[][] duals = new double[study.Years + 1][];
        int[] candidates = [.. Enumerable.Range(0, study.Candidates.Length)];
        for (int year = 2; year <= study.Years; year++)
        {
            states[year] = new GridState(
                Array.ConvertAll(candidates, c =>
                    SnapToSize(study.Candidates[c].Sizes, solution.Values[added[c, year]])
                ),
                Array.ConvertAll(candidates, c => solution.Values[built[c, year]] switch
                    {
                        < Whole => 0,
                        > 1 - Whole => 1,
                        double flag => flag,
                    })
            );
            duals[year] = Array.ConvertAll(candidates, c => unit * solution.ColumnDuals[built[c, year]]);
        }
        return new MasterPoint(
            BoundOf(solution),
            states,
            [.. origins.Select((origin, g) => origin + (unit * solution.Values[firstGroup + g]))],
            duals
        );
    }

    /// <summary>The bound alone, which is minus infinity if the box holds no feasible plan.</summary>
    public double Probe(PlanBox box) => Optimise(box) is { } solution ? BoundOf(solution) : double.NegativeInfinity;

    /// <summary>The basis of the last solve, for boxes inside its own to start from.</summary>
    public WarmStart Remember()
    {
        BasisStatus[] basis = solver.GetBasis();
        int permanent = lower.Length + firstCut;
        IEnumerable<Cut> Where(Func<int, bool> wanted) =>
            Enumerable.Range(0, cuts.Count).Where(wanted).Select(k => cuts[k].Cut);
        return new WarmStart(
            basis[..permanent],
            [.. Where(k => basis[permanent + k] != BasisStatus.Basic)],
            [.. Where(k => basis[permanent + k] == BasisStatus.Basic && cuts[k].LastBinding == solves)]
        );
    }

    /// <summary>Brings back a basis with its cuts, and drops the cuts that have long been idle.</summary>
    public void Resume(WarmStart start)
    {
        HashSet<Cut> tight = [.. start.Tight],
            missing = [.. start.Tight, .. start.Fresh];
        foreach (ActiveCut active in cuts.Where(active => missing.Remove(active.Cut)))
            active.LastBinding = solves;
        DropIdleCuts();
        Add(start.Tight.Concat(start.Fresh).Where(missing.Remove));
        solver.SetBasis([
            .. start.Statuses,
            .. cuts.Select(active => tight.Contains(active.Cut) ? BasisStatus.AtUpper : BasisStatus.Basic),
        ]);
    }

    private void DropIdleCuts()
    {
        int[] idle =
        [
            .. Enumerable
                .Range(0, cuts.Count)
                .Where(k => solves - cuts[k].LastBinding > IdleSolves)
                .Select(k => firstCut + k),
        ];
        if (idle.Length > 0)
            solver.DeleteRows(idle);
        cuts = cuts.FindAll(active => solves - active.LastBinding <= IdleSolves);
    }

    public void Dispose() => solver.Dispose();

    private static double SnapToSize(double[] sizes, double share)
    {
        double mw = Math.Clamp(share, 0, 1) * sizes[^1],
            tolerance = Whole * sizes[^1];
        int next = Array.BinarySearch(sizes, mw - tolerance) is int found and >= 0
            ? found
            : ~Array.BinarySearch(sizes, mw - tolerance);
        return mw < Whole * sizes[0] ? 0
            : sizes[next] <= mw + tolerance ? sizes[next]
            : mw;
    }

    private double BoundOf(Solution solution) => origins.Sum() + (unit * solution.Objective);

    private double UpperOf(ActiveCut active) =>
        (
            active.Cut.Intercept(floors[active.Cut.Group.Year])
            - (active.Cut.IsFeasibility ? 0 : origins[active.Cut.Group.Index])
        ) / active.Divisor;

    /// <summary>
    /// Each year's step of the share lies between the smallest and the largest size times the step of the flag, which
    /// is the convex hull of the choices.
    /// </summary>
    private void AddCandidate(MathProgram program, int c)
    {
        IndexedCandidate candidate = study.Candidates[c];
        bool hasOneSize = candidate.Sizes.Length == 1;
        for (int year = 2; year <= study.Years; year++)
        {
            double share =
                (candidate.PresentShare(year) - (year < study.Years ? candidate.PresentShare(year + 1) : 0)) / unit;
            built[c, year] = program.AddColumn(default, 0, 1, -share * candidate.Source.FixedCost);
            added[c, year] = hasOneSize ? built[c, year] : program.AddColumn(default, 0, 1);
            program.Columns[added[c, year]].Objective -= share * candidate.Source.CostPerMw * candidate.Sizes[^1];

            Term[] Step(int[,] columns, double factor) =>
                year == 2
                    ? [new(columns[c, year], factor)]
                    : [new(columns[c, year], factor), new(columns[c, year - 1], -factor)];
            if (year > 2)
                program.AddRow(default, 0, Infinity, Step(built, 1));
            if (hasOneSize)
                continue;
            sizeRows[c, year] = program.AddRow(
                default,
                0,
                Infinity,
                [.. Step(added, 1), .. Step(built, -candidate.Sizes[0] / candidate.Sizes[^1])]
            );
            program.AddRow(default, -Infinity, 0, [.. Step(added, 1), .. Step(built, -1)]);
        }
    }

    private Solution? Optimise(PlanBox box)
    {
        for (int c = 0; c < study.Candidates.Length; c++)
            Restrict(c, box[c]);
        solver.SetBounds(0, lower, upper);
        Solution solution = solver.Solve();
        solves++;
        if (solution.Status == SolveStatus.Infeasible)
            return null;
        solution.OrThrow("the search's master problem");
        for (int k = 0; k < cuts.Count; k++)
        {
            if (solution.RowDuals[firstCut + k] != 0)
                cuts[k].LastBinding = solves;
        }
        return solution;
    }

    private void Restrict(int c, OpenRange range)
    {
        double[] sizes = study.Candidates[c].Sizes;
        for (int year = 2; year <= study.Years; year++)
        {
            (lower[added[c, year]], upper[added[c, year]]) = (0, range.FirstYear <= year ? 1 : 0);
            (lower[built[c, year]], upper[built[c, year]]) = (
                range.LastYear <= year ? 1 : 0,
                range.FirstYear <= year ? 1 : 0
            );
            if (range.SmallestSize != sizeRange[c].Smallest)
                SetSize(sizeRows[c, year], c, year, sizes[range.SmallestSize] / sizes[^1]);
            if (range.LargestSize != sizeRange[c].Largest)
                SetSize(sizeRows[c, year] + 1, c, year, sizes[range.LargestSize] / sizes[^1]);
        }
        sizeRange[c] = (range.SmallestSize, range.LargestSize);
    }

    private void SetSize(int row, int c, int year, double share)
    {
        solver.SetCoefficient(row, built[c, year], -share);
        if (year > 2)
            solver.SetCoefficient(row, built[c, year - 1], share);
    }

    private sealed record ActiveCut(Cut Cut, double Divisor)
    {
        public long LastBinding { get; set; }
    }
}
