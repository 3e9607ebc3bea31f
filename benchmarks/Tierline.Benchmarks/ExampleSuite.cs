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

    /// <summary>Earlier releases read only that format, which the paper's studies fit.</summary>
    private Study InFirstFormat(string name) => StudyFolder.Load(bench.Example(name)) with { Format = 1 };

    private void Paper()
    {
        foreach (string name in PapersSystems)
            bench.PlanBesideRelease(name, 11, bench.Saved(InFirstFormat(name)));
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
        Study garver = InFirstFormat("t6d33");
        Study basis = ScaledStudies.WithPeriods(garver, 8);
        void Plan(string work, Study study) => bench.PlanBesideRelease(work, 3, bench.Saved(study));
        Plan("t6d33 with 8 periods", basis);
        Plan("Ten times the periods", ScaledStudies.WithPeriods(garver, 80));
        Plan("Ten times the feeders", ScaledStudies.WithFeedersTimes(basis, 10));
        Plan("Ten times the feeder nodes", ScaledStudies.WithNodesTimes(basis, 10));

        foreach (int periods in (int[])[876, 8760])
        {
            string study = bench.Saved(ScaledStudies.WithPeriods(garver with { Years = 1 }, periods));
            bench.BesideRelease($"evaluate, t6d33, {periods} periods", 1, "evaluate", study, "--plan", bench.NoPlan());
        }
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
