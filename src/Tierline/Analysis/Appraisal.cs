using Tierline.Markets.Wholesale;
using Tierline.Planning;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>
/// Values each candidate on its own: taken out of the plan (TOOT), and put into the existing grid (PINT).
/// </summary>
internal static class Appraisal
{
    /// <summary>Null if it was stopped. A candidate that cannot be built inside the horizon is left out.</summary>
    public static List<LineAppraisal>? OfEachLine(MarketValues values, ExpansionPlan plan, CancellationToken stop)
    {
        IndexedStudy study = values.Study;
        ExpansionPlan nothing = ExpansionPlan.Nothing(study);
        double? Benefit(ExpansionPlan with, ExpansionPlan without) =>
            values.Of(with) + with.PresentCost - (values.Of(without) + without.PresentCost);

        List<LineAppraisal> appraisals = [];
        foreach (
            (int c, IndexedCandidate candidate) in study
                .Candidates.Index()
                .Where(row => row.Item.FirstYear <= study.Years)
        )
        {
            bool isBuilt = plan.Choices[c].IsBuilt;
            Choice choice = isBuilt ? plan.Choices[c] : BestAlone(values, c, stop);
            if (stop.IsCancellationRequested)
                return null;
            ExpansionPlan alone = nothing.With(c, choice);
            appraisals.Add(
                new LineAppraisal(
                    candidate.Source.Line,
                    isBuilt,
                    choice.Year,
                    choice.SizeMw,
                    alone.PresentCost,
                    isBuilt ? Benefit(plan, plan.With(c, default)) : null,
                    Benefit(alone, nothing)
                )
            );
        }
        return appraisals;
    }

    /// <summary>The year and size with the highest net benefit when nothing else is built.</summary>
    private static Choice BestAlone(MarketValues values, int c, CancellationToken stop)
    {
        IndexedStudy study = values.Study;
        IndexedCandidate candidate = study.Candidates[c];
        int[] years = [.. Enumerable.Range(candidate.FirstYear, study.Years - candidate.FirstYear + 1)];
        ExpansionPlan Alone(int year, double size) => ExpansionPlan.Nothing(study).With(c, new Choice(year, size));
        double?[] Worth(double size) =>
            Array.ConvertAll(
                values.Of([.. years.Select(year => (year, GridState.Of(Alone(year, size).AddedMw(year))))]),
                year => year?.PresentValue
            );

        double?[] largest = Worth(candidate.Sizes[^1]);
        (Choice Choice, double Value) best = (
            new Choice(candidate.FirstYear, candidate.Sizes[0]),
            double.NegativeInfinity
        );
        foreach (double size in candidate.Sizes.TakeWhile(_ => !stop.IsCancellationRequested))
        {
            double?[] worth = Worth(size);
            foreach (int year in years)
            {
                if (values.Of(Alone(year, size)) is { } value && value > best.Value)
                    best = (new Choice(year, size), value);
            }
            // Once it is worth what the largest size is, the line no longer binds, and a larger one only costs more.
            if (worth.Zip(largest).All(pair => pair is ({ } a, { } b) && Math.Abs(a - b) <= 1e-12 * Math.Abs(b)))
                break;
        }
        return best.Choice;
    }
}
