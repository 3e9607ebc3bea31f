using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>
/// Something to measure. Each pair in it runs one after the other on the same machine, at the same gap.
/// </summary>
internal sealed record Benchmark(string Name, Action Run, bool NeedsData = true);

/// <summary>The programs, the studies and the table that all benchmarks share.</summary>
/// <param name="repository">The checkout.</param>
/// <param name="scratch">A folder to fill.</param>
/// <param name="published">A published <c>tierline</c>, or null to publish one.</param>
internal sealed class Bench(string repository, string scratch, string? published)
{
    private readonly Lazy<Command> command = new(() =>
        published is null ? Command.Publish(repository, scratch, "default") : new Command(published, scratch)
    );

    /// <summary>The folder that holds <c>cases</c> and <c>public</c>, if they are at hand.</summary>
    public required string? Data { get; init; }

    /// <summary>Seconds after which a long run is stopped.</summary>
    public required string Limit { get; init; }

    /// <summary>An earlier release's <c>tierline</c>, to measure beside this one.</summary>
    public required string? ReleasedProgram { get; init; }

    public string Repository => repository;

    public string Scratch => scratch;

    public ResultTable Table { get; } = new();

    public Command Tierline => command.Value;

    public string Example(string name) => Path.Combine(repository, "examples", name);

    public string Scale(string name) => Path.Combine(Data!, "cases", "scale", name);

    public string NewPath() => Path.Combine(scratch, Path.GetRandomFileName());

    public string Saved(Study study)
    {
        string folder = NewPath();
        StudyFolder.Save(study, folder);
        return folder;
    }

    /// <summary>A plan's table that builds nothing.</summary>
    public string NoPlan()
    {
        string path = $"{NewPath()}.csv";
        File.WriteAllText(path, "line,year,added_mw\n");
        return path;
    }

    public Timing Plan(int runs, string study, params string[] options) =>
        Tierline.Time(runs, ["plan", study, "--time-limit", Limit, .. options]);

    /// <summary>The central planner's plan by the search, beside that by one MILP.</summary>
    public void BesideMilp(string work, string study, params string[] options)
    {
        string[] central = ["--planner", "central", .. options];
        Timing search = Plan(1, study, central);
        try
        {
            Table.Add($"{work}, central", search, "MILP on HiGHS", Plan(1, study, [.. central, "--method", "milp"]));
        }
        catch (RefusalException refusal)
        {
            Table.Add($"{work}, central", search with { Remark = $"{search.Remark} ({refusal.Message})" });
        }
    }

    /// <summary>A plan, beside the earlier release's if there is one.</summary>
    public void PlanBesideRelease(string work, int runs, string study, params string[] options) =>
        BesideRelease(work, runs, ["plan", study, "--time-limit", Limit, .. options]);

    /// <summary>Any command, beside the earlier release's if there is one. That reads only format 1.</summary>
    public void BesideRelease(string work, int runs, params string[] arguments)
    {
        if (ReleasedProgram is null)
        {
            Table.Add(work, Tierline.Time(runs, arguments));
            return;
        }

        // They take turns, so that a busy spell of the machine slows both. A long run of the release is made once.
        const double longSeconds = 10;
        var release = new Command(ReleasedProgram, scratch);
        List<Timing> ours = [];
        List<Timing> released = [];
        for (int run = 0; run < runs; run++)
        {
            ours.Add(Tierline.Time(1, arguments));
            if (released.TrueForAll(timing => timing.Seconds < longSeconds))
                released.Add(release.Time(1, arguments));
        }
        Table.Add(work, Command.Median(ours), "The release", Command.Median(released));
    }
}
