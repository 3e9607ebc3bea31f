using System.CommandLine;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Cli.Commands;

/// <summary>
/// The options that become <see cref="PlanOptions"/>. Each command takes those that mean something to it.
/// </summary>
internal sealed class SearchArguments
{
    private const double LongestSeconds = 1e9;

    public Option<PlannerKind?> Planner { get; } =
        OptionKinds.Keyword<PlannerKind>(
            "--planner",
            "Whose plan: the company's (default), or a central planner's, who ignores the local markets."
        );

    public Option<PlanMethod?> Method { get; } =
        OptionKinds.Keyword<PlanMethod>(
            "--method",
            "How to find it. The default, auto, is search; milp is a cross-check, and misocp the paper's method."
        );

    public Option<double?> Gap { get; } =
        OptionKinds.Number(
            "--gap",
            "SHARE",
            "What a better plan might still gain, as a share of the investment cost. Default 0.0001."
        );

    public Option<double?> TimeLimit { get; } =
        OptionKinds.Number(
            "--time-limit",
            "SECONDS",
            "Stops the search, and writes the best plan so far with its gap."
        );

    public Option<double?> Gamma { get; } =
        OptionKinds.Number("--gamma", "WEIGHT", "The MISOCP's weight on the wholesale market. Default 0.99.");

    public Option<int?> Threads { get; } =
        OptionKinds.Whole("--threads", "Default: all cores. It changes no result.", 1, 4096);

    public Option<int?> Alternatives { get; } =
        OptionKinds.Whole(
            "--alternatives",
            "Also finds the N next best plans, each of which builds another set of assets.",
            0,
            1000
        );

    public Option<string> StartFrom { get; } =
        new("--start-from")
        {
            HelpName = "PLAN",
            Description = "A plan's table, or a folder of results, for the search to start from.",
        };

    /// <summary>Those that suit any search, be it one of a sweep's many.</summary>
    public IEnumerable<Option> All => [Planner, Method, Gap, TimeLimit, Gamma, Threads];

    public PlanOptions Read(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        var defaults = new PlanOptions();
        var options = new PlanOptions
        {
            Planner = given.GetValue(Planner) ?? defaults.Planner,
            Method = given.GetValue(Method) ?? defaults.Method,
            Gap = given.GetValue(Gap) ?? defaults.Gap,
            TimeLimit = given.GetValue(TimeLimit) is { } seconds
                ? TimeSpan.FromSeconds(Math.Clamp(seconds, -1, LongestSeconds))
                : null,
            Gamma = given.GetValue(Gamma) ?? defaults.Gamma,
            Threads = given.GetValue(Threads) ?? defaults.Threads,
            Alternatives = given.GetValue(Alternatives) ?? defaults.Alternatives,
        };
        options.Validate();
        return options;
    }

    /// <summary>The plan to start from, which can be read only once the study is.</summary>
    public IReadOnlyList<Investment>? ReadStart(Invocation invocation, LoadedStudy loaded)
    {
        if (invocation.Arguments.GetValue(StartFrom) is not { } path)
            return null;
        var log = new InputLog();
        Strategy start = PlanFile.Read(path, loaded, log, GivenPlan.ReadStart);
        invocation.Screen.Warn(log.Warnings);
        return start.Investments;
    }
}
