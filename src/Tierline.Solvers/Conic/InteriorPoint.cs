using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// Mehrotra's predictor-corrector method on the homogeneous self-dual embedding, for up to four programs of one pattern
/// at once. A lane's answer does not depend on the others. All memory is taken when it is built. Not thread-safe.
/// </summary>
internal sealed unsafe class InteriorPoint
{
    private const int MostIterations = 100;

    /// <summary>How much of the way to the cones' boundary a step may go.</summary>
    private const double StepShare = 0.99;

    /// <summary>A Newton system is solved to this share of the residuals that its step is to remove.</summary>
    private const double RefinementShare = 0.1;

    /// <summary>
    /// Caps one factor of Mehrotra's cube. More centring than this costs the local markets iterations.
    /// </summary>
    private const double MostCentring = 0.1;

    /// <summary>
    /// The response to τ does not shrink with the residuals, so rounding limits how well it is found.
    /// </summary>
    private const double FinestTauTolerance = 1e-9;

    private readonly LaneMemory memory = new();
    private readonly StandardForm form;
    private readonly ConeScaling cones;
    private readonly KktSystem kkt;
    private readonly Residuals residuals;
    private readonly Termination termination;
    private readonly Iterate point;
    private readonly Iterate step;

    /// <summary>How z and x move per unit of τ, and how the gap then does.</summary>
    private readonly Lanes* tauResponse;
    private Lanes tauResponseGap;

    private readonly Lanes* target;
    private readonly int columns;
    private readonly int rows;

    public InteriorPoint(ConicPattern pattern)
    {
        Pattern = pattern;
        columns = pattern.ColumnCount;
        rows = pattern.RowCount;
        form = new StandardForm(pattern, memory);
        cones = new ConeScaling(pattern, memory);
        kkt = new KktSystem(pattern, form, cones, memory);
        residuals = new Residuals(pattern, form, memory);
        termination = new Termination(pattern, memory);
        point = new Iterate(pattern, memory);
        step = new Iterate(pattern, memory);
        tauResponse = memory.Allocate(rows + columns);
        target = memory.Allocate(rows);
    }

    public ConicPattern Pattern { get; }

    private static Lanes Unrefined => All(double.PositiveInfinity);

    /// <summary>Solves the programs, allocating nothing. <see cref="Result"/> reads the answers.</summary>
    public void Solve(ReadOnlySpan<MathProgram> programs, CancellationToken cancellation = default)
    {
        form.Load(programs);
        kkt.Load();
        termination.Reset();
        Start();
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            residuals.Update(point);
            termination.Judge(point, residuals);
            if (!Any(termination.Running))
                break;

            cones.Update(point.S, point.Z);
            kkt.Factor();
            Lanes mu = residuals.Complementarity / (cones.Degree + 1);
            Lanes tolerance = Select(termination.Running, Max(residuals.Largest, mu) * RefinementShare, Unrefined);
            Predict(tolerance);
            Correct(mu, tolerance);
            point.Advance(termination.Running & StepLength(StepShare), step);
        }
        GC.KeepAlive(memory);
    }

    public Solution Result(MathProgram program, int lane)
    {
        SolveStatus status = termination.Status(lane);
        if (status == SolveStatus.Failed)
            return new Solution(status, double.NaN, [], [], []);
        Iterate best = termination.Best;
        double tau = status is SolveStatus.Infeasible or SolveStatus.Unbounded ? 1 : best.Tau[lane];
        Solution solution = form.Unload(program, lane, status, best.X, best.Z, tau);
        GC.KeepAlive(memory);
        return solution;
    }

    /// <summary>The least-squares slacks and duals, moved inside the cones.</summary>
    private void Start()
    {
        cones.Identity(point.S);
        cones.Update(point.S, point.S);
        kkt.Factor();
        Copy(form.B, step.Z, rows);
        Clear(step.X, columns);
        Clear(point.Z, rows);
        SetScaled(point.X, -Lanes.One, form.C, columns);
        kkt.Solve(point.ZX, Unrefined, step.ZX);
        Copy(step.X, point.X, columns);
        SetScaled(point.S, -Lanes.One, step.Z, rows);
        ClearEqualities(point.S);
        cones.ShiftInside(point.S);
        cones.ShiftInside(point.Z);
        point.Tau = Lanes.One;
        point.Kappa = Lanes.One;
    }

    /// <summary>Finds the response to τ, and the step that aims straight at a solution.</summary>
    private void Predict(Lanes tolerance)
    {
        Copy(form.B, tauResponse, rows);
        SetScaled(tauResponse + rows, -Lanes.One, form.C, columns);
        PoseStep(Lanes.One, point.S);
        kkt.Solve(tauResponse, Max(tolerance / point.Tau, All(FinestTauTolerance)), step.ZX);
        tauResponseGap = Dot(form.BC, tauResponse, rows + columns) - (point.Kappa / point.Tau);
        CompleteStep(Lanes.One, point.S, point.Tau * point.Kappa);
    }

    /// <summary>
    /// Replaces that step by one that allows for its curvature, and centres the more the shorter it was.
    /// </summary>
    private void Correct(Lanes mu, Lanes tolerance)
    {
        Lanes shortfall = Lanes.One - StepLength(1);
        Lanes sigma = shortfall * shortfall * Min(shortfall, All(MostCentring));
        cones.CorrectedTarget(point.S, step.S, step.Z, sigma * mu, target);
        Lanes tauTarget = (point.Tau * point.Kappa) + (step.Tau * step.Kappa) - (sigma * mu);
        PoseStep(Lanes.One - sigma, target);
        kkt.Solve(step.ZX, tolerance);
        CompleteStep(Lanes.One - sigma, target, tauTarget);
    }

    /// <summary>
    /// Writes into the step the right-hand side of one that removes <paramref name="share"/> of the residuals, with
    /// ds + W²dz = -slackTarget.
    /// </summary>
    private void PoseStep(Lanes share, Lanes* slackTarget)
    {
        Lanes* primal = residuals.Primal;
        Lanes* q = step.Z;
        for (nint i = 0, end = rows; i < end; i++)
            q[i] = MultiplyAdd(-share, primal[i], slackTarget[i]);
        SetScaled(step.X, -share, residuals.Dual, columns);
    }

    /// <summary>Adds to its solution the moves of τ, κ and s, with τdκ + κdτ = -tauTarget.</summary>
    private void CompleteStep(Lanes share, Lanes* slackTarget, Lanes tauTarget)
    {
        Lanes gap = Dot(form.BC, step.ZX, rows + columns);
        step.Tau = ((tauTarget / point.Tau) - (share * residuals.Gap) - gap) / tauResponseGap;
        step.Kappa = -(tauTarget + (point.Kappa * step.Tau)) / point.Tau;
        AddScaled(step.ZX, step.Tau, tauResponse, rows + columns);
        cones.SlackStep(slackTarget, step.Z, step.S);
    }

    private Lanes StepLength(double share)
    {
        Lanes inverse = Max(cones.InverseStep(step.S, step.Z), Max(-step.Tau / point.Tau, -step.Kappa / point.Kappa));
        return All(share) / Max(All(share), inverse);
    }

    private void ClearEqualities(Lanes* slacks) =>
        Clear(slacks + Pattern.InequalityCount, Pattern.ConeStart[0] - Pattern.InequalityCount);
}
