using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Planning;

namespace Tierline.Analysis.Sweeps;

/// <summary>
/// All that decides a sweep's results. It is kept as <c>sweep.json</c>, from which a cluster's tasks learn what to do.
/// </summary>
internal sealed class SweepDefinition(StudyOrigin study, SweepPoints points, PlanOptions options, TableFormat tables)
{
    public const string FileName = "sweep.json";

    /// <summary>The part of a fingerprint that all points share.</summary>
    private readonly string optionsText = $"{Json.Text(ResultJson.Options(options))}{tables}";

    public StudyOrigin Study { get; } = study;

    public SweepPoints Points { get; } = points;

    public PlanOptions Options { get; } = options;

    public TableFormat Tables { get; } = tables;

    public int Count => Points.Points.Count;

    /// <summary>Changes with anything in the definition.</summary>
    public string Fingerprint => field ??= Digest(Json.Text(ToJson()));

    public static SweepDefinition Read(string folder) => Json.Read(Path.Combine(folder, FileName), FromJson);

    public JsonObject ToJson() =>
        new()
        {
            ["format"] = 1,
            ["tierline_version"] = ResultJson.Version,
            ["study"] = ResultJson.Origin(Study),
            ["options"] = ResultJson.Options(Options),
            ["tables"] = Keywords.Of(Tables),
            ["keys"] = Json.Array(Points.Keys),
            ["points"] = Json.Array(
                Points.Points.Select(point => new JsonObject
                {
                    ["label"] = point.Label,
                    ["values"] = Json.Array(point.Values),
                })
            ),
        };

    public List<Setting> Overrides(int point) => [.. Study.Overrides, .. OwnSettings(point)];

    /// <summary>
    /// Named after the point's values and not its position, so that it is found again when the grid grows.
    /// </summary>
    public string FolderOf(int point)
    {
        const int longestName = 40;
        string readable = string.Concat(
            string.Join('_', Points.Points[point].Values)
                .Take(longestName)
                .Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' ? c : '_')
        );
        return $"point-{readable}-{Digest(Describe(OwnSettings(point)))[..8]}";
    }

    /// <summary>Changes with anything that could change the point's result.</summary>
    public string FingerprintOf(int point) =>
        Digest($"{ResultJson.Version}\n{Study.Sha256}\n{Describe(Overrides(point))}\n{optionsText}");

    private static SweepDefinition FromJson(JsonNode json)
    {
        static string[] Texts(JsonNode? node)
        {
            JsonArray list = node as JsonArray ?? throw new FormatException("A list is missing.");
            return [.. list.Select(item => (string?)item ?? "")];
        }
        static SweepPoint Point(JsonNode? point) => new((string?)point?["label"] ?? "", Texts(point?["values"]));

        return new SweepDefinition(
            ResultJson.ReadOrigin(json.Member("study"), "--set"),
            new SweepPoints(Texts(json["keys"]), [.. json.Member("points").AsArray().Select(Point)]),
            ResultJson.ReadOptions(json.Member("options")),
            Keywords.Parse<TableFormat>((string)json.Member("tables")!).Value
                ?? throw new FormatException("The table format is not known.")
        );
    }

    private static string Describe(IEnumerable<Setting> settings) =>
        string.Join('\n', settings.Select(setting => $"{setting.Key}={setting.Value}"));

    private static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private IEnumerable<Setting> OwnSettings(int point) =>
        Points
            .Keys.Zip(Points.Points[point].Values, (key, value) => new Setting(key, value, "this point"))
            .Where(setting => setting.Value.Length > 0);
}
