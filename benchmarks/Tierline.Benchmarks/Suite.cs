using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>The benchmarks, by name. Each pair runs one after the other on the same machine, at the same gap.</summary>
/// <param name="repository">The checkout.</param>
/// <param name="scratch">A folder to fill.</param>
/// <param name="cases">The folder that holds the <c>classic</c> and <c>scale</c> studies, if they are at hand.</param>
/// <param name="limit">Seconds after which a baseline is stopped.</param>
/// <param name="published">A published <c>tierline</c>, or null to publish one.</param>
internal sealed class Suite(string repository, string scratch, string? cases, string limit, string? published)
{
    private readonly ResultTable table = new();
    private readonly Lazy<Command> command = new(() =>
        published is null ? Command.Publish(repository, scratch, "default") : new Command(published, scratch)
    );

    public IEnumerable<(string Name, bool NeedsCases, Action Run)> Benchmarks =>
        [
            ("paper", false, Paper),
            ("cones", false, () => ConeBenchmark.Run(repository, scratch, table)),
            ("experiments", false, () =>
                table.Add("Every experiment of the paper", Tierline.Time(1, "experiments", Example("experiments")))
            ),
            ("growth", false, Growth),
            ("classic", true, Classic),
            ("threads", true, Threads),
            ("decade", true, Decade),
            ("pegase", true, Pegase),
            ("misocp", false, Misocp),
            ("start-up", false, StartUp),
            ("feeders", false, () => FeederSurvey.Run(1000, scratch)),
        ];

    private Command Tierline => command.Value;

    private string Example(string name) => Path.Combine(repository, "examples", name);

    private string Scale(string name) => Path.Combine(cases!, "scale", name);

    private void Paper()
    {
        foreach (string name in new[] { "t2d33", "t6d33", "t118d33" })
            table.Add(name, Tierline.Time(11, "plan", Example(name)));
    }

    private void Misocp()
    {
        foreach (string name in new[] { "t2d33", "t6d33", "t118d33" })
            table.Add(
                name,
                Tierline.Time(11, "plan", Example(name)),
                "MISOCP on SCIP",
                Tierline.Time(1, "plan", Example(name), "--method", "misocp", "--time-limit", limit)
            );
    }

    private void Classic()
    {
        foreach (
            string study in Directory.GetDirectories(Path.Combine(cases!, "classic")).Order(StringComparer.Ordinal)
        )
            table.Add(Path.GetFileName(study), Tierline.Time(1, "plan", study));
    }

    private void Decade()
    {
        string[] central = ["plan", Scale("ieee118-decade"), "--planner", "central"];
        table.Add("ieee118-decade, company", Tierline.Time(3, "plan", Scale("ieee118-decade")));
        table.Add(
            "ieee118-decade, central planner",
            Tierline.Time(3, central),
            "MILP on HiGHS",
            Tierline.Time(1, [.. central, "--method", "milp", "--time-limit", limit])
        );
    }

    private void Pegase()
    {
        string[] central = ["plan", Scale("pegase1354"), "--planner", "central", "--gap", "0.01"];
        table.Add("pegase1354, central planner, one minute", Tierline.Time(1, [.. central, "--time-limit", "60"]));
        table.Add(
            "pegase1354, central planner, to 1%",
            Tierline.Time(1, [.. central, "--time-limit", limit]),
            "MILP on HiGHS",
            Tierline.Time(1, [.. central, "--method", "milp", "--time-limit", limit])
        );
        table.Add(
            "pegase1354, company, to 1%",
            Tierline.Time(1, "plan", Scale("pegase1354"), "--gap", "0.01", "--time-limit", limit)
        );
    }

    private void Threads()
    {
        foreach ((string name, string gap) in new[] { ("ieee118-decade", "0.0001"), ("pegase1354", "0.1") })
        {
            string[] plan = ["plan", Scale(name), "--gap", gap, "--threads"];
            table.Add(
                $"{name}, company, gap {gap}, two threads",
                Tierline.Time(1, [.. plan, "2"]),
                "One thread",
                Tierline.Time(1, [.. plan, "1"])
            );
        }
    }

    private void Growth()
    {
        string Saved(Study study)
        {
            string folder = Path.Combine(scratch, Path.GetRandomFileName());
            StudyFolder.Save(study, folder);
            return folder;
        }
        Study garver = StudyFolder.Load(Example("t6d33")),
            basis = ScaledStudies.WithPeriods(garver, 8);
        Timing Plan(Study study) => Tierline.Time(3, "plan", Saved(study));
        Timing plain = Plan(basis);
        table.Add("t6d33 with 8 periods", plain, "Ten times the periods", Plan(ScaledStudies.WithPeriods(garver, 80)));
        table.Add(
            "t6d33 with 8 periods",
            plain,
            "Ten times the feeders",
            Plan(ScaledStudies.WithFeedersTimes(basis, 10))
        );
        table.Add(
            "t6d33 with 8 periods",
            plain,
            "Ten times the feeder nodes",
            Plan(ScaledStudies.WithNodesTimes(basis, 10))
        );

        string nothing = Path.Combine(scratch, "nothing.csv");
        File.WriteAllText(nothing, "line,year,added_mw\n");
        Timing Evaluate(int periods) =>
            Tierline.Time(
                1,
                "evaluate",
                Saved(ScaledStudies.WithPeriods(garver with { Years = 1 }, periods)),
                "--plan",
                nothing
            );
        table.Add("evaluate, t6d33, 876 periods", Evaluate(876), "8,760 periods", Evaluate(8760));
    }

    private void StartUp()
    {
        var readyToRun = Command.Publish(repository, scratch, "ready-to-run", "-p:PublishAot=false");
        foreach (string name in new[] { "t2d33", "t6d33", "t118d33" })
            table.Add(
                name,
                Tierline.Time(11, "plan", Example(name)),
                "ReadyToRun",
                readyToRun.Time(11, "plan", Example(name))
            );
    }
}
