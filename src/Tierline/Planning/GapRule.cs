using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>How close a bound must come to a plan to prove it, and what gap is then shown.</summary>
internal sealed record GapRule(double WantedGap, double CheapestCost)
{
    public const double DefaultGap = 1e-4;

    /// <summary>The solvers' relative accuracy on the money that changes hands in the markets.</summary>
    private const double RelativePrecision = 1e-10;

    /// <summary>Where every option is free, the gap is taken against this share of the turnover.</summary>
    private const double ShareOfTurnover = 1e-3;

    /// <summary>An error in the objective itself, such as in the plans from which regret is measured.</summary>
    public double Margin { get; init; }

    /// <summary>Whether the gap is taken against the cheapest option alone, whatever the plan costs.</summary>
    public bool IsAbsolute { get; init; }

    /// <summary>A gap of 0 asks for all that the arithmetic allows, and expects it to allow the default.</summary>
    public double ExpectedGap => WantedGap > 0 ? WantedGap : DefaultGap;

    public static GapRule For(IndexedStudy study, double wantedGap)
    {
        IEnumerable<double> costs = study
            .Candidates.Where(c => c.CanBeBuilt)
            .Select(c => c.PresentCost(c.BuildYears[^1]).At(c.Sizes[0]));
        return new GapRule(wantedGap, costs.Where(cost => cost > 0).DefaultIfEmpty(0).Min());
    }

    /// <summary>Differences in present value up to this are solver noise.</summary>
    public double Precision(double turnover) => RelativePrecision * Math.Max(turnover, Math.Max(CheapestCost, 1e-6));

    /// <summary>
    /// What the gap is a share of: the plan's discounted cost, or the cheapest option's if it has none.
    /// </summary>
    public double Base(double presentCost, double turnover)
    {
        if (presentCost > 0 && !IsAbsolute)
            return presentCost;
        return CheapestCost > 0 ? CheapestCost : Math.Max(1, ShareOfTurnover * turnover);
    }
}
