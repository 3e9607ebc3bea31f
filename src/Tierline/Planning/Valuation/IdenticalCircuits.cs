using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>
/// Candidates that differ in nothing but their names can swap places, so only plans that build them in order need be
/// searched.
/// </summary>
internal static class IdenticalCircuits
{
    /// <summary>Pairs of which the first may be required to be built no later than the second.</summary>
    public static IEnumerable<(int First, int Second)> InOrder(IndexedStudy study) =>
        Enumerable
            .Range(0, study.Candidates.Length)
            .GroupBy(c =>
            {
                (IndexedCandidate candidate, IndexedLine line) = (
                    study.Candidates[c],
                    study.Lines[study.Candidates[c].Line]
                );
                return (
                    (
                        Math.Min(line.From, line.To),
                        Math.Max(line.From, line.To),
                        line.IsAc,
                        line.Source.ReactancePu,
                        line.ShiftRad * Math.Sign(line.To - line.From),
                        line.ExistingMw
                    ),
                    (
                        string.Join(' ', candidate.Sizes),
                        candidate.Source.FixedCost,
                        candidate.Source.CostPerMw,
                        candidate.FirstYear,
                        candidate.Source.LifetimeYears
                    )
                );
            })
            .SelectMany(twins => twins.Zip(twins.Skip(1)));
}
