using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>Draws the indicators from the futures' ledgers.</summary>
internal sealed class Indicators
{
    private const string NoBaseline = "Building nothing is infeasible.";

    private readonly IndexedStudy study;
    private readonly IReadOnlyList<Ledger> futures;
    private readonly Measure[] measures;

    public Indicators(IndexedStudy study, IReadOnlyList<Ledger> futures)
    {
        this.study = study;
        this.futures = futures;
        measures = [.. OfTheSystem(), .. OfCongestedLines()];
    }

    /// <summary>For every year, the system's indicators and then those of each line that is ever congested.</summary>
    public List<Indicator> ByYear() =>
        [.. Enumerable.Range(1, study.Years).SelectMany(year => measures.Select(measure => InYear(measure, year)))];

    /// <summary>The same over the whole horizon, and last the benefit-cost ratio.</summary>
    public List<Indicator> Totals(AccountSheet totals) => [.. measures.Select(OverHorizon), BenefitCostRatio(totals)];

    private static Indicator BenefitCostRatio(AccountSheet totals)
    {
        double cost = totals.InvestmentCost;
        double? ratio = cost > 0 ? (totals.NetBenefit + cost) / cost : null;
        string reason = totals.NetBenefit is null ? NoBaseline : "The plan costs nothing.";
        return new Indicator(null, IndicatorKind.BenefitCostRatio, "", "", ratio, null)
        {
            Note = ratio is null ? reason : "",
        };
    }

    private IEnumerable<Measure> OfTheSystem()
    {
        string currency = study.Source.Currency;
        yield return new Measure(IndicatorKind.Co2, "t", (_, physics) => physics.Co2T).KnownIf(
            Footprint.KnowsCo2(study),
            "No generator has a co2_t_per_mwh."
        );
        yield return new Measure(IndicatorKind.Curtailment, "MWh", (_, physics) => physics.CurtailedMwh).KnownIf(
            Footprint.KnowsCurtailment(study),
            "No generator follows a profile and emits nothing."
        );
        yield return new Measure(IndicatorKind.EnergyNotServed, "MWh", (market, _) => market.ShedMwh);
        yield return Losses();
        yield return new Measure(IndicatorKind.GenerationCost, currency, (market, _) => market.GenerationCost);
        yield return new Measure(IndicatorKind.ConsumerPayments, currency, (market, _) => market.ConsumerPayments);
        yield return new Measure(IndicatorKind.CongestedHours, "h", (_, physics) => physics.AnyCongestedHours);
    }

    private Measure Losses()
    {
        var losses = new Measure(IndicatorKind.TransmissionLosses, "MWh", (_, physics) => physics.LossesMwh);
        int lacking = study.Lines.Count(line => line is { IsAc: true, Source.ResistancePu: null });
        if (lacking > 0)
            losses = losses with { Note = $"It leaves out {Wording.Count(lacking, "AC line")} with no resistance_pu." };
        return losses.KnownIf(
            study.Lines.Any(line => line.Source.ResistancePu is not null),
            "No line has a resistance_pu."
        );
    }

    private IEnumerable<Measure> OfCongestedLines()
    {
        LedgerYear[] years =
        [
            .. futures.SelectMany(future => study.Timeline.ModelledYears.Select(year => future[year])),
        ];
        bool IsEverCongested(int l) =>
            years.Any(year =>
                year.PlannedPhysics.CongestedHours[l] > 0
                || (year.Unexpanded is not null && year.UnexpandedPhysics.CongestedHours[l] > 0)
            );
        return Enumerable
            .Range(0, study.Lines.Length)
            .Where(IsEverCongested)
            .Select(l => new Measure(IndicatorKind.CongestedHours, "h", (_, physics) => physics.CongestedHours[l])
            {
                Subject = study.Lines[l].Source.Name,
            });
    }

    private Indicator InYear(Measure measure, int year)
    {
        double? withPlan = 0;
        double? withNothing = 0;
        foreach (Ledger future in futures)
        {
            LedgerYear sums = future[year];
            double probability = future.Study.Probability;
            withPlan += probability * measure.Of(sums.Planned, sums.PlannedPhysics);
            withNothing += sums.Unexpanded is { } market
                ? probability * measure.Of(market, sums.UnexpandedPhysics)
                : null;
        }
        return measure.As(year, withPlan, withNothing);
    }

    private Indicator OverHorizon(Measure measure)
    {
        bool isMoney = measure.Kind is IndicatorKind.GenerationCost or IndicatorKind.ConsumerPayments;
        double? withPlan = 0;
        double? withNothing = 0;
        foreach (int year in Enumerable.Range(1, study.Years))
        {
            Indicator yearly = InYear(measure, year);
            double factor = isMoney ? study.Discount(year) : 1;
            withPlan += factor * yearly.WithPlan;
            withNothing += factor * yearly.WithNothing;
        }
        return measure.As(null, withPlan, withNothing);
    }

    /// <summary>How one indicator is read from a year's sums.</summary>
    private sealed record Measure(IndicatorKind Kind, string Unit, Func<MarketYear, PhysicalYear, double?> Of)
    {
        public string Subject { get; init; } = "";

        public string Note { get; init; } = "";

        public Measure KnownIf(bool isKnown, string whyNot) =>
            isKnown ? this : this with { Of = (_, _) => null, Note = whyNot };

        public Indicator As(int? year, double? withPlan, double? withNothing) =>
            new(year, Kind, Subject, Unit, withPlan, withNothing)
            {
                Note = withPlan is not null && withNothing is null ? $"{NoBaseline} {Note}".TrimEnd() : Note,
            };
    }
}
