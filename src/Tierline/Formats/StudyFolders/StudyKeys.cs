using System.Globalization;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>Finds keys in the <see cref="KeyTable"/> by their names, and sets them.</summary>
internal static class StudyKeys
{
    public const string NeedsFormat2 = "needs 'format: 2' in study.yaml";

    public static IEnumerable<Field> Fields =>
        KeyTable.Plain.Select(key => key.Field).Concat(KeyTable.Grouped.Select(key => key.Field));

    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Null unless it is a format that this version reads.</summary>
    public static int? ParseFormat(string text) =>
        NumberStyle.Alone.Parse(text).Value is double format and (1 or 2) ? (int)format : null;

    /// <summary>
    /// The format that settings ask for, of which the last counts. One that is not known is the latest.
    /// </summary>
    public static int? FormatIn(IEnumerable<Setting> settings) =>
        settings.LastOrDefault(setting => Field.Normalise(setting.Key) == "format") is { } last
            ? ParseFormat(last.Value) ?? Study.LatestFormat
            : null;

    /// <summary>A study's own format, or a later one if it uses something that its own cannot hold.</summary>
    public static int FormatNeededBy(Study study) =>
        KeyTable
            .Plain.Where(key => !key.IsDefaultIn(study))
            .Select(key => key.Field.Since)
            .Concat(KeyTable.Grouped.Where(key => key.Get(study).Any()).Select(key => key.Field.Since))
            .Concat(StudyTable.All.Select(table => table.FormatNeededBy(study)))
            .Append(study.Format)
            .Max();

    /// <summary>
    /// A key as the study spells it: in lower case, and with a group's name as its participants write it.
    /// </summary>
    public static string Canonical(string key, IReadOnlyCollection<string> groups)
    {
        if (key.Split('.', 2) is not [string written, string rest])
            return Field.Normalise(key);
        string head = Field.Normalise(written);
        string group = rest.Trim();
        IReadOnlyCollection<string> known = GroupedKeyOf(head)?.OwnGroups ?? groups;
        if (!known.Contains(group))
            group = known.FirstOrDefault(other => Field.Normalise(other) == Field.Normalise(group)) ?? group;
        return $"{head}.{group}";
    }

    /// <summary>Null if a canonical key is not known.</summary>
    public static KeyShape? ShapeOf(string key) => PlainKeyOf(key)?.Shape ?? GroupedKeyOf(key)?.Shape;

    public static bool TakesText(string key) => ShapeOf(key) == KeyShape.Text;

    public static bool TakesList(string key) => ShapeOf(key) is KeyShape.ByYear or KeyShape.Years;

    /// <summary>Why a canonical key is not one of a format, or null if it is.</summary>
    public static string? FaultOf(string key, int format = Study.LatestFormat)
    {
        string[] parts = key.Split('.', 2);
        string head = parts[0];
        if (Fields.FirstOrDefault(field => field.Name == head) is not { } known)
            return $"{Quote(head)} is not a known key.{Suggestion(head, Fields.Select(field => field.Name))}";
        if (known.Since > format)
            return $"{Quote(head)} is not a key of format {format}: it {NeedsFormat2}.";
        return (GroupedKeyOf(key), parts) switch
        {
            (null, [_, _]) => $"{head} takes one value, not groups.",
            ({ OwnGroups: null }, [_]) =>
                $"expected a group and its value, as in {key}.demand, or as an indented line below.",
            ({ OwnGroups: { } own }, [_, string group]) => Keywords.Parse(group, own).Fault,
            _ => null,
        };
    }

    /// <summary>The same, where the group of participants that it names must be one of these.</summary>
    public static string? FaultOf(string key, IReadOnlyCollection<string> groups, int format = Study.LatestFormat)
    {
        if (FaultOf(key, format) is { } fault)
            return fault;
        return
            GroupedKeyOf(key) is { OwnGroups: null }
            && key.Split('.', 2) is [_, string group]
            && !groups.Contains(group)
            ? $"{Quote(group)} is not a default group, nor any participant's.{Suggestion(group, groups)}"
            : null;
    }

    /// <summary>Sets a canonical key of the study's format. An empty value restores the default.</summary>
    public static Parsed<Study> Apply(Study study, string key, string value)
    {
        if (FaultOf(key, study.Format) is { } unknown)
            return new(study, unknown);
        if (GroupedKeyOf(key) is not { } grouped)
            return PlainKeyOf(key)!.Set(study, value);
        (double[] values, string? fault) = StudyKey.Parse(value, grouped.Shape);
        if (fault is not null)
            return new(study, fault);
        IReadOnlyList<string> groups = key.Split('.', 2) is [_, string named] ? [named] : grouped.OwnGroups!;
        return new(groups.Aggregate(study, (changed, group) => grouped.Set(changed, group, values)));
    }

    public static GroupedKey? GroupedKeyOf(string key) =>
        KeyTable.Grouped.FirstOrDefault(known => known.Field.Name == key.Split('.')[0]);

    private static StudyKey? PlainKeyOf(string key) => KeyTable.Plain.FirstOrDefault(known => known.Field.Name == key);
}
