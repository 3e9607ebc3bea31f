using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Accounts;

/// <summary>
/// Watches the cleared blocks of every future for what a reader must know before trusting the money: shed load, local
/// physics, and a penalty that undercuts the wholesale price. Amounts are means over the futures.
/// </summary>
internal sealed class MarketHealth(IndexedStudy study)
{
    /// <summary>
    /// A limit after an outage is blamed for shed load if a MW of it is worth this share of the value of lost load.
    /// </summary>
    private const double BlamedShare = 0.1;

    /// <summary>A kilowatt: a local bidder that moves by less has kept to its wholesale position.</summary>
    private const double LeastMoveMw = 1e-3;

    private const string LowPenalty = "The imbalance penalty is below the wholesale price";

    private readonly ShedLoad<int> shedAtBus = new(bus => $"at bus {Quote(study.Buses[bus])}");
    private readonly ShedLoad<(IndexedFeeder Feeder, int Node)> shedOnFeeder = new(at =>
        $"at node {Quote(at.Feeder.Tree.Nodes[at.Node])} of feeder {Quote(at.Feeder.Source.Name)}"
    );
    private readonly ShedLoad<OutagePair> shedForSecurity = new(pair =>
        $"while {WholesaleDiagnosis.Describe(study, pair)} is at its limit"
    );
    private readonly Sightings inexact = new();
    private readonly Sightings unproven = new();
    private readonly Sightings offBand = new();
    private readonly Sightings doubtfulBands = new();
    private readonly Sightings lowPenalty = new();
    private readonly Dictionary<IndexedStudy, double> hoursOfHorizon = study.Futures.ToDictionary(
        future => future,
        future => future.Years * future.Source.Periods.Sum(period => period.Hours)
    );

    /// <summary>The most that the true bands could change the net benefit.</summary>
    private double doubtOfBands;

    /// <summary>In the wholesale market, over all years.</summary>
    public double ShedMwh => shedAtBus.Mwh;

    public double LocalShedMwh => shedOnFeeder.Mwh;

    /// <summary>The number of local dispatches of each <see cref="DispatchPhysics"/>.</summary>
    public int[] Dispatches { get; } = new int[Enum.GetValues<DispatchPhysics>().Length];

    /// <summary>Per unit on 1 MVA, between any local dispatch and the AC power flow of its injections.</summary>
    public double LargestMismatch { get; private set; }

    /// <summary>Of a voltage limit (per unit) or a line rating (MW) in those power flows.</summary>
    public double LargestViolation { get; private set; }

    /// <summary>Of all feeders together, as a mean over all hours.</summary>
    public double MeanNominationMw { get; private set; }

    public double MeanImportMw { get; private set; }

    public double MeanDeviationMw { get; private set; }

    /// <summary>
    /// Whether a notice, after any name of a plan or point, only advises on the study's penalty. The other warnings
    /// cast doubt on the results.
    /// </summary>
    public static bool IsAdvice(string notice) => $": {notice}".Contains($": {LowPenalty}", StringComparison.Ordinal);

    public void Add(BlockOutcome outcome)
    {
        IndexedStudy future = outcome.Study;
        double hours =
            future.Probability * future.Hours(outcome.Block) * future.Timeline.YearsOf(outcome.Block.Year).Count();
        NoteShedding(outcome, hours);
        foreach ((int f, FeederOutcome feeder) in outcome.Feeders.Index())
        {
            double allHours = hours * feeder.Market.Feeder.Source.Count;
            double share = allHours / hoursOfHorizon[future];
            MeanNominationMw += share * feeder.NominationMw;
            MeanImportMw += share * feeder.ActualMw;
            MeanDeviationMw += share * Math.Abs(feeder.ActualMw - feeder.NominationMw);
            NoteLocalShedding(outcome, f, allHours);
            NotePhysics(feeder);
            NoteDoubt(feeder);
            NotePenalty(outcome.Wholesale, feeder);
        }
    }

    public IEnumerable<string> Warnings()
    {
        string asMean = study.HasScenarios ? ", as a mean over the scenarios" : "";
        if (!shedAtBus.IsEmpty)
        {
            IEnumerable<string> values = study.Futures.Select(future => Number(future.Source.ValueOfLostLoad));
            yield return $"Load is shed{asMean}: {shedAtBus}. "
                + $"It is valued at the value of lost load, {string.Join(" or ", values.Distinct())} per MWh.";
        }
        if (!shedForSecurity.IsEmpty)
            yield return $"Security sheds load{asMean}: {shedForSecurity}.";
        if (!shedOnFeeder.IsEmpty)
            yield return $"Load is shed in the local markets{asMean}: {shedOnFeeder}.";
        if (inexact.Count > 0)
        {
            string fault =
                study.Source.LocalPhysics == LocalPhysics.Ac
                    ? "No dispatch that satisfies the AC equations was found"
                    : "The cone relaxation is inexact";
            yield return $"{fault} in {inexact}. Their dispatch, prices and losses are not physical.";
        }
        if (unproven.Count > 0)
            yield return $"The dispatch satisfies the AC equations but is only a local optimum in {unproven}.";
        if (offBand.Count > 0)
            yield return $"The import is not the one that imbalance is charged for in {offBand}.";
        if (lowPenalty.Count > 0)
        {
            yield return $"{LowPenalty}, so a feeder imports more than it nominated and pays only the penalty, "
                + $"in {lowPenalty}. Raise imbalance_penalty if that is not meant.";
        }
    }

    /// <summary>For a plan that was ranked by the bands.</summary>
    public IEnumerable<string> Caveats()
    {
        if (doubtfulBands.Count > 0)
        {
            yield return "The plan is optimal for the bands that were found, but an end of the band is not proven in "
                + $"{doubtfulBands}. The true bands could change a plan's net benefit by at most "
                + $"{Number(Math.Ceiling(doubtOfBands))}.";
        }
    }

    private static double ShedMw(IndexedBidder bidder, double wantedMw, double clearedMw) =>
        bidder.IsFixed && wantedMw - clearedMw > Tolerances.NegligibleMw ? wantedMw - clearedMw : 0;

    private void NoteShedding(BlockOutcome outcome, double hours)
    {
        WholesaleOutcome market = outcome.Wholesale;
        // Where local markets clear first, it is they that shed local load.
        int bidders = study.IsLocalFirst ? study.Source.Participants.Length : study.Bidders.Length;
        double allMwh = 0;
        for (int k = 0; k < bidders; k++)
        {
            IndexedBidder bidder = study.Bidders[k];
            double mwh = hours * bidder.Count * ShedMw(bidder, market.Bids[k].MaxMw, market.ClearedMw[k]);
            if (mwh > 0)
                shedAtBus.Add(bidder.Bus, outcome, mwh);
            allMwh += mwh;
        }
        if (allMwh == 0 || market.BindingOutages.Length == 0)
            return;
        BindingOutage dearest = market.BindingOutages.MaxBy(outage => Math.Abs(outage.Price));
        if (Math.Abs(dearest.Price) >= BlamedShare * outcome.Study.Source.ValueOfLostLoad)
            shedForSecurity.Add(dearest.Pair, outcome, allMwh);
    }

    private void NoteLocalShedding(BlockOutcome outcome, int f, double hours)
    {
        (LocalMarket market, _, _, LocalDispatch dispatch) = outcome.Feeders[f];
        for (int k = 0; k < market.Bids.Length; k++)
        {
            double mwh = hours * ShedMw(market.Bidders[k], market.Bids[k].MaxMw, dispatch.ClearedMw[k]);
            if (mwh > 0)
                shedOnFeeder.Add((study.Feeders[f], market.Bidders[k].Node), outcome, mwh);
        }
    }

    private void NotePhysics(FeederOutcome feeder)
    {
        (LocalMarket market, _, _, LocalDispatch dispatch) = feeder;
        string Fault() =>
            dispatch.Physical is null ? "the power flow has no solution"
            : dispatch.Breach.Amount > Tolerances.AcMismatch ? dispatch.Breach.Describe(market.Feeder)
            : $"mismatch {Number(feeder.Mismatch)} per unit";

        Dispatches[(int)dispatch.Physics]++;
        LargestMismatch = Math.Max(LargestMismatch, feeder.Mismatch);
        LargestViolation = Math.Max(LargestViolation, dispatch.Breach.Amount);
        if (dispatch.Physics == DispatchPhysics.Inexact)
            inexact.Add(() => $"{market} ({Fault()})");
        if (dispatch.Physics == DispatchPhysics.Unproven)
            unproven.Add(market.ToString);
        if (!feeder.MeetsBand)
            offBand.Add(market.ToString);
    }

    private void NoteDoubt(FeederOutcome feeder)
    {
        LocalMarket market = feeder.Market;
        double doubtMw = feeder.Ends.DoubtMw(market);
        if (doubtMw <= Tolerances.NegligibleMw)
            return;
        IndexedStudy future = market.Study;
        double weight = future.Probability * future.Weight(market.Block) * market.Feeder.Source.Count;
        doubtOfBands += weight * future.Penalty * doubtMw;
        doubtfulBands.Add(market.ToString);
    }

    /// <summary>
    /// A low penalty matters where a local bidder leaves its wholesale position to draw on imports that it would not
    /// buy at the wholesale price: a plant that sold stays off, or a consumer who did not buy runs.
    /// </summary>
    private void NotePenalty(WholesaleOutcome wholesale, FeederOutcome feeder)
    {
        LocalMarket market = feeder.Market;
        double price = wholesale.Prices[market.Feeder.Bus];
        double penalty = market.Study.Penalty;
        if (penalty == 0 || penalty >= price || feeder.ActualMw <= feeder.NominationMw + LeastMoveMw)
            return;
        for (int k = 0; k < market.Bids.Length; k++)
        {
            LocalBid bid = market.Bids[k];
            double positionMw = Math.Min(wholesale.ClearedMw[market.Feeder.Bidders[k]], bid.MaxMw);
            double drawnMw = market.Bidders[k].Side * (feeder.Dispatch.ClearedMw[k] - positionMw);
            if (drawnMw > LeastMoveMw && penalty < bid.Price && bid.Price < price)
            {
                lowPenalty.Add(() => $"{market} ({Number(penalty)} against {Number(Math.Round(price, 2))})");
                return;
            }
        }
    }
}
