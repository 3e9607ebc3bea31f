using System.Globalization;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// A key with its value as text, from <c>study.yaml</c> or from an override. A list is held as its items with spaces
/// between.
/// </summary>
internal sealed record Setting(string Key, string Value, string Source, int? Line = null, int? Column = null)
{
    public InputProblem Problem(string message) =>
        new(Source, Line, Column is null ? Printable(Key) : $"{Column} ({Printable(Key)})", message);
}

/// <summary>
/// A key of <c>study.yaml</c>: its description, its type for editors, how it is set from text, and how it is written.
/// </summary>
internal sealed record StudyKey(
    Field Field,
    string JsonType,
    Func<Study, string, Parsed<Study>> Set,
    Func<Study, string?> Get
)
{
    public IReadOnlyList<string>? Choices { get; init; }
}

/// <summary>
/// The keys of study format 1. The reader, the writer, the JSON Schema and the manual all take them from here.
/// </summary>
internal static class StudyKeys
{
    public const string Growth = "growth",
        Scale = "scale";

    private static readonly Study Defaults = new();

    public static IReadOnlyList<StudyKey> Plain { get; } =
    [
        new(
            new("format", null, "Always 1."),
            "integer",
            (s, text) =>
                new(
                    s,
                    NumberStyle.Alone.Parse(text).Value == 1
                        ? null
                        : $"this version reads format 1, found {Quote(text)}."
                ),
            _ => "1"
        ),
        Text(new("name", "the folder's name", "A label."), s => s.Name, (s, v) => s with { Name = v ?? s.Name }),
        Text(
            new("currency", "none", "A label for all money."),
            s => s.Currency is "" ? null : s.Currency,
            (s, v) => s with { Currency = v ?? "" }
        ),
        new(
            new("years", "1", "The horizon. Year 1 is the base year: nothing is built in it."),
            "integer",
            SetYears,
            s => Format(s.Years)
        ),
        Number(
            new("discount_rate", "0", "Per year, as `0.05` or `5%`."),
            s => s.DiscountRate,
            (s, v) => s with { DiscountRate = v ?? Defaults.DiscountRate },
            isRate: true
        ),
        Number(
            new("value_of_lost_load", "3000", "What fixed demand bids, per MWh."),
            s => s.ValueOfLostLoad,
            (s, v) => s with { ValueOfLostLoad = v ?? Defaults.ValueOfLostLoad }
        ),
        Number(
            new("imbalance_penalty", "needed with feeders", "Per MWh of deviation from a nomination."),
            s => s.ImbalancePenalty,
            (s, v) => s with { ImbalancePenalty = v }
        ),
        Number(
            new("reactive_price", "0", "Per MVArh that a feeder imports. Exports earn it."),
            s => s.ReactivePrice,
            (s, v) => s with { ReactivePrice = v ?? Defaults.ReactivePrice }
        ),
        Number(
            new("base_mva", "100", "The base of `reactance_pu`."),
            s => s.BaseMva,
            (s, v) => s with { BaseMva = v ?? Defaults.BaseMva }
        ),
        Keyword<UnbuiltLines>(
            new(
                "unbuilt_lines",
                "`open`",
                "A line with no capacity is absent (`open`), or holds its ends at one angle as in the paper (`tied`)."
            ),
            s => s.UnbuiltLines,
            (s, v) => s with { UnbuiltLines = v }
        ),
        Keyword<LocalPhysics>(
            new(
                "local_physics",
                "`ac`",
                "Feeders obey the AC equations (`ac`), or the paper's cone relaxation (`relaxed`)."
            ),
            s => s.LocalPhysics,
            (s, v) => s with { LocalPhysics = v }
        ),
        Number(
            new("max_angle_rad", "none", "A limit on every bus angle. It needs `reference_bus`."),
            s => s.MaxAngleRad,
            (s, v) => s with { MaxAngleRad = v }
        ),
        Text(
            new("reference_bus", "none", "The bus at angle 0."),
            s => s.ReferenceBus,
            (s, v) => s with { ReferenceBus = v }
        ),
        new(
            new("encoding", "detected", "The code page of files that are not Unicode, such as `windows-1251`."),
            "string",
            SetEncoding,
            _ => null
        ),
    ];

    public static IReadOnlyList<Field> Grouped { get; } =
    [
        new(Growth, "none", "For each group, a yearly rate."),
        new(Scale, "none", "For each group, a factor, or a list with one factor per year."),
    ];

    public static IEnumerable<Field> Fields => Plain.Select(key => key.Field).Concat(Grouped);

    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>
    /// A key as the study spells it: in lower case, and with a group's name as its participants write it.
    /// </summary>
    public static string Canonical(string key, IReadOnlyCollection<string> groups)
    {
        if (key.Split('.', 2) is not [string head, string group])
            return Field.Normalise(key);
        group = group.Trim();
        return $"{Field.Normalise(head)}.{(groups.Contains(group) ? group : groups.FirstOrDefault(known => Field.Normalise(known) == Field.Normalise(group)) ?? group)}";
    }

    /// <summary>Why a canonical key is not one, or null if it is.</summary>
    public static string? FaultOf(string key) =>
        key.Split('.', 2) switch
        {
            [Growth or Scale, _] => null,
            [Growth or Scale] => $"expected a group and its value, as in {key}.demand, or as an indented line below.",
            [string plain] when Plain.Any(known => known.Field.Name == plain) => null,
            [string head, _] when Plain.Any(known => known.Field.Name == head) =>
                $"{head} takes one value, not groups.",
            var parts =>
                $"{Quote(parts[0])} is not a known key.{Suggestion(parts[0], Fields.Select(field => field.Name))}",
        };

    /// <summary>Sets a canonical key. An empty value restores the default.</summary>
    public static Parsed<Study> Apply(Study study, string key, string value) =>
        FaultOf(key) is { } fault
            ? new(study, fault)
            : key.Split('.', 2) switch
            {
                [Growth, string group] => value.Length == 0
                    ? new(study with { Growth = study.Growth.Remove(group) })
                    : Map(study, NumberStyle.Alone.Parse(value, allowPercent: true), rate =>
                        study with
                        {
                            Growth = study.Growth.SetItem(group, rate),
                        }
                    ),
                [Scale, string group] => value.Length == 0
                    ? new(study with { Scale = study.Scale.Remove(group) })
                    : Map(study, NumberSeries.Parse(value, NumberStyle.Alone, Limits.Years), factors =>
                        study with
                        {
                            Scale = study.Scale.SetItem(group, [.. factors]),
                        }
                    ),
                _ => Plain.First(known => known.Field.Name == key).Set(study, value),
            };

    private static Parsed<Study> Map<T>(Study study, Parsed<T> parsed, Func<T, Study> set) =>
        parsed.Fault is null ? new(set(parsed.Value)) : new(study, parsed.Fault);

    private static Parsed<Study> SetYears(Study study, string text) =>
        NumberStyle.Alone.Parse(text.Length == 0 ? "1" : text) is { Fault: null, Value: double years }
        && double.IsInteger(years)
            ? years <= Limits.Years
                ? new(study with { Years = (int)Math.Max(years, int.MinValue) })
                : new(study, $"expected at most {Limits.Years} years, found {Quote(text)}.")
            : new(study, $"expected a whole number, found {Quote(text)}.");

    private static Parsed<Study> SetEncoding(Study study, string text) =>
        new(
            study,
            text.Length == 0 || InputFile.FindEncoding(text) is not null
                ? null
                : $"expected a code page such as windows-1251 or cp932, found {Quote(text)}."
        );

    private static StudyKey Text(Field field, Func<Study, string?> get, Func<Study, string?, Study> set) =>
        new(field, "string", (study, text) => new(set(study, text.Length == 0 ? null : text)), get);

    private static StudyKey Number(
        Field field,
        Func<Study, double?> get,
        Func<Study, double?, Study> set,
        bool isRate = false
    ) =>
        new(
            field,
            isRate ? "rate" : "number",
            (study, text) =>
                text.Length == 0
                    ? new(set(study, null))
                    : Map(study, NumberStyle.Alone.Parse(text, isRate), value => set(study, value)),
            study => get(study) is { } value ? Format(value) : null
        );

    private static StudyKey Keyword<T>(Field field, Func<Study, T> get, Func<Study, T, Study> set)
        where T : struct, Enum =>
        new(
            field,
            "string",
            (study, text) =>
                text.Length == 0
                    ? new(set(study, default))
                    : Map(study, Keywords.Parse<T>(text), value => set(study, value.GetValueOrDefault())),
            study => Keywords.Of(get(study))
        )
        {
            Choices = Keywords.All<T>(),
        };
}
