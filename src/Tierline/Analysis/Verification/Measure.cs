using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>An indicator by its name in the results. Its subject is a line, or empty for the whole system.</summary>
internal readonly record struct Measure(string Name, string Subject = "")
{
    public static Measure Co2 => new("co2");

    public static Measure Curtailment => new("curtailment");

    public static Measure EnergyNotServed => new("energy_not_served");

    public static Measure TransmissionLosses => new("transmission_losses");

    public static Measure GenerationCost => new("generation_cost");

    public static Measure ConsumerPayments => new("consumer_payments");

    public static Measure CongestedHours => new("congested_hours");

    public bool IsMoney => this == GenerationCost || this == ConsumerPayments;

    /// <summary>Those of the whole system.</summary>
    public static Measure[] OfTheSystem =>
        [Co2, Curtailment, EnergyNotServed, TransmissionLosses, GenerationCost, ConsumerPayments, CongestedHours];

    public static bool IsRenewable(Bidder bidder) =>
        bidder is { Kind: ParticipantKind.Generator, Profile: not null, Co2TPerMwh: 0 };

    /// <summary>Where a study lacks the data, the figure is empty and not zero.</summary>
    public bool IsKnownIn(Study study)
    {
        if (this == Co2)
            return study.Bidders.Any(bidder => bidder.Co2TPerMwh != 0);
        if (this == Curtailment)
            return study.Bidders.Any(IsRenewable);
        return this != TransmissionLosses || study.Lines.Any(line => line.ResistancePu is not null);
    }
}
