using System.Numerics;
using Tierline.Formats.Results;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks a block's local markets: their limits, the AC equations, and that each node's prices agree with the bids
/// cleared there.
/// </summary>
internal sealed class LocalChecks(Study study, string folder, Audit audit) : IDisposable
{
    private readonly BlockRows exchange = new(folder, ResultTables.Exchange, "feeder");
    private readonly BlockRows prices = new(folder, ResultTables.LocalPrices, "feeder", "node"),
        dispatch = new(folder, ResultTables.LocalDispatch, "feeder", "name");
    private readonly ILookup<string, LocalParticipant> locals = study.LocalParticipants.ToLookup(local => local.Feeder);
    private readonly ILookup<string, FeederNode> ownNodes = study.FeederNodes.ToLookup(node => node.Network);
    private readonly RootedTree[] trees = study.FeederLines.ToLookup(line => line.Network) is var networks
        ? [.. study.Feeders.Select(feeder => new RootedTree(feeder.RootNode, networks[feeder.Network]))]
        : [];

    public IEnumerable<BlockRows> Tables => [exchange, prices, dispatch];

    /// <summary>Above the hair by which a band's ends are priced beyond the penalty.</summary>
    private double PriceTolerance => 2e-6 * study.ValueOfLostLoad;

    public void Check(int year, Period period, double[] nominations, YearSums sums)
    {
        string context = audit.Context;
        foreach ((int f, Feeder feeder) in study.Feeders.Index())
        {
            audit.Context = $"{context}feeder {Wording.Quote(feeder.Name)}: ";
            ResultRow traded = exchange.Take(feeder.Name);
            ResultRow[] nodes = [.. trees[f].Nodes.Select(node => prices.Take(feeder.Name, node))];
            var withdrawals = new Complex[nodes.Length];
            int bids = 0;
            foreach (LocalParticipant local in locals[feeder.Name])
            {
                withdrawals[trees[f].IndexOf(local.Node)] += CheckBid(
                    local,
                    year,
                    period,
                    nodes[trees[f].IndexOf(local.Node)],
                    sums
                );
                bids++;
            }

            double tolerance = Audit.Physical + (bids * Audit.Rounding),
                nominated = traded["nominated_mw"],
                clamped = Math.Max(traded["band_low_mw"], Math.Min(nominated, traded["band_high_mw"]));
            audit.Equal(Claim.Balances, "the nomination", "", nominated, nominations[f], tolerance);
            audit.Equal(
                Claim.Balances,
                "the import less losses",
                "",
                traded["actual_mw"] - traded["losses_mw"],
                withdrawals.Sum(power => power.Real),
                tolerance * Math.Max(1, Math.Abs(traded["losses_mw"]))
            );
            sums.AddExchange(
                period.Hours,
                study.ImbalancePenalty ?? 0,
                Math.Abs(clamped - nominated),
                study.ReactivePrice,
                traded["reactive_mvar"]
            );
            if (traded.Text("physics") == "inexact")
            {
                audit.FlaggedInexact++;
                continue;
            }
            audit.Equal(
                Claim.Balances,
                "the import, against the nomination clamped to the band,",
                "",
                traded["actual_mw"],
                clamped,
                tolerance
            );
            CheckPhysics(feeder, trees[f], withdrawals, traded, nodes, tolerance);
            if (traded.Text("physics") == "exact")
                CheckRootPrices(nodes[0], clamped - nominated);
        }
        audit.Context = context;
    }

    public void Dispose()
    {
        foreach (BlockRows table in Tables)
            table.Dispose();
    }

    /// <summary>Returns what the bidder withdraws.</summary>
    private Complex CheckBid(LocalParticipant local, int year, Period period, ResultRow node, YearSums sums)
    {
        ResultRow row = dispatch.Take(local.Feeder, local.Name);
        var bid = StatedBid.Of(study, local, year, period, isRevised: true);
        (double mw, double mvar, double price, double reactivePrice) = (
            row["cleared_mw"],
            row["cleared_mvar"],
            node["price"],
            node["reactive_price"]
        );
        audit.Within(Claim.Limits, "the local dispatch of", local.Name, mw, bid.Min, bid.Max, Audit.Physical);
        sums.AddLocalBid(period.Hours, bid, mw);
        if (local.Kind == ParticipantKind.Fixed)
        {
            double mvarPerMw = bid.Max > 0 ? local.MaxMvar * bid.Factor / bid.Max : 0;
            audit.Equal(
                Claim.Limits,
                "the reactive demand of",
                local.Name,
                mvar,
                bid.Max > 0 ? mvarPerMw * mw : local.MaxMvar * bid.Factor,
                Audit.Physical * Math.Max(1, Math.Abs(mvarPerMw))
            );
            CheckPrice("the price met by", local.Name, bid, mw, price + (mvarPerMw * reactivePrice));
        }
        else
        {
            var reactive = new StatedBid(
                bid.Side,
                local.MinMvar * bid.Factor,
                local.MaxMvar * bid.Factor,
                0,
                bid.Factor
            );
            audit.Within(
                Claim.Limits,
                "the reactive dispatch of",
                local.Name,
                mvar,
                reactive.Min,
                reactive.Max,
                Audit.Physical
            );
            CheckPrice("the price met by", local.Name, bid, mw, price);
            CheckPrice("the reactive price met by", local.Name, reactive, mvar, reactivePrice);
        }
        return bid.Side * new Complex(mw, mvar);
    }

    /// <summary>
    /// An interior-point solve leaves a bid a little off its limit when it is nearly marginal, so ten watts count as
    /// being on it.
    /// </summary>
    private void CheckPrice(string what, string name, StatedBid bid, double cleared, double price)
    {
        (double least, double most) = bid.SupportingPrices(cleared, 10 * Audit.Physical);
        audit.Within(Claim.LocalPrices, what, name, price, least, most, PriceTolerance);
    }

    private void CheckRootPrices(ResultRow root, double deviationMw)
    {
        double penalty = study.ImbalancePenalty ?? 0;
        audit.Within(
            Claim.LocalPrices,
            "the price at the root",
            "",
            root["price"],
            deviationMw > Audit.Physical ? penalty : -penalty,
            deviationMw < -Audit.Physical ? -penalty : penalty,
            PriceTolerance
        );
        audit.Equal(
            Claim.LocalPrices,
            "the reactive price at the root",
            "",
            root["reactive_price"],
            study.ReactivePrice,
            PriceTolerance
        );
    }

    private void CheckPhysics(
        Feeder feeder,
        RootedTree tree,
        Complex[] withdrawals,
        ResultRow traded,
        ResultRow[] nodes,
        double tolerance
    )
    {
        Dictionary<string, FeederNode> own = ownNodes[feeder.Network].ToDictionary(node => node.Node);
        if (PhasorFlow.Solve(feeder, tree, own.Values, withdrawals) is not { } flow)
        {
            audit.Fail(Claim.AcEquations, "the AC power flow of its dispatch has no solution.");
            return;
        }
        audit.Equal(Claim.AcEquations, "the import", "", traded["actual_mw"], flow.Import.Real, tolerance);
        audit.Equal(
            Claim.AcEquations,
            "the reactive import",
            "",
            traded["reactive_mvar"],
            flow.Import.Imaginary,
            tolerance
        );
        for (int node = 0; node < nodes.Length; node++)
        {
            audit.Equal(
                Claim.AcEquations,
                "the voltage at",
                tree.Nodes[node],
                nodes[node]["voltage_pu"],
                flow.Voltages[node].Magnitude,
                Audit.Physical
            );
            if (node == 0)
                continue;
            FeederNode? limits = own.GetValueOrDefault(tree.Nodes[node]);
            audit.Within(
                Claim.Limits,
                "the voltage at",
                tree.Nodes[node],
                flow.Voltages[node].Magnitude,
                limits?.MinVoltage ?? feeder.MinVoltage,
                limits?.MaxVoltage ?? feeder.MaxVoltage,
                Audit.Physical
            );
            audit.Within(
                Claim.Limits,
                "the flow on the line to",
                tree.Nodes[node],
                flow.LoadingMw(node),
                double.NegativeInfinity,
                tree.LineTo(node).CapacityMw ?? double.PositiveInfinity,
                tolerance
            );
        }
    }
}
