using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>
/// A PyPSA folder to vary: 500 MW at 10 in A, 500 MW at 50 and a load of 300 MW in B, and a line of 1000 MW between.
/// </summary>
public abstract class PypsaScratch : Scratch
{
    protected PypsaScratch()
    {
        Table("buses", "name,v_nom", "A,380", "B,380");
        Table("generators", "name,bus,p_nom,marginal_cost", "cheap,A,500,10", "dear,B,500,50");
        Table("lines", "name,bus0,bus1,x,s_nom", "AB,A,B,10,1000");
        Table("loads", "name,bus,p_set", "D,B,300");
    }

    /// <summary>What the last import listed.</summary>
    protected string Notes { get; private set; } = "";

    protected void Table(string name, params string[] rows) => Write($"net/{name}.csv", string.Join('\n', rows) + "\n");

    protected void TwoSnapshots() => Table("snapshots", ",snapshot,objective,stores", "0,day,4380,1", "1,night,4380,1");

    protected Study Import(string? source = null)
    {
        string folder = At(Path.GetRandomFileName());
        JsonNode outcome = Tool.Succeed("import", source ?? At("net"), "--out", folder, "--json").Json;
        IEnumerable<KeyValuePair<string, JsonNode?>> notes =
        [
            .. outcome["not_carried_over"]!.AsObject(),
            .. outcome["changed"]!.AsObject(),
        ];
        Notes = string.Join('\n', notes.Select(note => note.Key));
        return StudyFolder.Load(folder);
    }

    /// <summary>Asserts the mean generation cost per hour of a study of one year.</summary>
    protected PlanResult Costs(double perHour, string? source = null)
    {
        PlanResult result = Planner.Evaluate(Import(source), []);
        Near.Equal(perHour, result.Totals.GenerationCost / 8760, 1e-5, "The cost per hour");
        return result;
    }

    protected void Lists(string phrase) => Assert.Contains(phrase, Notes, StringComparison.Ordinal);

    protected void IsRefused(params string[] phrases)
    {
        Tool.Run("import", At("net"), "--out", At("refused")).Expect(2, phrases);
        Assert.False(Directory.Exists(At("refused")));
    }
}
