namespace Tierline.Studies.Indexed;

/// <summary>A candidate with its line's position, and what it costs in each year.</summary>
internal sealed class IndexedCandidate
{
    private readonly double yearlyShare;
    private readonly double[] presentShare;

    public IndexedCandidate(Candidate source, int line, Study study)
    {
        (Source, Line) = (source, line);
        Sizes = [.. source.SizesMw.Distinct().Order()];
        FirstYear = Math.Min(Math.Max(2, source.EarliestYear), study.Years + 1);
        yearlyShare =
            1 / Enumerable.Range(0, source.LifetimeYears ?? 1).Sum(age => Math.Pow(1 + study.DiscountRate, -age));
        presentShare =
        [
            .. Enumerable
                .Range(0, study.Years + 1)
                .Select(built =>
                    Enumerable
                        .Range(1, study.Years)
                        .Sum(year => SharePaid(built, year) * Math.Pow(1 + study.DiscountRate, 1 - year))
                ),
        ];
    }

    public Candidate Source { get; }

    public int Line { get; }

    /// <summary>In rising order.</summary>
    public double[] Sizes { get; }

    /// <summary>The first year in which it may be built; one past the horizon if there is none.</summary>
    public int FirstYear { get; }

    /// <summary>The whole cost, before spreading or discounting.</summary>
    public double Cost(double sizeMw) => Source.FixedCost + (Source.CostPerMw * sizeMw);

    /// <summary>The share of the cost that is paid in a year.</summary>
    public double SharePaid(int builtYear, int year) =>
        year >= builtYear && year < builtYear + (Source.LifetimeYears ?? 1) ? yearlyShare : 0;

    /// <summary>The present value of the payments inside the horizon, per unit of cost.</summary>
    public double PresentShare(int builtYear) => presentShare[builtYear];
}
