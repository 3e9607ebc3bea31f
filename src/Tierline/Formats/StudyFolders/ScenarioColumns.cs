using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>The further columns of <c>scenarios.csv</c>: the keys that a scenario may change.</summary>
internal sealed class ScenarioColumns
{
    /// <summary>The column that names another table of periods.</summary>
    public const string Periods = "periods";

    private static readonly Change[] Changes =
    [
        new(
            "growth.*",
            (scenario, group, values) => scenario with { Growth = scenario.Growth.SetItem(group, values[0]) },
            scenario => GroupedKey.Members(scenario.Growth)
        ),
        new(
            "scale.*",
            (scenario, group, values) => scenario with { Scale = scenario.Scale.SetItem(group, [.. values]) },
            scenario => GroupedKey.Members(scenario.Scale)
        ),
        new(
            "price_growth.*",
            (scenario, group, values) => scenario with { PriceGrowth = scenario.PriceGrowth.SetItem(group, values[0]) },
            scenario => GroupedKey.Members(scenario.PriceGrowth)
        ),
        new(
            "price_scale.*",
            (scenario, group, values) => scenario with { PriceScale = scenario.PriceScale.SetItem(group, [.. values]) },
            scenario => GroupedKey.Members(scenario.PriceScale)
        ),
        new(
            "co2_price",
            (scenario, _, values) => scenario with { Co2Price = [.. values] },
            scenario => scenario.Co2Price.IsEmpty ? [] : [new GroupValues("", scenario.Co2Price)]
        ),
        new(
            "imbalance_penalty",
            (scenario, _, values) => scenario with { ImbalancePenalty = values[0] },
            scenario => IfSet(scenario.ImbalancePenalty)
        ),
        new(
            "reactive_price",
            (scenario, _, values) => scenario with { ReactivePrice = values[0] },
            scenario => IfSet(scenario.ReactivePrice)
        ),
        new(
            "value_of_lost_load",
            (scenario, _, values) => scenario with { ValueOfLostLoad = values[0] },
            scenario => IfSet(scenario.ValueOfLostLoad)
        ),
    ];

    private readonly List<(string Column, string Key, Change Change)> columns = [];

    /// <summary>Logs the headers that a scenario may not have.</summary>
    public ScenarioColumns(Table table, IReadOnlyCollection<string> groups)
    {
        HashSet<string> seen = [];
        foreach (string column in table.OtherColumns)
        {
            string key = StudyKeys.Canonical(column, groups);
            string position = $"{table.IndexOf(column) + 1}";
            if (HoldsRemarks(table, column, key))
            {
                table.Log.Warning(table.Raw.Source, table.Header.Line, position, Table.UnknownColumn(column));
                continue;
            }
            Change? change = Array.Find(Changes, known => known.Matches(key));
            string? fault = seen.Add(key)
                ? FaultOf(key, change, groups)
                : $"{Quote(key)} appears twice; expected it once.";
            if (fault is not null)
                table.Log.Error(table.Raw.Source, table.Header.Line, position, fault);
            else if (change is not null)
                columns.Add((column, key, change));
        }
    }

    public static IEnumerable<string> Keys => Changes.Select(change => change.Pattern);

    /// <summary>The keys that a scenario changes, with their values.</summary>
    public static IEnumerable<(string Key, IReadOnlyList<double> Values)> ChangesOf(Scenario scenario) =>
        Changes.SelectMany(change =>
            change.Get(scenario).Select(member => (change.Head + member.Group, member.Values))
        );

    public Scenario Read(Scenario scenario, TableRow row)
    {
        foreach ((string column, string key, Change change) in columns.Where(found => !row[found.Column].IsEmpty))
        {
            double[] values = StudyKeys.TakesList(key)
                ? row.Series(column, Limits.Years)
                : [row.Number(column, allowPercent: StudyKeys.ShapeOf(key) == KeyShape.Rate)];
            if (!row.IsRefused(column))
                scenario = change.Set(scenario, key[change.Head.Length..], values);
        }
        return scenario;
    }

    /// <summary>Whether a column is plainly no key, by its header and by the words in it.</summary>
    private static bool HoldsRemarks(Table table, string column, string key) =>
        !key.Contains('.', StringComparison.Ordinal)
        && Nearest(key, StudyKeys.Fields.Select(field => field.Name).Append(Periods)) is null
        && table.Rows.All(row => table.Numbers.Parse(row[column], allowPercent: true).Fault is not null);

    private static string? FaultOf(string key, Change? change, IReadOnlyCollection<string> groups)
    {
        if (key == Periods)
            return null;
        if (change is not null)
            return StudyKeys.FaultOf(key, groups);
        string head = key.Split('.')[0];
        string[] heads = [.. Changes.Select(known => known.Head.TrimEnd('.')), Periods];
        return $"a scenario cannot change {Quote(key)}; expected {string.Join(", ", Keys)} or {Periods}."
            + (heads.Contains(head) ? "" : Suggestion(head, heads));
    }

    private static GroupValues[] IfSet(double? value) => value is { } number ? [new GroupValues("", [number])] : [];

    /// <summary>A key, where a star stands for any group.</summary>
    private sealed record Change(
        string Pattern,
        Func<Scenario, string, double[], Scenario> Set,
        Func<Scenario, IEnumerable<GroupValues>> Get
    )
    {
        public string Head => Pattern.TrimEnd('*');

        public bool Matches(string key) =>
            Pattern.EndsWith('*') ? key.StartsWith(Head, StringComparison.Ordinal) : key == Pattern;
    }
}
