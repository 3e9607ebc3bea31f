using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>
/// Says whether the form on shift factors can serve a study. It opts in: each row is copied field by field, and a row
/// that differs from its copy uses something that this form does not know, so the study takes the general path.
/// </summary>
internal static class FastForm
{
    /// <summary>The basis is dense, so beyond this many blocks x (stores + 4) a case is quicker on HiGHS.</summary>
    private const int LargestCase = 1500;

    public static bool Serves(IndexedStudy study) =>
        Knows(study.Source)
        && study.Source.Lines.All(Knows)
        && study.Source.Participants.All(Knows)
        && study.Source.LocalParticipants.All(Knows)
        && study.Source.Feeders.All(Knows)
        && study.Source.Storage.All(Knows)
        && study.Source.Periods.All(Knows)
        && study.Lines.All(line => !line.IsNewCircuit || line.Range.HoldsZero);

    public static bool Suits(MarketCase market) =>
        market.Case.Blocks.Length * (market.Study.Stores.Length + 4) <= LargestCase;

    /// <summary>All but <see cref="Study.MaxAngleRad"/>.</summary>
    private static bool Knows(Study study) =>
        study
        == new Study
        {
            Name = study.Name,
            Currency = study.Currency,
            Format = study.Format,
            Coordinates = study.Coordinates,
            Years = study.Years,
            BaseYear = study.BaseYear,
            ModelledYears = study.ModelledYears,
            DiscountRate = study.DiscountRate,
            ValueOfLostLoad = study.ValueOfLostLoad,
            ImbalancePenalty = study.ImbalancePenalty,
            ReactivePrice = study.ReactivePrice,
            BaseMva = study.BaseMva,
            UnbuiltLines = study.UnbuiltLines,
            LocalPhysics = study.LocalPhysics,
            ReferenceBus = study.ReferenceBus,
            Growth = study.Growth,
            Scale = study.Scale,
            PriceGrowth = study.PriceGrowth,
            PriceScale = study.PriceScale,
            Co2Price = study.Co2Price,
            CostScale = study.CostScale,
            Budget = study.Budget,
            Security = study.Security,
            EmergencyFactor = study.EmergencyFactor,
            SplittingOutages = study.SplittingOutages,
            Scenarios = study.Scenarios,
            Objective = study.Objective,
            RiskWeight = study.RiskWeight,
            TailShare = study.TailShare,
            ScenariosKnownFrom = study.ScenariosKnownFrom,
            SurplusShare = study.SurplusShare,
            MarketOrder = study.MarketOrder,
            Buses = study.Buses,
            Lines = study.Lines,
            Candidates = study.Candidates,
            Participants = study.Participants,
            Storage = study.Storage,
            Periods = study.Periods,
            Feeders = study.Feeders,
            FeederLines = study.FeederLines,
            FeederNodes = study.FeederNodes,
            LocalParticipants = study.LocalParticipants,
        };

    private static bool Knows(Line line) =>
        line
        == new Line(line.Name, line.FromBus, line.ToBus, line.ReactancePu, line.CapacityMw)
        {
            Kind = line.Kind,
            PhaseShiftDeg = line.PhaseShiftDeg,
            FirstYear = line.FirstYear,
            LastYear = line.LastYear,
            RatingProfile = line.RatingProfile,
            Contingency = line.Contingency,
            EmergencyFactor = line.EmergencyFactor,
            MinFlowMw = line.MinFlowMw,
            Efficiency = line.Efficiency,
            MinAngleDeg = line.MinAngleDeg,
            MaxAngleDeg = line.MaxAngleDeg,
            ResistancePu = line.ResistancePu,
            BaseKv = line.BaseKv,
            LengthKm = line.LengthKm,
        };

    private static bool Knows(Participant bidder) =>
        bidder == WithBidOf(bidder, new Participant(bidder.Name, bidder.Bus, bidder.Kind, bidder.Price, bidder.MaxMw));

    private static bool Knows(LocalParticipant bidder) =>
        bidder
        == WithBidOf(
            bidder,
            new LocalParticipant(bidder.Name, bidder.Feeder, bidder.Node, bidder.Kind, bidder.Price, bidder.MaxMw)
            {
                MinMvar = bidder.MinMvar,
                MaxMvar = bidder.MaxMvar,
                RevisedPrice = bidder.RevisedPrice,
                RevisedMaxMw = bidder.RevisedMaxMw,
            }
        );

    private static Bidder WithBidOf(Bidder bidder, Bidder copy) =>
        copy with
        {
            MinMw = bidder.MinMw,
            Group = bidder.Group,
            Profile = bidder.Profile,
            PriceProfile = bidder.PriceProfile,
            FirstYear = bidder.FirstYear,
            LastYear = bidder.LastYear,
            Co2TPerMwh = bidder.Co2TPerMwh,
        };

    private static bool Knows(Feeder feeder) =>
        feeder
        == new Feeder(feeder.Name, feeder.Bus, feeder.Network, feeder.BaseKv, feeder.RootNode)
        {
            MinVoltage = feeder.MinVoltage,
            MaxVoltage = feeder.MaxVoltage,
            RootVoltage = feeder.RootVoltage,
            ImportLimitMw = feeder.ImportLimitMw,
            ExportLimitMw = feeder.ExportLimitMw,
            Count = feeder.Count,
        };

    private static bool Knows(Store store) =>
        store
        == new Store(store.Name, store.Bus, store.PowerMw, store.DurationH)
        {
            ChargeEfficiency = store.ChargeEfficiency,
            DischargeEfficiency = store.DischargeEfficiency,
            Price = store.Price,
            InflowMw = store.InflowMw,
            Profile = store.Profile,
            CanCharge = store.CanCharge,
            FirstYear = store.FirstYear,
            LastYear = store.LastYear,
        };

    private static bool Knows(Period period) =>
        period
        == new Period(period.Name, period.Hours)
        {
            Profiles = period.Profiles,
            Cycle = period.Cycle,
            DurationH = period.DurationH,
        };
}
