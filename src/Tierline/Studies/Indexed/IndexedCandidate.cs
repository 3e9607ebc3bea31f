namespace Tierline.Studies.Indexed;

/// <summary>An amount of money for a candidate: one part for building it at all, and one for each MW.</summary>
internal readonly record struct Outlay(double Fixed, double PerMw)
{
    /// <summary>Nothing if it is not built.</summary>
    public double At(double sizeMw) => sizeMw > 0 ? Fixed + (PerMw * sizeMw) : 0;

    public static Outlay operator +(Outlay a, Outlay b) => new(a.Fixed + b.Fixed, a.PerMw + b.PerMw);

    public static Outlay operator -(Outlay a, Outlay b) => new(a.Fixed - b.Fixed, a.PerMw - b.PerMw);

    public static Outlay operator *(double factor, Outlay a) => new(factor * a.Fixed, factor * a.PerMw);
}

/// <summary>A decision: whether, when and how large to build a candidate, and what each choice costs.</summary>
internal sealed class IndexedCandidate
{
    private readonly double annuityShare;
    private readonly Dictionary<int, Outlay> presentCosts;

    public IndexedCandidate(Candidate source, Study study, Timeline timeline, bool onlyRelaxes)
    {
        Source = source;
        OnlyRelaxes = onlyRelaxes;
        Sizes = [.. source.SizesMw.Distinct().Order()];
        int earliest = study.YearOf(source.EarliestYear);
        int latest = study.YearOf(source.LatestYear ?? study.Years);
        BuildYears = Array.FindAll(timeline.PlanYears, year => earliest <= year && year <= latest);

        double costScale = study.CostScale.GetValueOrDefault(source.Kind, 1);
        Capital = costScale * new Outlay(source.FixedCost, source.CostPerMw);
        Upkeep = costScale * source.YearlyCost;
        annuityShare = 1 / Enumerable.Range(1, source.LifetimeYears ?? 1).Sum(timeline.Discount);

        Outlay PresentCostFrom(int builtYear) =>
            Enumerable
                .Range(builtYear, study.Years + 1 - builtYear)
                .Aggregate(default(Outlay), (sum, year) => sum + (timeline.Discount(year) * Payment(builtYear, year)));
        presentCosts = timeline.PlanYears.ToDictionary(year => year, PresentCostFrom);
    }

    public Candidate Source { get; }

    public string Name => Source.Asset;

    /// <summary>Whether more of it can only widen the market's choices. A new circuit can also narrow them.</summary>
    public bool OnlyRelaxes { get; }

    /// <summary>In rising order.</summary>
    public double[] Sizes { get; }

    /// <summary>The modelled years in which it may be built, in rising order. There may be none.</summary>
    public int[] BuildYears { get; }

    public bool CanBeBuilt => BuildYears.Length > 0;

    /// <summary>The whole cost, before spreading or discounting, and without upkeep.</summary>
    public Outlay Capital { get; }

    /// <summary>Paid in every year from the one it is built in.</summary>
    public double Upkeep { get; }

    public double Cost(double sizeMw) => Capital.At(sizeMw);

    /// <summary>What is paid in a year: its share of the capital, and upkeep.</summary>
    public Outlay Payment(int builtYear, int year)
    {
        if (year < builtYear)
            return default;
        bool isPayingOff = year < builtYear + (Source.LifetimeYears ?? 1);
        return ((isPayingOff ? annuityShare : 0) * Capital) + new Outlay(Upkeep, 0);
    }

    /// <summary>The present value of the payments inside the horizon.</summary>
    public Outlay PresentCost(int builtYear) => presentCosts[builtYear];
}
