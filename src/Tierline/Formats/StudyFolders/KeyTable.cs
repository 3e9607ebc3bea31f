using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// The keys of <c>study.yaml</c>. The reader, the writer, the JSON Schema and the manual all take them from here.
/// </summary>
internal static class KeyTable
{
    private static readonly Study Defaults = new();

    public static IReadOnlyList<StudyKey> Plain { get; } =
    [
        new(
            new Field("format", null, "2, or 1 for a study that uses nothing marked as format 2."),
            KeyShape.Whole,
            SetFormat,
            study => $"{study.Format}"
        ),
        StudyKey.Text(
            new Field("name", "the folder's name", "A label."),
            study => study.Name,
            (study, value) => study with { Name = value ?? study.Name }
        ),
        StudyKey.Text(
            new Field("currency", "none", "A label for all money."),
            study => study.Currency is "" ? null : study.Currency,
            (study, value) => study with { Currency = value ?? "" }
        ),
        new(
            new Field("years", "1", "The horizon. Year 1 is the base year: nothing is built in it."),
            KeyShape.Whole,
            SetYears,
            study => StudyKeys.Format(study.Years)
        ),
        StudyKey.Number(
            new Field("discount_rate", "0", "Per year, as `0.05` or `5%`."),
            study => study.DiscountRate,
            (study, value) => study with { DiscountRate = value ?? Defaults.DiscountRate },
            KeyShape.Rate
        ),
        StudyKey.Number(
            new Field("value_of_lost_load", "3000", "What fixed demand bids, per MWh."),
            study => study.ValueOfLostLoad,
            (study, value) => study with { ValueOfLostLoad = value ?? Defaults.ValueOfLostLoad }
        ),
        StudyKey.Number(
            new Field(
                "imbalance_penalty",
                "needed with feeders",
                "Per MWh of deviation from a nomination. Unused under `local-first`."
            ),
            study => study.ImbalancePenalty,
            (study, value) => study with { ImbalancePenalty = value }
        ),
        StudyKey.Number(
            new Field("reactive_price", "0", "Per MVArh that a feeder imports. Exports earn it."),
            study => study.ReactivePrice,
            (study, value) => study with { ReactivePrice = value ?? Defaults.ReactivePrice }
        ),
        StudyKey.Number(
            new Field("base_mva", "100", "The base of `reactance_pu`."),
            study => study.BaseMva,
            (study, value) => study with { BaseMva = value ?? Defaults.BaseMva }
        ),
        StudyKey.Keyword(
            new Field(
                "unbuilt_lines",
                "`open`",
                "A line with no capacity is absent (`open`), or holds its ends at one angle as in the paper "
                    + "(`tied`)."
            ),
            study => study.UnbuiltLines,
            (study, value) => study with { UnbuiltLines = value }
        ),
        StudyKey.Keyword(
            new Field(
                "local_physics",
                "`ac`",
                "Feeders obey the AC equations (`ac`), or the paper's cone relaxation (`relaxed`)."
            ),
            study => study.LocalPhysics,
            (study, value) => study with { LocalPhysics = value }
        ),
        StudyKey.Number(
            new Field("max_angle_rad", "none", "A limit on every bus angle. It needs `reference_bus`."),
            study => study.MaxAngleRad,
            (study, value) => study with { MaxAngleRad = value }
        ),
        StudyKey.Text(
            new Field("reference_bus", "none", "The bus at angle 0."),
            study => study.ReferenceBus,
            (study, value) => study with { ReferenceBus = value }
        ),
        new(
            new Field("encoding", "detected", "The code page of files that are not Unicode, such as `windows-1251`."),
            KeyShape.Text,
            SetEncoding,
            _ => null
        ),
        StudyKey.Number(
            new Field(
                "base_year",
                "none",
                "The calendar year of year 1. Any year in the study may then be a calendar year."
            )
            {
                Since = 2,
            },
            study => study.BaseYear,
            (study, value) => study with { BaseYear = (int?)value },
            KeyShape.Whole
        ),
        StudyKey.Numbers(
            new Field(
                "modelled_years",
                "every year",
                "A rising list that starts with year 1. Markets clear and assets are built only in these; "
                    + "any other year repeats the last one before it."
            )
            {
                Since = 2,
            },
            KeyShape.Years,
            study => [.. study.ModelledYears.Select(year => (double)year)],
            (study, values) => study with { ModelledYears = [.. values.Select(year => (int)year)] }
        ),
        StudyKey.Numbers(
            new Field("co2_price", "0", "Per tonne: a number, or a list with one per year.") { Since = 2 },
            KeyShape.ByYear,
            study => study.Co2Price,
            (study, values) => study with { Co2Price = [.. values] }
        ),
        StudyKey.Number(
            new Field(
                "budget",
                "none",
                "The most that a plan's fixed and per-MW costs may add up to, undiscounted, in each scenario."
            )
            {
                Since = 2,
            },
            study => study.Budget,
            (study, value) => study with { Budget = value }
        ),
        StudyKey.Keyword(
            new Field(
                "security",
                "`none`",
                "`n-1` keeps every line within its emergency rating after the loss of any one AC line."
            )
            {
                Since = 2,
            },
            study => study.Security,
            (study, value) => study with { Security = value }
        ),
        StudyKey.Number(
            new Field("emergency_factor", "1", "A line's limit after an outage, as a multiple of its rating.")
            {
                Since = 2,
            },
            study => study.EmergencyFactor,
            (study, value) => study with { EmergencyFactor = value ?? Defaults.EmergencyFactor },
            KeyShape.Rate
        ),
        StudyKey.Keyword(
            new Field(
                "splitting_outages",
                "`skip`",
                "An outage that would split an AC island is left out and listed (`skip`), or enforced so "
                    + "that the line carries nothing (`survive`)."
            )
            {
                Since = 2,
            },
            study => study.SplittingOutages,
            (study, value) => study with { SplittingOutages = value }
        ),
        StudyKey.Keyword(
            new Field(
                "objective",
                "`expected`",
                "How scenarios are weighed: `expected`, `cvar`, `regret` or `weighted-regret`."
            )
            {
                Since = 2,
            },
            study => study.Objective,
            (study, value) => study with { Objective = value }
        ),
        StudyKey.Number(
            new Field("risk_weight", "0.5", "Under `cvar`, the weight of the worst scenarios against the mean.")
            {
                Since = 2,
            },
            study => study.RiskWeight,
            (study, value) => study with { RiskWeight = value ?? Defaults.RiskWeight },
            KeyShape.Rate
        ),
        StudyKey.Number(
            new Field("tail_share", "0.2", "Under `cvar`, the share of probability that counts as worst.")
            {
                Since = 2,
            },
            study => study.TailShare,
            (study, value) => study with { TailShare = value ?? Defaults.TailShare },
            KeyShape.Rate
        ),
        StudyKey.Number(
            new Field("scenarios_known_from", "never", "The year from which each scenario may build differently.")
            {
                Since = 2,
            },
            study => study.ScenariosKnownFrom,
            (study, value) => study with { ScenariosKnownFrom = (int?)value },
            KeyShape.Whole
        ),
        StudyKey.Number(
            new Field(
                "surplus_share",
                "1",
                "The share of the incentive fee that the company receives. At 0 it is a pure merchant."
            )
            {
                Since = 2,
            },
            study => study.SurplusShare,
            (study, value) => study with { SurplusShare = value ?? Defaults.SurplusShare },
            KeyShape.Rate
        ),
        StudyKey.Keyword(
            new Field(
                "market_order",
                "`wholesale-first`",
                "With `local-first`, each local market bids its welfare at every import into the wholesale " + "market."
            )
            {
                Since = 2,
            },
            study => study.MarketOrder,
            (study, value) => study with { MarketOrder = value }
        ),
        StudyKey.Keyword(
            new Field(
                "coordinates",
                "`plane`",
                "With `degrees`, `x` and `y` of `buses.csv` are longitude and latitude."
            )
            {
                Since = 2,
            },
            study => study.Coordinates,
            (study, value) => study with { Coordinates = value }
        ),
    ];

    public static IReadOnlyList<GroupedKey> Grouped { get; } =
    [
        new(
            new Field("growth", "none", "For each group, a yearly rate."),
            KeyShape.Rate,
            (study, group, values) => study with { Growth = GroupedKey.With(study.Growth, group, values) },
            study => GroupedKey.Members(study.Growth)
        ),
        new(
            new Field("scale", "none", "For each group, a factor, or a list with one factor per year."),
            KeyShape.ByYear,
            (study, group, values) => study with { Scale = GroupedKey.With(study.Scale, group, values) },
            study => GroupedKey.Members(study.Scale)
        ),
        new(
            new Field(
                "price_growth",
                "none",
                "For each group, a yearly rate on its prices. Never on the value of lost load."
            )
            {
                Since = 2,
            },
            KeyShape.Rate,
            (study, group, values) => study with { PriceGrowth = GroupedKey.With(study.PriceGrowth, group, values) },
            study => GroupedKey.Members(study.PriceGrowth)
        ),
        new(
            new Field("price_scale", "none", "For each group, a factor on its prices, or a list with one per year.")
            {
                Since = 2,
            },
            KeyShape.ByYear,
            (study, group, values) => study with { PriceScale = GroupedKey.With(study.PriceScale, group, values) },
            study => GroupedKey.Members(study.PriceScale)
        ),
        new(
            new Field(
                "cost_scale",
                "1",
                "A factor on all the costs of candidates, or one each under `line`, `storage` and `generator`."
            )
            {
                Since = 2,
            },
            KeyShape.Rate,
            SetCostScale,
            study => GroupedKey.Members(study.CostScale.ToDictionary(pair => Keywords.Of(pair.Key), pair => pair.Value))
        )
        {
            OwnGroups = Keywords.All<AssetKind>(),
        },
    ];

    private static Parsed<Study> SetFormat(Study study, string text) =>
        StudyKeys.ParseFormat(text) is { } format
            ? new(study with { Format = format })
            : new(study, $"this version reads formats 1 and 2, found {Quote(text)}.");

    private static Parsed<Study> SetYears(Study study, string text)
    {
        (double years, _) = NumberStyle.Alone.Parse(text.Length == 0 ? "1" : text);
        if (!double.IsInteger(years))
            return new(study, $"expected a whole number, found {Quote(text)}.");
        if (years > Limits.Years)
            return new(study, $"expected at most {Limits.Years} years, found {Quote(text)}.");
        return new(study with { Years = (int)Math.Max(years, int.MinValue) });
    }

    private static Parsed<Study> SetEncoding(Study study, string text) =>
        text.Length == 0 || InputFile.FindEncoding(text) is not null
            ? new(study)
            : new(study, $"expected a code page such as windows-1251 or cp932, found {Quote(text)}.");

    private static Study SetCostScale(Study study, string kind, double[] values) =>
        study with
        {
            CostScale = GroupedKey.With(study.CostScale, Keywords.Parse<AssetKind>(kind).Value!.Value, values),
        };
}
