using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>Consecutive cases of one year whose present value is one variable of a relaxation.</summary>
/// <param name="FirstCase">Among the year's.</param>
/// <param name="CaseCount">One or more.</param>
/// <param name="Ceiling">Its value with every candidate at its largest and every new circuit a free link.</param>
/// <param name="Pool">The cuts on it.</param>
internal sealed record CaseGroup(int FirstCase, int CaseCount, double Ceiling, CutPool Pool);

/// <summary>A cut that has just been made, and its group, or none if it is a limit.</summary>
internal readonly record struct FreshCut(Cut Cut, int? Group);

/// <summary>
/// What is known from above of one year of one future: planes over the concave part of the planner's stake. They hold
/// for any prices and objective, so every search of a study shares them. It serves one thread at a time.
/// </summary>
internal sealed class YearCuts
{
    private const int CutsPerPool = 250;

    private readonly Decisions decisions;
    private readonly int groupCount;
    private CaseGroup[]? groups;

    public YearCuts(YearMarket market, Decisions decisions, int groupsWanted)
    {
        Market = market;
        this.decisions = decisions;
        Limits = new CutPool(CutsPerPool, decisions.Dimensions);
        groupCount = Math.Min(groupsWanted, market.Cases.Length);
    }

    public YearMarket Market { get; }

    /// <summary>Where the markets can clear.</summary>
    public CutPool Limits { get; }

    /// <summary>Empty if no state lets the markets clear.</summary>
    public CaseGroup[] Groups => groups ??= FindGroups();

    /// <summary>The cuts that touch at a point: one for each group, or limits where it cannot clear.</summary>
    public List<FreshCut> CutsAt(double[] point, BitSet settled, Floors? floors)
    {
        double[] addedMw = new double[decisions.Count];
        double[] built = new double[decisions.Count];
        for (int c = 0; c < addedMw.Length; c++)
            addedMw[c] = point[c] * decisions[c].Sizes[^1];
        foreach (int c in decisions.Circuits)
            built[c] = point[decisions.FlagOf(c) ?? c];
        RelaxedState state = Market.Relaxed(addedMw, built, settled);
        CaseCut[] cases = Market.Cuts(state, floors);

        List<FreshCut> cuts = [];
        foreach ((int g, CaseGroup group) in Groups.Index())
        {
            int[] members = [.. Enumerable.Range(group.FirstCase, group.CaseCount)];
            int[] failing = Array.FindAll(members, k => cases[k].IsFeasibility);
            cuts.Add(
                failing.Length > 0
                    ? new FreshCut(Combine(cases, failing, state, group: null), null)
                    : new FreshCut(Combine(cases, members, state, group), g)
            );
        }
        return cuts;
    }

    private double Weight(int k) => Market.Stake.SurplusShare * Market.Cases[k].Weight;

    private CaseGroup[] FindGroups()
    {
        double[] largestMw = [.. Enumerable.Range(0, decisions.Count).Select(c => decisions[c].Sizes[^1])];
        RelaxedState freest = Market.Relaxed(
            largestMw,
            new double[decisions.Count],
            new BitSet(decisions.Count, _ => false)
        );
        CaseCut[] cases = Market.Cuts(freest, null);
        if (Array.Exists(cases, cut => cut.IsFeasibility))
            return [];

        CaseGroup GroupOf(int g)
        {
            int first = g * cases.Length / groupCount;
            int count = ((g + 1) * cases.Length / groupCount) - first;
            double ceiling = Enumerable.Range(first, count).Sum(k => Weight(k) * cases[k].Plane.Height);
            return new CaseGroup(first, count, ceiling, new CutPool(CutsPerPool, decisions.Dimensions));
        }
        return [.. Enumerable.Range(0, groupCount).Select(GroupOf)];
    }

    /// <summary>The weighted sum of some cases' planes, which were taken at <paramref name="state"/>.</summary>
    private Cut Combine(CaseCut[] cases, int[] members, RelaxedState state, CaseGroup? group)
    {
        double constant = group is null ? Tolerances.NegligibleMw / 10 : 0;
        double[] slopes = new double[decisions.Dimensions];
        foreach (int k in members)
        {
            SupportingPlane plane = cases[k].Plane;
            double weight = group is null ? 1 : Weight(k);
            double intercept = plane.Height;
            for (int c = 0; c < decisions.Count; c++)
            {
                intercept -= (plane.PerAddedMw[c] * state.AddedMw[c]) + (plane.PerBuilt[c] * state.Built[c]);
                slopes[c] += weight * plane.PerAddedMw[c] * decisions[c].Sizes[^1];
                slopes[decisions.FlagOf(c) ?? c] += weight * plane.PerBuilt[c];
            }
            constant += weight * intercept;
        }

        double[] perFloor = Array.ConvertAll(members, k => Weight(k) * cases[k].PerFloor);
        bool needsFloors = Array.Exists(perFloor, factor => factor > 0);
        if (!needsFloors)
            constant = Clip(constant, slopes, group?.Ceiling ?? 0);
        return new Cut(constant, new RowCoefficients(slopes))
        {
            PerFloor = needsFloors ? new RowCoefficients(perFloor, members[0]) : null,
            Needs = members.Any(k => cases[k].Plane.IsConditional) ? state.Settled : null,
        };
    }

    /// <summary>
    /// Where one step of a coordinate takes the plane from its lowest past the ceiling, a step just to the ceiling
    /// holds for every state too, and is tighter between them. Returns the new constant.
    /// </summary>
    private double Clip(double constant, double[] slopes, double ceiling)
    {
        double room = ceiling - (constant + slopes.Sum(slope => Math.Min(0, slope)));
        for (int j = 0; room > 0 && j < slopes.Length; j++)
        {
            double smallestStep = j < decisions.Count ? decisions.Share(j, 1) : 1;
            if (slopes[j] * smallestStep > room)
            {
                slopes[j] = room / smallestStep;
            }
            else if (slopes[j] < -room && smallestStep == 1)
            {
                constant += slopes[j] + room;
                slopes[j] = -room;
            }
        }
        return constant;
    }
}
