using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>What one block's wholesale dispatch does to the world in an hour, with every feeder of a count.</summary>
/// <param name="Co2T">Emitted by generators.</param>
/// <param name="CurtailedMwh">Unused output of the generators that follow a profile and emit nothing.</param>
internal readonly record struct Footprint(double Co2T, double CurtailedMwh)
{
    public static Footprint operator +(Footprint a, Footprint b) =>
        new(a.Co2T + b.Co2T, a.CurtailedMwh + b.CurtailedMwh);

    public static Footprint operator -(Footprint a, Footprint b) => a + (-1 * b);

    public static Footprint operator *(double factor, Footprint a) => new(factor * a.Co2T, factor * a.CurtailedMwh);

    public static Footprint Of(IndexedStudy study, WholesaleOutcome market) =>
        Of(study, k => market.Bids[k].MaxMw, market.ClearedMw);

    /// <summary>Both figures are by bidder, for one of all that it stands for.</summary>
    public static Footprint Of(IndexedStudy study, Func<int, double> offeredMw, double[] clearedMw)
    {
        double co2T = 0;
        double curtailedMwh = 0;
        for (int k = 0; k < study.Bidders.Length; k++)
        {
            IndexedBidder bidder = study.Bidders[k];
            if (IsRenewable(bidder))
                curtailedMwh += bidder.Count * Math.Max(0, offeredMw(k) - clearedMw[k]);
            else
                co2T += bidder.Count * bidder.Source.Co2TPerMwh * clearedMw[k];
        }
        return new Footprint(co2T, curtailedMwh);
    }

    /// <summary>Whether the study says what any generator emits. If not, its CO2 is unknown and not zero.</summary>
    public static bool KnowsCo2(IndexedStudy study) => study.Bidders.Any(bidder => bidder.Source.Co2TPerMwh != 0);

    public static bool KnowsCurtailment(IndexedStudy study) => study.Bidders.Any(IsRenewable);

    public static bool IsRenewable(IndexedBidder bidder) =>
        bidder is { Side: < 0, Profile: not null, Source.Co2TPerMwh: 0 };
}

/// <summary>The tonnes, energy and hours of one modelled year of one future's wholesale clearings.</summary>
internal sealed class PhysicalYear(IndexedStudy study)
{
    /// <summary>Per MWh. A limit that is worth less holds nothing back that the tables could show.</summary>
    private const double LeastCongestionPrice = 1e-6;

    private readonly bool[] isCongested = new bool[study.Lines.Length];

    public double Co2T { get; private set; }

    public double CurtailedMwh { get; private set; }

    /// <summary>Estimated from the flows, since the market itself has no losses but those of links.</summary>
    public double LossesMwh { get; private set; }

    /// <summary>By line, the hours in which its limit has a price, before or after an outage.</summary>
    public double[] CongestedHours { get; } = new double[study.Lines.Length];

    /// <summary>The hours in which any line is congested.</summary>
    public double AnyCongestedHours { get; private set; }

    public void Add(double hours, WholesaleOutcome market)
    {
        var footprint = Footprint.Of(study, market);
        Co2T += hours * footprint.Co2T;
        CurtailedMwh += hours * footprint.CurtailedMwh;
        LossesMwh += hours * LossesMw(market.FlowsMw);
        AddCongestion(hours, market);
    }

    private double LossesMw(double[] flowsMw)
    {
        double lossesMw = 0;
        for (int l = 0; l < flowsMw.Length; l++)
        {
            Studies.Line line = study.Lines[l].Source;
            if (line.Efficiency < 1)
                lossesMw += (1 - line.Efficiency) * flowsMw[l];
            else if (line.ResistancePu is { } resistance)
                lossesMw += resistance * flowsMw[l] * flowsMw[l] / study.Source.BaseMva;
        }
        return lossesMw;
    }

    private void AddCongestion(double hours, WholesaleOutcome market)
    {
        for (int l = 0; l < isCongested.Length; l++)
            isCongested[l] = Math.Abs(market.CongestionPrices[l]) > LeastCongestionPrice;
        foreach (BindingOutage outage in market.BindingOutages)
            isCongested[outage.Pair.Limiting] |= Math.Abs(outage.Price) > LeastCongestionPrice;

        bool isAnyCongested = false;
        for (int l = 0; l < isCongested.Length; l++)
        {
            // A line without a rating is not there to be congested, whatever a MW of it would be worth.
            if (!isCongested[l] || market.RatingsMw[l] == 0)
                continue;
            CongestedHours[l] += hours;
            isAnyCongested = true;
        }
        if (isAnyCongested)
            AnyCongestedHours += hours;
    }
}
