using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Validation;

namespace Tierline.Formats.StudyFolders;

/// <summary>Traces what the rules find back to a file, a line and a column.</summary>
internal sealed class FindingPlaces(
    StudySources sources,
    Dictionary<string, Setting> settings,
    HashSet<string> refusedKeys
)
{
    /// <summary>The fields that refer to each table, and so cannot be checked when it is broken.</summary>
    private static readonly (string Table, string[] Fields)[] References =
    [
        ("lines", ["bus", "line", "reference_bus"]),
        ("buses", ["bus", "from_bus", "to_bus", "reference_bus"]),
        ("periods", ["profile", "price_profile", "rating_profile"]),
        ("participants", ["line"]),
        ("storage", ["line"]),
        ("feeders", ["feeder", "network"]),
        ("feeder_lines", ["network", "root_node", "node", "from_node"]),
    ];

    /// <summary>The fields that cannot be judged without their row's kind.</summary>
    private static readonly string[] DependOnKind = ["price", "line", "min_flow_mw", "efficiency"];

    private static readonly string[] DependOnTheHorizon = ["modelled_years", "project"];

    public bool FollowsFromAnEarlierError(Finding finding)
    {
        string table = finding.Place.Table;
        if (finding.Field is not { } field)
            return sources.IsBroken(table)
                || (finding.Place.Scenario is not null && TableOf(finding.Place)!.IsIncomplete);
        if (
            References.Any(other =>
                other.Table != table && other.Fields.Contains(field) && sources.IsBroken(other.Table)
            )
        )
            return true;
        if (finding.NeedsBaseYear && (sources.Settings is null || IsRefused("base_year")))
            return true;
        if (DependOnTheHorizon.Contains(field) && (sources.Settings is null || IsRefused("years")))
            return true;
        if (finding.Place == Place.Settings)
            return SettingIsUnknown(field) || (refusedKeys.Contains("years") && !finding.IsError);
        if (TableOf(finding.Place) is not { } source)
            return false;
        if (finding.Place.Row is not { } row)
            return source.IsIncomplete;
        return source.Rows[row].IsRefused(field)
            || (source.Rows[row].IsRefused("kind") && DependOnKind.Contains(field))
            || (source.IsIncomplete && (source.IndexOf(field) < 0 || field == "from_node"));
    }

    public InputProblem Locate(Finding finding)
    {
        if (finding.Place == Place.Settings)
        {
            string key = finding.Field ?? "";
            Setting? setting = settings.GetValueOrDefault(key) ?? settings.GetValueOrDefault(key.Split('.')[0]);
            return setting?.Problem(finding.Message)
                ?? new InputProblem(sources.SettingsPath, null, finding.Field, finding.Message);
        }
        if (TableOf(finding.Place) is not { } table)
            return new InputProblem(
                Path.Combine(sources.Folder, finding.Place.Table + ".csv"),
                null,
                finding.Field,
                finding.Message
            );
        return new InputProblem(
            table.Raw.Source,
            finding.Place.Row is { } row ? table.Rows[row].Line : table.Header.Line,
            finding.Field is { } field ? table.HeaderOf(field) : null,
            WithPeriodsFile(finding.Message)
        );
    }

    /// <summary>The rules do not know that the periods came from a workbook, or from outside the study.</summary>
    private string WithPeriodsFile(string message) =>
        sources["periods"] is { } periods
            ? message.Replace(
                ColumnRules.AProfile,
                $"a column of {Path.GetFileName(periods.Raw.Source)}",
                StringComparison.Ordinal
            )
            : message;

    private Table? TableOf(Place place) =>
        place.Scenario is { } row ? sources.WeatherOf(sources["scenarios"]!.Rows[row]) : sources[place.Table];

    private bool IsRefused(string key) =>
        refusedKeys.Any(refused => Wording.Nearest(refused, [key]) is not null) || refusedKeys.Contains(key);

    private bool SettingIsUnknown(string key)
    {
        bool namesAGroup = key.Contains('.', StringComparison.Ordinal);
        return sources.Settings is null
            || IsRefused(key)
            || (key == "imbalance_penalty" && IsRefused("market_order"))
            || (namesAGroup && (sources.IsBroken("participants") || sources.IsBroken("local_participants")));
    }
}
