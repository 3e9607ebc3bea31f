using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Accounts;

/// <summary>
/// Watches the cleared blocks for what a reader must know before trusting the money: shed load, and local physics.
/// </summary>
internal sealed class MarketHealth(IndexedStudy study)
{
    private readonly Dictionary<string, Shedding> shedAtBus = [],
        shedOnFeeder = [];
    private readonly Sightings inexact = new(),
        unproven = new(),
        offBand = new(),
        doubtfulBands = new();
    private readonly double allHours = study.Blocks.Sum(study.Hours);

    /// <summary>In the wholesale market, over all years.</summary>
    public double ShedMwh => shedAtBus.Values.Sum(shed => shed.Mwh);

    public double LocalShedMwh => shedOnFeeder.Values.Sum(shed => shed.Mwh);

    /// <summary>The number of local dispatches of each <see cref="DispatchPhysics"/>.</summary>
    public int[] Dispatches { get; } = new int[4];

    /// <summary>Per unit on 1 MVA, between any local dispatch and the AC power flow of its injections.</summary>
    public double LargestMismatch { get; private set; }

    /// <summary>Of a voltage limit (per unit) or a line rating (MW) in those power flows.</summary>
    public double LargestViolation { get; private set; }

    /// <summary>Of all feeders together, as a mean over all hours.</summary>
    public double MeanNominationMw { get; private set; }

    public double MeanImportMw { get; private set; }

    public double MeanDeviationMw { get; private set; }

    public void Add(BlockOutcome outcome)
    {
        (Block block, double share) = (outcome.Block, study.Hours(outcome.Block) / allHours);
        for (int k = 0; k < study.Bidders.Length; k++)
        {
            if (
                study.Bidders[k].IsFixed
                && outcome.Wholesale.Bids[k].MaxMw - outcome.Wholesale.ClearedMw[k]
                    is > Tolerances.NegligibleMw
                        and double shed
            )
                Note(shedAtBus, $"bus {Quote(study.Buses[study.Bidders[k].Bus])}", block, shed);
        }
        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            MeanNominationMw += share * feeder.NominationMw;
            MeanImportMw += share * feeder.ActualMw;
            MeanDeviationMw += share * Math.Abs(feeder.ActualMw - feeder.NominationMw);
            NoteShedding(feeder.Market, feeder.Dispatch);
            NotePhysics(feeder);
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (shedAtBus.Count > 0)
            yield return $"Load is shed: {Describe(shedAtBus)}. It is valued at the value of lost load, {Number(study.Source.ValueOfLostLoad)} per MWh.";
        if (shedOnFeeder.Count > 0)
            yield return $"Load is shed in the local markets: {Describe(shedOnFeeder)}.";
        if (inexact.Count > 0)
        {
            yield return (
                study.Source.LocalPhysics == LocalPhysics.Ac
                    ? "No dispatch that satisfies the AC equations was found"
                    : "The cone relaxation is inexact"
            ) + $" in {inexact}. Their dispatch, prices and losses are not physical.";
        }
        if (unproven.Count > 0)
            yield return $"The dispatch satisfies the AC equations but is only a local optimum in {unproven}.";
        if (offBand.Count > 0)
            yield return $"The import is not the one that imbalance is charged for in {offBand}.";
    }

    /// <summary>For a plan that was ranked by the bands.</summary>
    public IEnumerable<string> Caveats()
    {
        if (doubtfulBands.Count > 0)
            yield return $"The plan is optimal for the bands that were found, but an end of the band is not proven in {doubtfulBands}.";
    }

    private void NoteShedding(LocalMarket market, LocalDispatch dispatch)
    {
        for (int k = 0; k < market.Bids.Length; k++)
        {
            if (
                market.Bidders[k].IsFixed
                && market.Bids[k].MaxMw - dispatch.ClearedMw[k] is > Tolerances.NegligibleMw and double shed
            )
                Note(
                    shedOnFeeder,
                    $"node {Quote(market.Feeder.Tree.Nodes[market.Bidders[k].Node])} of feeder {Quote(market.Feeder.Source.Name)}",
                    market.Block,
                    shed
                );
        }
    }

    private void NotePhysics(FeederOutcome feeder)
    {
        (LocalMarket market, _, SolvedBand ends, LocalDispatch dispatch) = feeder;
        Dispatches[(int)dispatch.Physics]++;
        LargestMismatch = Math.Max(LargestMismatch, feeder.Mismatch);
        LargestViolation = Math.Max(LargestViolation, dispatch.Breach.Amount);
        if (dispatch.Physics == DispatchPhysics.Inexact)
        {
            inexact.Add(
                $"{market} ("
                    + (
                        dispatch.Physical is null ? "the power flow has no solution"
                        : dispatch.Breach.Amount > Tolerances.AcMismatch ? dispatch.Breach.Describe(market.Feeder)
                        : $"mismatch {Number(feeder.Mismatch)} per unit"
                    )
                    + ")"
            );
        }
        if (dispatch.Physics == DispatchPhysics.Unproven)
            unproven.Add(market.ToString());
        if (!feeder.MeetsBand)
            offBand.Add(market.ToString());
        // An end that no nomination could pass has no say in any plan's imbalance.
        if (
            study.Source.LocalPhysics == LocalPhysics.Ac
            && (
                (ends.Low >= DispatchPhysics.Unproven && market.NominationRange().Least < ends.Band.LowMw)
                || (
                    ends.High >= DispatchPhysics.Unproven
                    && (ends.High == DispatchPhysics.Inexact || market.NominationRange().Most > ends.Band.HighMw)
                )
            )
        )
        {
            doubtfulBands.Add(market.ToString());
        }
    }

    private void Note(Dictionary<string, Shedding> places, string place, Block block, double mw) =>
        places[place] = places.TryGetValue(place, out Shedding known)
            ? known with
            {
                Mwh = known.Mwh + (mw * study.Hours(block)),
            }
            : new Shedding(mw * study.Hours(block), block);

    private string Describe(Dictionary<string, Shedding> places) =>
        List(
            places
                .OrderByDescending(place => place.Value.Mwh)
                .Select(place =>
                    $"{Number(Math.Round(place.Value.Mwh, 3))} MWh at {place.Key} (first in {study.Describe(place.Value.First)})"
                ),
            3
        );

    private readonly record struct Shedding(double Mwh, Block First);

    private sealed class Sightings
    {
        private const int MostNamed = 3;

        private readonly List<string> first = [];

        public int Count { get; private set; }

        public void Add(string place)
        {
            if (Count++ < MostNamed)
                first.Add(place);
        }

        public override string ToString() =>
            $"{Wording.Count(Count, "local market")}: {string.Join("; ", first)}{(Count > MostNamed ? "; and others" : "")}";
    }
}
