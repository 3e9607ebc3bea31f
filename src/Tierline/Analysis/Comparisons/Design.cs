using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Comparisons;

/// <summary>One side of a comparison: a planner, and the study under that side's rules.</summary>
internal sealed record Design(string Name, LoadedStudy Loaded, PlannerKind Planner)
{
    public const string FolderPrefix = "design-";
    public const string PlannerKey = "planner";

    /// <summary>
    /// The keys that are rules. Any other changes the world that the rules apply to, and leaves no common baseline.
    /// </summary>
    public static IReadOnlyList<string> RuleKeys { get; } =
    [
        "surplus_share",
        "market_order",
        "imbalance_penalty",
        "security",
        "emergency_factor",
        "splitting_outages",
        "objective",
        "risk_weight",
        "tail_share",
        "scenarios_known_from",
        "budget",
    ];

    /// <summary>The name of the folder that holds its results.</summary>
    public string Folder { get; init; } = FolderPrefix + FolderName.Of(Name);

    /// <summary>Whether a user named it, so that it is not one of <see cref="Planners"/>.</summary>
    public bool IsNamed => Folder.StartsWith(FolderPrefix, StringComparison.Ordinal);

    public Study Study => Loaded.Study.Source;

    /// <summary>The company and the central planner, which are compared unless other designs are named.</summary>
    public static Design[] Planners(LoadedStudy loaded) =>
        [
            new("Company", loaded, PlannerKind.Transco) { Folder = "transco" },
            new("Central planner", loaded, PlannerKind.Central) { Folder = "central" },
        ];

    /// <exception cref="InvalidInputException">They cannot be compared, or one cannot be planned.</exception>
    public static void Check(IReadOnlyList<Design> designs, PlanOptions options)
    {
        var log = new InputLog();
        if (designs.Count < 2)
            log.Error("designs", null, null, $"expected at least 2 to compare, found {designs.Count}.");
        foreach (IGrouping<string, Design> alike in designs.GroupBy(design => design.Folder))
        {
            if (alike.Count() > 1)
            {
                string names = List(alike.Select(design => Quote(design.Name)));
                log.Error(
                    "designs",
                    null,
                    null,
                    $"{names} would share the folder {alike.Key}; expected distinct names."
                );
            }
        }
        foreach (Design design in designs)
            log.Errors.AddRange(design.Refusals(options));
        log.ThrowIfErrors();
    }

    /// <summary>
    /// Whether two studies differ in <see cref="RuleKeys"/> alone, where one was made from the other.
    /// </summary>
    public static bool ShareAWorld(Study one, Study other)
    {
        static Study WithoutRules(Study study) =>
            RuleKeys.Aggregate(study with { Format = Study.LatestFormat }, (rest, key) =>
                StudyKeys.Apply(rest, key, "").Value
            );
        return WithoutRules(one) == WithoutRules(other);
    }

    /// <summary>Whether any one plan would clear the same under both.</summary>
    public bool ClearsLike(Design other) =>
        Loaded.Study.IsLocalFirst == other.Loaded.Study.IsLocalFirst
        && Loaded
            .Study.Futures.Select(future => future.Penalty)
            .SequenceEqual(other.Loaded.Study.Futures.Select(future => future.Penalty))
        && IsAsSecureAs(other);

    public bool IsAsSecureAs(Design other)
    {
        if (Study.Security != other.Study.Security)
            return false;
        return Study.Security == SecurityRule.None
            || (Study.EmergencyFactor, Study.SplittingOutages)
                == (other.Study.EmergencyFactor, other.Study.SplittingOutages);
    }

    /// <summary>The planner and the value of each of <see cref="RuleKeys"/>, as text.</summary>
    public Dictionary<string, string> Rules()
    {
        Dictionary<string, string> rules = new() { [PlannerKey] = Keywords.Of(Planner) };
        JsonObject settings = SettingsJson.Build(Study with { Format = Study.LatestFormat });
        foreach (string key in RuleKeys)
            rules[key] = settings[key]?.ToString() ?? "none";
        return rules;
    }

    private IEnumerable<InputProblem> Refusals(PlanOptions options)
    {
        try
        {
            MethodLimits.Check(Loaded.Study, options with { Planner = Planner });
            return [];
        }
        catch (InvalidInputException refusal) when (IsNamed)
        {
            return refusal.Problems.Select(problem => problem with { Source = $"design {Quote(Name)}" });
        }
    }
}
