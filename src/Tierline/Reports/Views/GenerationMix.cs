using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>What one group generates in each modelled year, in MWh, as a mean over the scenarios.</summary>
internal sealed record GroupEnergy(string Group, double[] WithPlan, double[] WithNothing);

/// <summary>Adds up what each group sells in the wholesale market, with the plan and with nothing built.</summary>
internal sealed class GenerationMix(IndexedStudy study)
{
    private readonly GroupEnergy[] groups = Array.ConvertAll(study.Groups, group => new GroupEnergy(
        group,
        new double[study.Timeline.ModelledYears.Length],
        new double[study.Timeline.ModelledYears.Length]
    ));

    /// <summary>False if some market cannot clear with nothing built.</summary>
    public bool HasBaseline { get; private set; } = true;

    /// <summary>Those that generate at all, the largest first.</summary>
    public IEnumerable<GroupEnergy> Groups =>
        groups
            .Where(group => group.WithPlan.Concat(group.WithNothing).Any(mwh => mwh > Tolerances.NegligibleMw))
            .OrderByDescending(group => group.WithPlan.Sum());

    public void Add(BlockOutcome outcome)
    {
        int year = Array.IndexOf(study.Timeline.ModelledYears, outcome.Block.Year);
        double hours = outcome.Study.Probability * outcome.Study.Hours(outcome.Block);
        WholesaleOutcome? unexpanded = outcome.WithNothingBuilt;
        HasBaseline &= unexpanded is not null;
        for (int k = 0; k < study.Bidders.Length; k++)
        {
            IndexedBidder bidder = study.Bidders[k];
            if (bidder.Side > 0)
                continue;
            groups[bidder.Group].WithPlan[year] += hours * bidder.Count * outcome.Wholesale.ClearedMw[k];
            groups[bidder.Group].WithNothing[year] += hours * bidder.Count * (unexpanded?.ClearedMw[k] ?? 0);
        }
    }
}
