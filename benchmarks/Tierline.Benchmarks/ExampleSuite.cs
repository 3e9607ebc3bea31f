using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>The benchmarks on the project's own examples.</summary>
internal sealed class ExampleSuite(Bench bench)
{
    private static readonly string[] PapersSystems = ["t2d33", "t6d33", "t118d33"];

    public IEnumerable<Benchmark> All =>
        new Benchmark[]
        {
            new("paper", Paper),
            new("designs", Designs),
            new("region", () => bench.Table.Add("region", bench.Plan(3, bench.Example("region")))),
            new("cones", () => ConeBenchmark.Run(bench.Repository, bench.Scratch, bench.Table)),
            new("experiments", Experiments),
            new("growth", Growth),
            new("misocp", Misocp),
            new("start-up", StartUp),
            new("feeders", () => FeederSurvey.Run(1000, bench.Scratch)),
        }.Select(benchmark => benchmark with { NeedsData = false });

    private void Paper()
    {
        // Earlier releases read only format 1, which these studies fit.
        foreach (string name in PapersSystems)
            bench.BesideRelease(name, 11, bench.Saved(StudyFolder.Load(bench.Example(name)) with { Format = 1 }));
    }

    private void Designs()
    {
        foreach (string name in PapersSystems)
        {
            Timing With(params string[] options) =>
                bench.Plan(3, bench.Example(name), ["--set", "format=2", .. options]);
            Timing usual = With();
            bench.Table.Add(name, usual, "A pure merchant", With("--set", "surplus_share=0"));
            bench.Table.Add(name, usual, "Local markets first", With("--set", "market_order=local-first"));
        }
    }

    private void Experiments() =>
        bench.Table.Add("Every experiment", bench.Tierline.Time(1, "experiments", bench.Example("experiments")));

    private void Misocp()
    {
        foreach (string name in PapersSystems)
        {
            Timing search = bench.Plan(11, bench.Example(name));
            bench.Table.Add(name, search, "MISOCP on SCIP", bench.Plan(1, bench.Example(name), "--method", "misocp"));
        }
    }

    private void Growth()
    {
        const string work = "t6d33 with 8 periods";
        Study garver = StudyFolder.Load(bench.Example("t6d33"));
        Study basis = ScaledStudies.WithPeriods(garver, 8);
        Timing Plan(Study study) => bench.Plan(3, bench.Saved(study));
        Timing plain = Plan(basis);
        bench.Table.Add(work, plain, "Ten times the periods", Plan(ScaledStudies.WithPeriods(garver, 80)));
        bench.Table.Add(work, plain, "Ten times the feeders", Plan(ScaledStudies.WithFeedersTimes(basis, 10)));
        bench.Table.Add(work, plain, "Ten times the feeder nodes", Plan(ScaledStudies.WithNodesTimes(basis, 10)));

        Timing Evaluate(int periods)
        {
            string study = bench.Saved(ScaledStudies.WithPeriods(garver with { Years = 1 }, periods));
            return bench.Tierline.Time(1, "evaluate", study, "--plan", bench.NoPlan());
        }
        bench.Table.Add("evaluate, t6d33, 876 periods", Evaluate(876), "8,760 periods", Evaluate(8760));
    }

    private void StartUp()
    {
        var readyToRun = Command.Publish(bench.Repository, bench.Scratch, "ready-to-run", "-p:PublishAot=false");
        foreach (string name in PapersSystems)
        {
            Timing native = bench.Plan(11, bench.Example(name));
            bench.Table.Add(name, native, "ReadyToRun", readyToRun.Time(11, "plan", bench.Example(name)));
        }
    }
}
