using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Tierline.Formats;
using Tierline.Studies;
using Trees = Tierline.Formats.Json;

namespace Tierline.Tests.Support;

/// <summary>A study that <c>import</c> wrote, and what it said.</summary>
public sealed record Imported(Study Study, JsonNode Report)
{
    /// <summary>Everything that was listed, with its effects.</summary>
    public string Notes => Trees.Text(Report);

    public PlanResult Plan() => Planner.Plan(Study);

    public double CostPerHour() => Plan().Totals.GenerationCost / 8760;

    public double Flow(string line) => Plan().Flows.Single(flow => flow.Line == line).FlowMw;

    public Line Line(string name) => Study.Lines.Single(line => line.Name == name);

    public Participant Participant(string name) => Study.Participants.Single(bidder => bidder.Name == name);

    public void AssertLists(params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, Notes, StringComparison.Ordinal));
}

/// <summary>A test class that imports files, each into a folder of its own.</summary>
public abstract class ImportScratch : Scratch
{
    private int folders;

    protected Imported Import(string source, params string[] options)
    {
        string folder = At($"imported{++folders}");
        JsonNode report = Tool.Succeed(["import", source, "--out", folder, "--json", .. options]).Json;
        return new Imported(StudyFolder.Load(folder), report);
    }

    /// <summary>Adds the feeder f at bus B of a host, by default a new one of format 1 with plenty of power.</summary>
    protected Imported ImportFeeder(string source, string? host = null, params string[] options)
    {
        host ??= Host($"host{++folders}");
        JsonNode report = Tool.Succeed([
            "import",
            source,
            "--into",
            host,
            "--feeder",
            "f",
            "--bus",
            "B",
            "--json",
            .. options,
        ]).Json;
        return new Imported(StudyFolder.Load(host), report);
    }

    protected string Host(string name)
    {
        Write($"{name}/study.yaml", "format: 1  # mine\nimbalance_penalty: 10\n");
        Write($"{name}/lines.csv", "line,from_bus,to_bus,reactance_pu,capacity_mw\nL,A,B,0.1,\n");
        Write($"{name}/participants.csv", "name,bus,kind,price,max_mw\nG,A,generator,50,10000\n");
        return At(name);
    }

    /// <summary>
    /// Writes a network as pandapower does. Each table is its name and its rows, as in <c>bus: {vn_kv: 20}, {vn_kv:
    /// 0.4}</c>, with text in single quotes. Rows are added to earlier ones of their table.
    /// </summary>
    protected string Pandapower(params string[] tables)
    {
        var net = new JsonObject { ["sn_mva"] = 1 };
        foreach (
            IGrouping<string, string[]> table in tables.Select(text => text.Split(':', 2)).GroupBy(parts => parts[0])
        )
        {
            string list = string.Join(',', table.Select(parts => parts[1])).Replace('\'', '"');
            string json = Regex.Replace(list, @"(\w+): ", "\"$1\": ");
            JsonObject[] rows = [.. JsonNode.Parse($"[{json}]")!.AsArray().Cast<JsonObject>()];
            string[] columns = [.. rows.SelectMany(row => row.Select(cell => cell.Key)).Distinct()];
            var frame = new JsonObject
            {
                ["columns"] = Trees.Array(columns),
                ["index"] = Trees.Array(rows.Select((_, index) => (JsonNode?)index)),
                ["data"] = Trees.Array(
                    rows.Select(row => Trees.Array(columns.Select(column => row[column]?.DeepClone())))
                ),
            };
            net[table.Key] = new JsonObject { ["_class"] = "DataFrame", ["_object"] = frame.ToJsonString() };
        }
        return Write("net.json", new JsonObject { ["_class"] = "pandapowerNet", ["_object"] = net }.ToJsonString());
    }
}
