using System.CommandLine;
using Tierline.Planning;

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
            "How to find it. The default, auto, picks search or milp; misocp is the paper's method."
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
        };
        options.Validate();
        return options;
    }
}
