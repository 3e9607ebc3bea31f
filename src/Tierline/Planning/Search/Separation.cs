using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>A year's grid state, and its welfare floors by period if it has any.</summary>
internal sealed record YearQuery(int Year, GridState State, double[]? Floors);

/// <summary>Makes the cuts that touch the groups' values at a point, and remembers recent ones.</summary>
internal sealed class Separation
{
    /// <summary>More groups make each round of cuts tighter, and the master problem slower.</summary>
    private const int GroupsWanted = 48,
        FewestGroupsPerYear = 4;

    private const int MostRemembered = 20_000;

    private readonly MarketValues values;
    private readonly Dictionary<YearQuery, Cut[]> known = [];

    public Separation(MarketValues values)
    {
        this.values = values;
        int periods = values.Study.PeriodCount,
            perYear = Math.Max(FewestGroupsPerYear, GroupsWanted / (values.Study.Years - 1)),
            length = (periods + perYear - 1) / perYear;
        Groups =
        [
            .. values
                .PlanYears.SelectMany(year =>
                    Enumerable.Range(0, periods).Chunk(length).Select(run => (Year: year, Run: run))
                )
                .Select((group, index) => new BlockGroup(index, group.Year, group.Run[0], group.Run.Length)),
        ];
    }

    public BlockGroup[] Groups { get; }

    /// <summary>A cut for each group of these years, which must differ.</summary>
    public List<Cut> CutsAt(IReadOnlyList<YearQuery> queries)
    {
        if (known.Count > MostRemembered)
            known.Clear();
        YearQuery[] missing = [.. queries.Where(query => !known.ContainsKey(query))];
        BlockCut[][] blockCuts = values.ForBlocks(
            Array.ConvertAll(missing, query => query.Year),
            (market, item, period) => market.Cut(missing[item].State, missing[item].Floors?[period])
        );
        foreach ((YearQuery query, BlockCut[] periods) in missing.Zip(blockCuts))
            known[query] =
            [
                .. Groups
                    .Where(group => group.Year == query.Year)
                    .Select(group => Combine(group, query.State, periods)),
            ];
        return [.. queries.SelectMany(query => known[query])];
    }

    private Cut Combine(BlockGroup group, GridState state, BlockCut[] periods)
    {
        IndexedStudy study = values.Study;
        bool isFeasibility = periods
            .Skip(group.FirstPeriod)
            .Take(group.PeriodCount)
            .Any(period => period.IsFeasibility);
        var cut = new Cut(group, study.Candidates.Length, isFeasibility);
        foreach (
            int period in Enumerable
                .Range(group.FirstPeriod, group.PeriodCount)
                .Where(period => periods[period].IsFeasibility == isFeasibility)
        )
            cut.Add(
                period,
                isFeasibility ? 1 : study.Weight(study.BlocksOf(group.Year)[period]),
                periods[period].Plane,
                periods[period].PerFloor,
                state
            );
        return cut;
    }
}
