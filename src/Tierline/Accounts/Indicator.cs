namespace Tierline.Accounts;

/// <summary>What an <see cref="Indicator"/> measures. All come from the wholesale market's dispatch.</summary>
public enum IndicatorKind
{
    /// <summary>What generators emit, in tonnes.</summary>
    Co2,

    /// <summary>The unused MWh of the generators that follow a profile and emit nothing.</summary>
    Curtailment,

    /// <summary>The MWh of fixed demand that are shed.</summary>
    EnergyNotServed,

    /// <summary>The MWh that the flows would lose in the lines' resistance, and those that links do lose.</summary>
    TransmissionLosses,

    /// <summary>The cost of the accepted offers.</summary>
    GenerationCost,

    /// <summary>What all demand pays at nodal prices, before any fee.</summary>
    ConsumerPayments,

    /// <summary>The hours in which a line's limit has a price, before or after an outage.</summary>
    CongestedHours,

    /// <summary>The plan's discounted benefit before investment, over its discounted cost.</summary>
    BenefitCostRatio,
}

/// <summary>
/// A figure of a cost-benefit analysis, with the plan and with nothing built. With scenarios, a mean.
/// </summary>
/// <param name="Year">
/// From 1. Null for the whole horizon, where money is discounted and the rest is a plain sum.
/// </param>
/// <param name="Kind">What is measured.</param>
/// <param name="Subject">A line, for its congested hours. Empty for the whole system.</param>
/// <param name="Unit">Such as t, MWh, h or the study's currency.</param>
/// <param name="WithPlan">Null if the study lacks the data.</param>
/// <param name="WithNothing">Null also where building nothing is infeasible.</param>
public sealed record Indicator(
    int? Year,
    IndicatorKind Kind,
    string Subject,
    string Unit,
    double? WithPlan,
    double? WithNothing
)
{
    /// <summary>What the plan adds.</summary>
    public double? Change => WithPlan - WithNothing;

    /// <summary>Why a figure is null or incomplete. Usually empty.</summary>
    public string Note { get; init; } = "";
}
