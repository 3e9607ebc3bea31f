using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>The benchmarks of the search on large studies: new circuits, long horizons, threads and ranks.</summary>
internal sealed class ScaleSuite(Bench bench)
{
    private static readonly string[] Provable = ["rts-gmlc", "ieee118-circuits", "t118d33-circuits", "ieee118-decade"];
    private static readonly string[] SecureGap = ["--gap", "0.001", "--no-appraisal"];

    public IEnumerable<Benchmark> All =>
        [
            new("scale", () => Array.ForEach(Provable, name => bench.PlanBesideRelease(name, 3, bench.Scale(name)))),
            new("milp", () => Array.ForEach(Provable, name => bench.BesideMilp(name, bench.Scale(name)))),
            new("classic", Classic),
            new("pegase", Pegase),
            new("pegase-circuits", () => Alone("pegase1354-circuits", "--planner", "central", "--gap", "0.01")),
            new("colombia", () => Alone("colombia-93")),
            new("years", Years),
            new("threads", Threads),
            new("ranks", Ranks),
            new("report", Report),
        ];

    private void Alone(string name, params string[] options) =>
        bench.Table.Add($"{name} {string.Join(' ', options)}", bench.Plan(1, bench.Scale(name), options));

    private void Pegase()
    {
        string study = bench.Scale("pegase1354");
        bench.PlanBesideRelease("pegase1354, central, to 1%", 1, study, "--planner", "central", "--gap", "0.01");
        bench.PlanBesideRelease("pegase1354 to 0.1%", 1, study, "--gap", "0.001");
    }

    private void Classic()
    {
        string folder = Path.Combine(bench.Data!, "cases", "classic");
        foreach (string study in Directory.GetDirectories(folder).Order(StringComparer.Ordinal))
        {
            Timing search = bench.Plan(1, study);
            bench.Table.Add(Path.GetFileName(study), search, "MILP on HiGHS", bench.Plan(1, study, "--method", "milp"));
            if (bench.ReleasedProgram is not null)
                bench.PlanBesideRelease(Path.GetFileName(study), 3, study);
        }
    }

    private void Years()
    {
        Study study = StudyFolder.Load(bench.Scale("ieee118-circuits"));
        Timing plain = bench.Plan(1, bench.Saved(study));
        Timing longer = bench.Plan(1, bench.Saved(ScaledStudies.WithYearsTimes(study, 10)));
        bench.Table.Add("ieee118-circuits", plain, "Ten times the years", longer);
    }

    private void Threads()
    {
        foreach (string name in Provable)
        {
            Timing On(string threads) => bench.Plan(3, bench.Scale(name), "--threads", threads);
            bench.Table.Add($"{name}, two threads", On("2"), "One thread", On("1"));
        }
    }

    private void Ranks()
    {
        string[] plan = ["plan", bench.Scale("rts-gmlc-secure"), .. SecureGap, "--threads"];
        Timing one = bench.Tierline.Time(1, [.. plan, "1"]);
        bench.Table.Add("rts-gmlc-secure, two threads", bench.Tierline.Time(1, [.. plan, "2"]), "One thread", one);
        Command onTwo = bench.Tierline with { Launcher = ["mpiexec.mpich", "-bind-to", "hwthread", "-n", "2"] };
        bench.Table.Add("rts-gmlc-secure, two ranks", onTwo.Time(1, [.. plan, "1", "--mpi"]), "One process", one);
    }

    private void Report()
    {
        string study = bench.Scale("rts-gmlc");
        Timing whole = (bench.Tierline with { WithReport = true }).Time(3, "plan", study);
        bench.Table.Add(
            "rts-gmlc, no appraisal",
            bench.Plan(3, study, "--no-appraisal"),
            "With it and the report",
            whole
        );
    }
}
