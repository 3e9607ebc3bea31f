using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>
/// Values each candidate on its own: taken out of the plan (TOOT), and put into the existing grid (PINT). With
/// scenarios every figure is a mean, and a row's year and size are those of the likeliest scenario that builds it.
/// </summary>
internal sealed class Appraisal(MarketValues values, Strategy plan)
{
    /// <summary>Values this close, relatively, are the same clearing.</summary>
    private const double Rounding = 1e-12;

    private readonly IndexedStudy study = values.Study;
    private readonly Strategy nothing = Strategy.Nothing(values.Study);

    private bool KnowsCo2 => Footprint.KnowsCo2(study) && !Unseen.Any(bidder => bidder.Source.Co2TPerMwh != 0);

    private bool KnowsCurtailment => Footprint.KnowsCurtailment(study) && !Unseen.Any(Footprint.IsRenewable);

    /// <summary>Where feeders bid curves, a valuation does not learn what their own bidders do.</summary>
    private IEnumerable<IndexedBidder> Unseen =>
        study.Bidders.Where(bidder => study.IsLocalFirst && bidder.Feeder is not null);

    /// <summary>A candidate that cannot be built inside the horizon is left out.</summary>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public List<LineAppraisal> OfEachCandidate() =>
        [.. Enumerable.Range(0, study.Candidates.Length).Where(c => study.Candidates[c].CanBeBuilt).Select(Of)];

    private LineAppraisal Of(int c)
    {
        Choice[] choices = [.. plan.Plans.Select(own => own.Choices[c])];
        int[] building = [.. Enumerable.Range(0, choices.Length).Where(future => choices[future].IsBuilt)];
        bool isBuilt = building.Length > 0;
        Choice choice = isBuilt ? choices[building.MaxBy(future => study.Futures[future].Probability)] : BestAlone(c);
        Strategy alone = isBuilt
            ? new Strategy(study, [.. choices.Select(own => ExpansionPlan.Nothing(study).With(c, own))])
            : nothing.With(c, choice);
        double? takeOut = isBuilt ? Welfare(plan) - Welfare(plan.With(c, default)) : null;
        Footprint? change = isBuilt ? Change(plan.With(c, default), plan) : Change(nothing, alone);
        IndexedCandidate candidate = study.Candidates[c];
        return new LineAppraisal(
            candidate.Name,
            isBuilt,
            choice.Year,
            choice.SizeMw,
            alone.PresentCost,
            takeOut,
            Welfare(alone) - Welfare(nothing)
        )
        {
            Kind = candidate.Source.Kind,
            Co2ChangeT = KnowsCo2 ? change?.Co2T : null,
            CurtailmentChangeMwh = KnowsCurtailment ? change?.CurtailedMwh : null,
        };
    }

    private Footprint? Change(Strategy before, Strategy after)
    {
        if (!KnowsCo2 && !KnowsCurtailment)
            return null;
        Footprint? In(int f) => values.FootprintOf(after.Plans[f], f) - values.FootprintOf(before.Plans[f], f);
        return study.Futures.Select((future, f) => future.Probability * In(f)).Aggregate((sum, part) => sum + part);
    }

    /// <summary>Before investment. Null if it is infeasible in some future.</summary>
    private double? Welfare(Strategy strategy) => NetValue(strategy) + strategy.PresentCost;

    private double? NetValue(Strategy strategy) =>
        study
            .Futures.Select((future, f) => future.Probability * values.Of(strategy.Plans[f], f)?.Amount)
            .Aggregate((sum, part) => sum + part);

    /// <summary>The year and size with the highest net benefit when nothing else is built.</summary>
    private Choice BestAlone(int c)
    {
        IndexedCandidate candidate = study.Candidates[c];
        double? Earliest(double sizeMw) => Welfare(nothing.With(c, new Choice(candidate.BuildYears[0], sizeMw)));
        var best = new Choice(candidate.BuildYears[0], candidate.Sizes[0]);
        double bestValue = double.NegativeInfinity;
        foreach (double sizeMw in candidate.Sizes)
        {
            foreach (Choice choice in candidate.BuildYears.Select(year => new Choice(year, sizeMw)))
            {
                if (NetValue(nothing.With(c, choice)) is { } value && value > bestValue)
                {
                    best = choice;
                    bestValue = value;
                }
            }
            // Once it is worth what the largest size is, it no longer binds, and a larger one only costs more.
            if (
                Earliest(sizeMw) is { } own
                && Earliest(candidate.Sizes[^1]) is { } largest
                && Math.Abs(own - largest) <= Rounding * Math.Abs(largest)
            )
                break;
        }
        return best;
    }
}
