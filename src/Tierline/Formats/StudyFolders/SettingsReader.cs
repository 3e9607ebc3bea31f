using Tierline.Formats.Tables;
using Tierline.Studies;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// Flattens <c>study.yaml</c> into keys such as <c>scale.demand</c>, each with its place. It builds no objects and
/// expands nothing twice.
/// </summary>
internal sealed class SettingsReader
{
    private readonly string source;
    private readonly Parser parser;
    private readonly Dictionary<AnchorName, List<Setting>> anchors = [];
    private int aliases;

    private SettingsReader(string source, string text)
    {
        this.source = source;
        // Pasted text brings code fences, no-break spaces and tabs for indentation, none of which YAML allows.
        IEnumerable<string> lines = text.Replace('\u00A0', ' ')
            .Split('\n')
            .Select(line =>
                line.StartsWith("```", StringComparison.Ordinal) ? ""
                : line.StartsWith('\t') ? "  " + line.TrimStart('\t')
                : line
            );
        parser = new Parser(new StringReader(string.Join('\n', lines)));
    }

    /// <exception cref="InvalidInputException">It is not a YAML mapping, or is past a limit.</exception>
    public static List<Setting> Read(string source, string text)
    {
        var reader = new SettingsReader(source, text);
        try
        {
            reader.CheckBrackets(text);
            return reader.ReadDocument();
        }
        catch (YamlException fault)
        {
            throw reader.Refusal(
                fault.Start,
                $"this is not valid YAML: {Wording.Printable(fault.Message)} Each line should read 'key: value'."
            );
        }
        catch (Exception fault) when (fault is InvalidOperationException or ArgumentException)
        {
            // YamlDotNet's scanner fails this way on some unclosed brackets and bad escapes.
            throw reader.Refusal(
                reader.parser.Current?.End ?? Mark.Empty,
                "the YAML after this point is not valid. Is a bracket or a quote not closed?"
            );
        }
    }

    /// <summary>
    /// The scanner's time grows with the square of the nesting, so a pile of brackets is refused before it starts.
    /// </summary>
    private void CheckBrackets(string text)
    {
        const int mostBrackets = 2000;
        if (text.Count(c => c is '[' or '{') > mostBrackets)
            throw new InvalidInputException(
                source,
                $"expected nesting of at most {Limits.SettingsNesting} levels, found more than {mostBrackets} brackets."
            );
    }

    private List<Setting> ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
            return [];
        if (!parser.Accept<MappingStart>(out _))
            throw Refusal(parser.Current!.Start, "expected lines of the form 'key: value'.");
        List<Setting> settings = ReadNode(depth: 0);
        parser.Consume<DocumentEnd>();
        return parser.Accept<StreamEnd>(out _)
            ? settings
            : throw Refusal(parser.Current!.Start, "expected one YAML document, found a second.");
    }

    /// <summary>
    /// The settings below a node, with keys relative to it. A scalar or a list is one setting with an empty key.
    /// </summary>
    private List<Setting> ReadNode(int depth)
    {
        ParsingEvent start = parser.Consume<ParsingEvent>();
        if (depth > Limits.SettingsNesting)
            throw Refusal(start.Start, $"the nesting is deeper than the limit of {Limits.SettingsNesting} levels.");
        List<Setting> settings = start switch
        {
            AnchorAlias alias => ++aliases > Limits.SettingsAliases
                ? throw Refusal(start.Start, $"there are more than the limit of {Limits.SettingsAliases} aliases.")
                : anchors.GetValueOrDefault(alias.Value)
                    ?? throw Refusal(
                        start.Start,
                        $"the alias {Wording.Quote(alias.Value.Value)} has no anchor before it."
                    ),
            Scalar scalar =>
            [
                At(start, scalar is { Style: ScalarStyle.Plain, Value: "~" or "null" } ? "" : scalar.Value.Trim()),
            ],
            SequenceStart => [At(start, ReadList(depth))],
            _ => ReadMapping(depth),
        };
        if (settings.Sum(setting => (long)setting.Key.Length + setting.Value.Length + 8) > Limits.SettingsBytes)
            throw Refusal(start.Start, "its aliases expand past the limit on the file's size.");
        if (start is NodeEvent { Anchor.IsEmpty: false } node)
            anchors[node.Anchor] = settings;
        return settings;
    }

    private string ReadList(int depth)
    {
        List<string> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            ParsingEvent item = parser.Current!;
            items.Add(
                ReadNode(depth + 1) is [{ Key: "", Value: [not '[', ..] } only]
                    ? only.Value
                    : throw Refusal(item.Start, "expected a number in the list.")
            );
        }
        return $"[{string.Join(' ', items)}]";
    }

    private List<Setting> ReadMapping(int depth)
    {
        List<Setting> settings = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            if (!parser.TryConsume<Scalar>(out Scalar? key))
                throw Refusal(parser.Current!.Start, "expected a key.");
            foreach (Setting inner in ReadNode(depth + 1))
            {
                settings.Add(
                    key.Value == "<<" ? inner
                    : inner.Key.Length == 0 ? At(key, inner.Value) with { Key = key.Value }
                    : inner with { Key = $"{key.Value}.{inner.Key}" }
                );
            }
        }
        // A heading with nothing below it says nothing.
        return settings.FindAll(setting =>
            setting.Value.Length > 0
            || depth > 0
            || !KeyTable.Grouped.Any(key => key.Field.Name == Field.Normalise(setting.Key))
        );
    }

    private Setting At(ParsingEvent place, string value) =>
        new("", value, source, (int)place.Start.Line, (int)place.Start.Column);

    private InvalidInputException Refusal(Mark place, string message) =>
        new(source, message, (int)place.Line, $"{place.Column}");
}
