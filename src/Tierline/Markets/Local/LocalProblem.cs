using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>A local market and the terms on which it trades with the grid in one convex problem.</summary>
internal sealed record LocalProblem(LocalMarket Market)
{
    /// <summary>
    /// The share of its reactance on which a line with next to no resistance pays for losses, so that its cone closes
    /// too.
    /// </summary>
    private const double ChargedReactanceShare = 0.01;

    /// <summary>Per MW exchanged, when there is no target.</summary>
    public double Price { get; init; }

    /// <summary>The exchange to keep to, on pain of <see cref="Penalty"/>.</summary>
    public double? TargetMw { get; init; }

    public double Penalty { get; init; }

    /// <summary>
    /// Counts net consumption, which is the import less losses, as the exchange. Losses then earn nothing.
    /// </summary>
    public bool IgnoresLosses { get; init; }

    /// <summary>Per MW lost in the lines' <see cref="ChargedResistance"/>.</summary>
    public double LossPrice { get; init; }

    /// <summary>See <see cref="BranchFlows.ChargeLossesBeyondTangent"/>.</summary>
    public (FeederState State, double Price)? Anchor { get; init; }

    /// <summary>
    /// Whether invented losses would gain it anything, or at a price of zero would at least leave its import arbitrary.
    /// </summary>
    public bool NeedsSameImport => !IgnoresLosses && (TargetMw is not null || Price <= 0);

    public static double ChargedResistance(IndexedFeeder feeder, int node) =>
        Math.Max(feeder.Resistance[node], ChargedReactanceShare * Math.Abs(feeder.Reactance[node]));

    /// <summary>Whether a dispatch satisfies the AC equations, and imports the target if there is one.</summary>
    public bool IsMetBy(LocalDispatch dispatch) =>
        dispatch.IsPhysical
        && (TargetMw is not { } target || Math.Abs(dispatch.ImportMw - target) <= Tolerances.AcMismatch);

    /// <summary>Adds the problem to a program. The switches are those of <see cref="LocalModel"/>.</summary>
    public LocalModel AddTo(MathProgram program, bool withExportLimits, bool mayShed = true)
    {
        bool mayInventLosses = Price < 0 && !IgnoresLosses;
        var model = new LocalModel(program, Market, withExportLimits, mayShed, mayInventLosses);
        int? targetRow = TargetMw is { } targetMw ? model.AddTarget(targetMw, Penalty).Row : null;
        program.Columns[model.Import].Objective = -Price;
        if (Price < 0)
            program.Columns[model.Import].Upper = Market.ImportCeilingMw;
        if (IgnoresLosses)
            LeaveLossesOutOfExchange(program, model.Network, targetRow);
        if (LossPrice > 0)
            model.Network.ChargeLosses(LossPrice);
        if (Anchor is { } anchor)
            model.Network.ChargeLossesBeyondTangent(anchor.State, anchor.Price);
        return model;
    }

    private void LeaveLossesOutOfExchange(MathProgram program, BranchFlows network, int? targetRow)
    {
        foreach (Term loss in network.Losses())
            program.Columns[loss.Column].Objective += Price * loss.Coefficient;
        if (targetRow is not { } row)
            return;
        program.AddConstant(row, -network.FixedLossesMw);
        foreach (Term loss in network.Losses())
            program.AddTerm(row, loss.Column, -loss.Coefficient);
    }
}
