using Tierline.Analysis.Verification;
using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Tests.Support;

namespace Tierline.Benchmarks;

/// <summary>
/// Clears many random feeders, checks each result with <c>verify</c>, and counts how the solves ended.
/// </summary>
internal static class FeederSurvey
{
    public static void Run(int feeders, string scratch)
    {
        List<string>[] endings = new Workers(Environment.ProcessorCount).Map([.. Enumerable.Range(1, feeders)], seed =>
            Endings(seed, Path.Combine(scratch, $"feeder-{seed}"))
        );
        foreach (
            IGrouping<string, int> ending in endings
                .SelectMany((all, index) => all.Select(name => (name, Seed: index + 1)))
                .GroupBy(row => row.name, row => row.Seed)
                .OrderByDescending(group => group.Count())
        )
            Console.WriteLine(
                $"  {ending.Count(), 6}  {ending.Key}{(ending.Count() <= 20 ? $" (seeds {string.Join(", ", ending.Distinct())})" : "")}"
            );
    }

    private static List<string> Endings(int seed, string folder)
    {
        try
        {
            PlanResult result = Planner.Evaluate(
                RandomFeeder.Draw(seed),
                [],
                new PlanOptions { Threads = 1, Appraise = false }
            );
            result.Save(folder, withReport: false);
            Audit audit = Verifier.Verify(folder, null);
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
