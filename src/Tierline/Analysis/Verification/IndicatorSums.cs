using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>The indicators of one modelled year of one stored clearing in one future.</summary>
internal sealed class IndicatorSums
{
    /// <summary>Per MWh. A line counts as congested where one of its limits has a higher price.</summary>
    private const double LeastCongestionPrice = 1e-6;

    public Tally<Measure> Sums { get; } = new();

    public void AddBid(double hours, ClearedBid cleared, Figure price)
    {
        Bidder bidder = cleared.Bidder;
        Figure energyMwh = hours * Figure.Written(cleared.Mw);
        Figure unusedMwh = (hours * Figure.Computed(cleared.Bid.Max)) - energyMwh;
        if (bidder.Kind == ParticipantKind.Generator)
        {
            Sums.Add(Measure.GenerationCost, cleared.Bid.Price * energyMwh);
            Sums.Add(Measure.Co2, bidder.Co2TPerMwh * energyMwh);
        }
        else
        {
            Sums.Add(Measure.ConsumerPayments, price * energyMwh);
        }
        if (Measure.IsRenewable(bidder))
            Sums.Add(Measure.Curtailment, unusedMwh with { Value = Math.Max(0, unusedMwh.Value) });
        if (bidder.Kind == ParticipantKind.Fixed)
            Sums.Add(Measure.EnergyNotServed, unusedMwh);
    }

    public void AddLines(Moment moment, LoadedLine[] lines)
    {
        Figure lossesMw = 0;
        double highestPrice = 0;
        foreach (LoadedLine loaded in lines.Where(line => line.Stated.RatingMw > 0))
        {
            lossesMw += LossesMw(loaded.Line, Figure.Written(loaded.FlowMw), moment.Study.BaseMva);
            highestPrice = Math.Max(highestPrice, loaded.HighestShadowPrice);
            AddCongestion(loaded.Line.Name, loaded.HighestShadowPrice, moment.Hours);
        }
        Sums.Add(Measure.TransmissionLosses, moment.Hours * lossesMw);
        AddCongestion(subject: "", highestPrice, moment.Hours);
    }

    private static Figure LossesMw(Line line, Figure flowMw, double baseMva) =>
        line.Efficiency < 1 ? (1 - line.Efficiency) * flowMw : (line.ResistancePu ?? 0) / baseMva * flowMw * flowMw;

    /// <summary>A price within a rounding of the threshold may have counted or not.</summary>
    private void AddCongestion(string subject, double price, double hours)
    {
        if (price < LeastCongestionPrice - Audit.Rounding)
            return;
        bool isCertain = price > LeastCongestionPrice + Audit.Rounding;
        Sums.Add(
            Measure.CongestedHours with
            {
                Subject = subject,
            },
            isCertain ? Figure.Computed(hours) : new Figure(0, hours)
        );
    }
}
