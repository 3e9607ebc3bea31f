using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>
/// Proves without solving it that the relaxation of a feeder that is paid to import is inexact, by showing a point of
/// it that beats every physical dispatch.
/// </summary>
internal static class InventedLosses
{
    /// <summary>How many times the least that would do is invented, so that side effects leave enough.</summary>
    private const double Excess = 1.5;

    /// <summary>Losses so small that the AC check might pass them are no proof.</summary>
    private const double NoticeableMw = 1000 * Tolerances.AcMismatch;

    /// <param name="unrewarded">The problem, at a negative price, without its reward for losses.</param>
    /// <param name="best">Its optimum, which is physical.</param>
    public static bool WouldPay(LocalProblem unrewarded, LocalDispatch best)
    {
        LocalMarket market = unrewarded.Market;
        IndexedFeeder feeder = market.Feeder;
        double reward = -unrewarded.Price;
        double GainPerCurrent(int node) =>
            (reward * feeder.Resistance[node]) - (market.ReactivePrice * feeder.Reactance[node]);

        // With the reward, a physical dispatch can beat the best without it only by what its further losses earn.
        double mostLossesMw = MostLossesMw(market) + NoticeableMw;
        double mostGain = ((reward + unrewarded.LossPrice) * mostLossesMw) - (reward * best.State.LossesMw);
        int[] paying = [.. Enumerable.Range(1, feeder.NodeCount - 1).Where(node => GainPerCurrent(node) > 0)];
        if (paying.Length == 0 || !double.IsFinite(mostGain))
            return false;

        // Invented current lowers the voltage by its line's squared impedance.
        int line = paying.MaxBy(node => GainPerCurrent(node) / feeder.ImpedanceSquared(node));
        var relaxed = FeederState.WithInventedCurrent(
            feeder,
            market.WithdrawalsByNode(best.ClearedMw),
            market.WithdrawalsByNode(best.ClearedMvar),
            (line, Excess * mostGain / GainPerCurrent(line))
        );
        if (relaxed is null || relaxed.WorstBreach().Amount > 0 || relaxed.Mw[0] > market.ImportCeilingMw)
            return false;
        double moreMw = relaxed.Mw[0] - best.ImportMw;
        double moreMvar = relaxed.Mvar[0] - best.ImportMvar;
        return (reward * moreMw) - (market.ReactivePrice * moreMvar) > mostGain;
    }

    /// <summary>
    /// A bound on the losses, and on those that the tie-break charges, of any physical dispatch within the voltage
    /// limits. It has every line carry the most that it could, either way, at the lowest voltage.
    /// </summary>
    public static double MostLossesMw(LocalMarket market)
    {
        IndexedFeeder feeder = market.Feeder;
        double[] demandMw = new double[feeder.NodeCount];
        double[] supplyMw = new double[feeder.NodeCount];
        double[] mvar = new double[feeder.NodeCount];
        for (int k = 0; k < market.Bids.Length; k++)
        {
            IndexedBidder bidder = market.Bidders[k];
            LocalBid bid = market.Bids[k];
            double[] side = bidder.Side > 0 ? demandMw : supplyMw;
            side[bidder.Node] += bid.MaxMw;
            mvar[bidder.Node] += Math.Max(Math.Abs(bid.MinMvar), Math.Abs(bid.MaxMvar));
        }

        double losses = Math.Abs(feeder.ShuntMw[0]) * feeder.RootVoltageSquared;
        for (int node = feeder.NodeCount - 1; node > 0; node--)
        {
            double highest = feeder.MaxVoltage[node] * feeder.MaxVoltage[node];
            double lowest = feeder.MinVoltage[node] * feeder.MinVoltage[node];
            double shuntMw = Math.Abs(feeder.ShuntMw[node]) * highest;
            double p = Math.Max(demandMw[node], supplyMw[node]) + shuntMw;
            double q = mvar[node] + (Math.Abs(feeder.ShuntMvar[node]) * highest);
            double current = ((p * p) + (q * q)) / (feeder.FarRatio[node] * lowest);
            losses += shuntMw + (LocalProblem.ChargedResistance(feeder, node) * current);

            int parent = feeder.Tree.Parent[node];
            demandMw[parent] += demandMw[node] + shuntMw + (feeder.Resistance[node] * current);
            supplyMw[parent] += supplyMw[node] + shuntMw;
            mvar[parent] += q + (Math.Abs(feeder.Reactance[node]) * current);
        }
        return losses;
    }
}
