using Tierline.Analysis.Verification;
using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Tests.Support;

namespace Tierline.Benchmarks;

/// <summary>
/// Clears many random feeders, half of them with taps and shunts, checks each result with <c>verify</c>, and counts how
/// the solves ended.
/// </summary>
internal static class FeederSurvey
{
    /// <summary>An ending this rare is shown with its seeds.</summary>
    private const int MostSeedsShown = 20;

    public static void Run(int feeders, string scratch)
    {
        int[] seeds = [.. Enumerable.Range(1, feeders)];
        var workers = new Workers(Environment.ProcessorCount);
        List<string>[] endings = workers.Map(seeds, seed => Endings(seed, Path.Combine(scratch, $"feeder-{seed}")));
        ILookup<string, int> seedsByEnding = seeds
            .Zip(endings)
            .SelectMany(feeder => feeder.Second.Select(ending => (Ending: ending, Seed: feeder.First)))
            .ToLookup(row => row.Ending, row => row.Seed);
        foreach (IGrouping<string, int> ending in seedsByEnding.OrderByDescending(group => group.Count()))
        {
            string which = ending.Count() <= MostSeedsShown ? $" (seeds {string.Join(", ", ending.Distinct())})" : "";
            Console.WriteLine($"  {ending.Count(), 6}  {ending.Key}{which}");
        }
    }

    private static List<string> Endings(int seed, string folder)
    {
        try
        {
            PlanResult result = Planner.Evaluate(
                seed % 2 == 0 ? RandomFeeder.DrawWithTapsAndShunts(seed) : RandomFeeder.Draw(seed),
                [],
                new PlanOptions { Threads = 1, Appraise = false }
            );
            result.Save(folder, withReport: false);
            VerificationResult audit = Verifier.Verify(folder, null);
            Directory.Delete(folder, recursive: true);
            return
            [
                .. result.Exchanges.Select(exchange => $"dispatches {Keywords.Of(exchange.Physics)}"),
                audit.Passed ? "feeders pass verify" : "feeders FAIL verify",
            ];
        }
        catch (InfeasibleStudyException)
        {
            return ["feeders are proved infeasible"];
        }
        catch (InvalidOperationException)
        {
            return ["feeders end in a solver failure"];
        }
    }
}
