using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>
/// The one future in which each key has its mean over the scenarios, and the periods are the study's own.
/// </summary>
internal static class MeanFuture
{
    public static Study Of(Study study)
    {
        Study[] futures = [.. study.Scenarios.Select(study.In)];
        double Mean(Func<Study, double> figure) =>
            futures.Zip(study.Scenarios, (future, s) => s.Probability * figure(future)).Sum();

        ImmutableArray<double> ByYear(Func<Study, ImmutableArray<double>> list, double fallback)
        {
            double In(Study future, int year) =>
                list(future) switch
                {
                    { IsDefaultOrEmpty: true } => fallback,
                    [double only] => only,
                    var values => values[year],
                };
            return [.. Enumerable.Range(0, study.Years).Select(year => Mean(future => In(future, year)))];
        }

        ImmutableDictionary<string, double> Rates(Func<Study, ImmutableDictionary<string, double>> rates) =>
            futures
                .SelectMany(future => rates(future).Keys)
                .Distinct()
                .ToImmutableDictionary(group => group, group => Mean(future => rates(future).GetValueOrDefault(group)));

        ImmutableDictionary<string, ImmutableArray<double>> Factors(
            Func<Study, ImmutableDictionary<string, ImmutableArray<double>>> factors
        ) =>
            futures
                .SelectMany(future => factors(future).Keys)
                .Distinct()
                .ToImmutableDictionary(
                    group => group,
                    group => ByYear(future => factors(future).GetValueOrDefault(group), 1)
                );

        return study.In(
            new Scenario("mean", 1)
            {
                Growth = Rates(future => future.Growth),
                Scale = Factors(future => future.Scale),
                PriceGrowth = Rates(future => future.PriceGrowth),
                PriceScale = Factors(future => future.PriceScale),
                Co2Price = ByYear(future => future.Co2Price, 0),
                ImbalancePenalty = Mean(future => future.ImbalancePenalty ?? 0),
                ReactivePrice = Mean(future => future.ReactivePrice),
                ValueOfLostLoad = Mean(future => future.ValueOfLostLoad),
            }
        );
    }
}
