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
    private const double RefinementShare = 1e-2;

    private readonly LaneMemory memory = new();
    private readonly StandardForm form;
    private readonly ConeScaling cones;
    private readonly KktSystem kkt;
    private readonly Residuals residuals;
    private readonly Termination termination;
    private readonly Iterate point,
        step,
        tauResponse;
    private readonly Lanes* p,
        q,
        target;
    private readonly int columns,
        rows;
    private Lanes tauResponseGap;

    public InteriorPoint(ConicPattern pattern)
    {
        (Pattern, columns, rows) = (pattern, pattern.ColumnCount, pattern.RowCount);
        form = new StandardForm(pattern, memory);
        cones = new ConeScaling(pattern, memory);
        kkt = new KktSystem(pattern, form, cones, memory);
        residuals = new Residuals(pattern, form, memory);
        termination = new Termination(pattern, memory);
        (point, step, tauResponse) = (
            new Iterate(pattern, memory),
            new Iterate(pattern, memory),
            new Iterate(pattern, memory)
        );
        p = memory.Allocate(columns);
        q = memory.Allocate(rows);
        target = memory.Allocate(rows);
    }

    public ConicPattern Pattern { get; }

    private static Lanes Unrefined => All(double.PositiveInfinity);

    /// <summary>Solves the programs, allocating nothing. <see cref="Result"/> reads the answers.</summary>
    public void Solve(ReadOnlySpan<MathProgram> programs, CancellationToken cancellation = default)
    {
        form.Load(programs);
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
            SolveTauResponse(tolerance);

            Direction(Lanes.One, point.S, point.Tau * point.Kappa, Unrefined);
            Lanes shortfall = Lanes.One - StepLength(1),
                sigma = shortfall * shortfall * shortfall;

            cones.CorrectedTarget(point.S, step.S, step.Z, sigma * mu, target);
            Direction(
                Lanes.One - sigma,
                target,
                (point.Tau * point.Kappa) + (step.Tau * step.Kappa) - (sigma * mu),
                tolerance
            );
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
        Clear(p, columns);
        kkt.Solve(p, form.B, point.X, q, Unrefined);
        for (int i = 0; i < rows; i++)
            point.S[i] = -q[i];
        ClearEqualities(point.S);
        Clear(q, rows);
        AddScaled(p, -Lanes.One, form.C, columns);
        kkt.Solve(p, q, step.X, point.Z, Unrefined);
        cones.ShiftInside(point.S);
        cones.ShiftInside(point.Z);
        point.Tau = point.Kappa = Lanes.One;
    }

    /// <summary>How x and z move per unit of τ.</summary>
    private void SolveTauResponse(Lanes tolerance)
    {
        for (int j = 0; j < columns; j++)
            p[j] = -form.C[j];
        kkt.Solve(p, form.B, tauResponse.X, tauResponse.Z, Max(tolerance / point.Tau, All(1e-9)));
        tauResponseGap =
            Dot(form.C, tauResponse.X, 0, columns) + Dot(form.B, tauResponse.Z, 0, rows) - (point.Kappa / point.Tau);
    }

    /// <summary>
    /// The Newton step that removes <paramref name="share"/> of the residuals, with ds + W²dz = -slackTarget and
    /// τdκ + κdτ = -tauTarget.
    /// </summary>
    private void Direction(Lanes share, Lanes* slackTarget, Lanes tauTarget, Lanes tolerance)
    {
        Lanes* dual = residuals.Dual,
            primal = residuals.Primal,
            dx = step.X,
            dz = step.Z,
            ds = step.S,
            a = form.A,
            b = form.B;
        for (nint j = 0; j < columns; j++)
            p[j] = -share * dual[j];
        for (nint i = 0; i < rows; i++)
            q[i] = slackTarget[i] - (share * primal[i]);
        kkt.Solve(p, q, dx, dz, tolerance);

        Lanes gap = Dot(form.C, dx, 0, columns) + Dot(b, dz, 0, rows);
        Lanes dTau = step.Tau = ((tauTarget / point.Tau) - (share * residuals.Gap) - gap) / tauResponseGap;
        step.Kappa = -(tauTarget + (point.Kappa * dTau)) / point.Tau;
        AddScaled(dx, dTau, tauResponse.X, columns);
        AddScaled(dz, dTau, tauResponse.Z, rows);
        cones.SlackStep(slackTarget, dz, ds);
    }

    private Lanes StepLength(double share)
    {
        Lanes inverse = Max(cones.InverseStep(step.S, step.Z), Max(-step.Tau / point.Tau, -step.Kappa / point.Kappa));
        return All(share) / Max(All(share), inverse);
    }

    private void ClearEqualities(Lanes* slacks) =>
        Clear(slacks + Pattern.InequalityCount, Pattern.ConeStart[0] - Pattern.InequalityCount);
}
