using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// The years in which an asset is there, as a study types them, and the stages that fall within them.
/// </summary>
internal sealed record Life(int? FirstYear, int? LastYear, ImmutableArray<int> Stages);

/// <summary>
/// The study's years, from the investment periods. Nothing is built in a study's first year, so a network that builds
/// in its first stage, or has only one, gets a year before it with the same markets.
/// </summary>
internal sealed class Horizon
{
    /// <summary>
    /// What an asset without an end to its life is paid over. It changes no payment within the horizon.
    /// </summary>
    private const int UsualLifetimeYears = 40;

    /// <summary>Objective weights are often typed to three or four digits.</summary>
    private const double SameWeight = 1e-3;

    private readonly PypsaContext context;

    /// <summary>The label of each stage's first year, and last that of the year after the horizon.</summary>
    private readonly int[] starts;

    private readonly int leadYears;

    /// <param name="context">The network.</param>
    /// <param name="extendable">The assets that may be built.</param>
    public Horizon(PypsaContext context, IEnumerable<Asset> extendable)
    {
        this.context = context;
        ImmutableArray<int> stages = context.Snapshots.StageYears;
        Dictionary<int, Row> weights = Snapshots.InvestmentPeriods(context.Network, context.Log);
        starts = stages.IsEmpty ? [0, 1] : [.. stages, stages[^1] + LastStageYears(weights)];
        leadYears = extendable.Any(asset => LifeOf(asset)?.Stages[0] == 0) ? 1 : 0;
        if (!stages.IsEmpty)
        {
            DiscountRate = FitDiscountRate([
                .. stages.Select(year => weights.GetValueOrDefault(year)?.Number("objective", 1) ?? 1),
            ]);
        }
    }

    public double DiscountRate { get; }

    private int StageCount => starts.Length - 1;

    private bool HasStages => !context.Snapshots.StageYears.IsEmpty;

    private bool IsCalendar => starts[0] - leadYears > Limits.Years;

    public Study ApplyTo(Study study)
    {
        context.Notes.ChangedIf(
            leadYears > 0,
            "the horizon, which starts with an extra year of the same markets, since nothing is built in year 1"
        );
        int years = starts[^1] - starts[0] + leadYears;
        ImmutableArray<int> modelled =
        [
            .. starts.SkipLast(1).Select(Typed).Prepend(Typed(starts[0] - leadYears)).Distinct(),
        ];
        return study with
        {
            Years = years,
            BaseYear = IsCalendar ? starts[0] - leadYears : null,
            ModelledYears = modelled.Length == years ? [] : modelled,
            DiscountRate = DiscountRate,
        };
    }

    /// <summary>
    /// PyPSA's rule: from the build year for its lifetime, but always where there are no investment periods. Null if it
    /// is there in none of them.
    /// </summary>
    public Life? LifeOf(Asset asset)
    {
        if (!HasStages || asset.Component == "loads")
            return new Life(null, null, [.. Enumerable.Range(0, StageCount)]);
        int built = asset.Year("build_year");
        double retired = built + asset.Limit("lifetime", double.PositiveInfinity);
        ImmutableArray<int> stages =
        [
            .. Enumerable.Range(0, StageCount).Where(stage => built <= starts[stage] && starts[stage] < retired),
        ];
        if (stages.IsEmpty)
            return null;
        bool outlastsAnyStudy = retired >= starts[0] + Limits.Years - 1;
        return new Life(
            built > starts[0] ? Typed(built) : null,
            outlastsAnyStudy ? null : Typed((int)Math.Ceiling(retired) - 1),
            stages
        );
    }

    public int FirstYearOf(int stage) => Typed(starts[stage]);

    public string LabelOf(int stage) => $"{starts[stage]}";

    /// <summary>
    /// A candidate that is built when PyPSA would build it, and then pays the same in each year that it is there.
    /// </summary>
    public Candidate WithTiming(Candidate candidate, Asset asset, Life life, double yearlyCostPerMw)
    {
        int yearsThere = starts[life.Stages[^1] + 1] - starts[life.Stages[0]];
        double lifetime = asset.Limit("lifetime", double.PositiveInfinity);
        int wholeLife = lifetime is >= 1 and <= Limits.Years ? (int)Math.Round(lifetime) : UsualLifetimeYears;
        int payments = life.Stages[^1] == StageCount - 1 ? Math.Max(yearsThere, wholeLife) : yearsThere;
        return candidate with
        {
            CostPerMw = CostCurve.Tidy(yearlyCostPerMw * PresentValue(DiscountRate, 0, payments)),
            LifetimeYears = payments,
            EarliestYear = FirstYearOf(life.Stages[0]),
            LatestYear = HasStages ? FirstYearOf(life.Stages[0]) : null,
        };
    }

    /// <summary>Of 1 a year, for some years from a first one that is counted from 0.</summary>
    private static double PresentValue(double rate, int first, int years) =>
        Enumerable.Range(first, years).Sum(year => Math.Pow(1 + rate, -year));

    private int Typed(int label) => IsCalendar ? label : label - starts[0] + leadYears + 1;

    /// <summary>
    /// Its <c>years</c> weight, unless those were left at 1 and so say nothing; then as long as the one before.
    /// </summary>
    private int LastStageYears(Dictionary<int, Row> weights)
    {
        ImmutableArray<int> stages = context.Snapshots.StageYears;
        double[] years = [.. stages.Select(year => weights.GetValueOrDefault(year)?.Number("years", 1) ?? 1)];
        if (stages.Length > 1 && Array.TrueForAll(years, weight => weight == 1))
            return stages[^1] - stages[^2];
        return (int)Math.Clamp(Math.Round(years[^1]), 1, Limits.Years);
    }

    /// <summary>The rate at which the last stage weighs against the first as it does in PyPSA's objective.</summary>
    private double FitDiscountRate(double[] objective)
    {
        const int halvings = 50;
        const int decimals = 6;
        double Weight(double rate, int stage) =>
            PresentValue(rate, starts[stage] - starts[0], starts[stage + 1] - starts[stage]);

        double low = 0;
        double high = StageCount > 1 && objective.Min() > 0 ? 1 : 0;
        for (int step = 0; step < halvings; step++)
        {
            double middle = (low + high) / 2;
            if (Weight(middle, StageCount - 1) / Weight(middle, 0) > objective[^1] / objective[0])
                low = middle;
            else
                high = middle;
        }
        double fitted = Math.Round(low, decimals);
        context.Notes.Changed(
            "objective weights of investment periods, replaced by the years that each lasts at a discount rate of "
                + $"{Wording.Number(fitted)}, so that totals differ from PyPSA's",
            objective.Where((weight, stage) => Math.Abs(weight - Weight(fitted, stage)) > SameWeight * weight).Count()
        );
        return fitted;
    }
}
