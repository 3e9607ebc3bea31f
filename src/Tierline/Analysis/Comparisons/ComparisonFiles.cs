using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.Tables;
using Tierline.Planning;

namespace Tierline.Analysis.Comparisons;

/// <summary><c>compare.json</c> and <c>compare.csv</c>, which stand beside a result folder for each plan.</summary>
internal sealed class ComparisonFiles(Comparison comparison)
{
    private const string JsonName = "compare.json";
    private const string TableName = "compare.csv";
    private const string Infeasible = "infeasible";

    /// <summary>Stages a folder that will replace an earlier comparison, whichever designs that was of.</summary>
    public static StagedFolder Stage(string path)
    {
        bool IsEarlierDesign(string name) =>
            name.StartsWith(Design.FolderPrefix, StringComparison.Ordinal)
            && File.Exists(Path.Combine(path, name, ResultJson.FileName));
        string[] ownNames =
        [
            JsonName,
            TableName,
            ResultWriter.ReportName,
            Workbook.FileName,
            "transco",
            "central",
            Comparison.NothingFolder,
        ];
        return StagedFolder.ForResults(
            path,
            entry => Path.GetFileName(entry) == JsonName,
            name => ownNames.Contains(name) || IsEarlierDesign(name)
        );
    }

    public void Write(string folder, TableFormat tables)
    {
        File.WriteAllText(Path.Combine(folder, JsonName), Json.Text(ToJson()));
        List<(string Key, Func<ComparedPlan, Datum> Cell)> columns = Columns();
        Datum[] Row(ComparedPlan plan) => [.. columns.Select(column => column.Cell(plan))];
        Datum[] nothing = comparison.Nothing is { } feasible
            ? Row(feasible)
            : [Comparison.NothingFolder, Infeasible, .. new Datum[columns.Count - 2]];
        string[] header = [.. columns.Select(column => column.Key)];
        var table = new Sheet("compare", header, [.. comparison.Plans.Select(Row), nothing]);
        table.WriteCsv(Path.Combine(folder, TableName));
        if (tables == TableFormat.Xlsx)
            Workbook.Write(Path.Combine(folder, Workbook.FileName), [table]);
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["format"] = 1,
            ["status"] = Keywords.Of(comparison.Status),
            ["cost_of_ignoring_local_markets"] = Json.Number(comparison.CostOfIgnoringLocalMarkets),
        };
        foreach (ComparedPlan plan in comparison.Plans)
            json[plan.Design.Folder] = ResultOf(plan);
        json[Comparison.NothingFolder] = comparison.Nothing is { } nothing
            ? ResultOf(nothing)
            : new JsonObject { ["status"] = Infeasible, ["reason"] = comparison.Infeasibility };
        json["designs"] = Json.Array(comparison.Plans.Select(Summary));
        return json;
    }

    private static JsonObject ResultOf(ComparedPlan plan) => ResultJson.Build(plan.Design.Loaded, plan.Outcome);

    private static JsonObject Figures(DesignFigures figures) =>
        Json.Object(DesignFigures.Keys.Select(figure => (figure.Key, Json.Number(figure.Value(figures)))));

    /// <summary>With scenarios, a mean.</summary>
    private static double AddedMw(ComparedPlan plan) =>
        plan.Outcome.Selected.Plan.Investments.Sum(built =>
            built.AddedMw
            * (plan.Design.Study.Scenarios.FirstOrDefault(own => own.Name == built.Scenario)?.Probability ?? 1)
        );

    private JsonObject Summary(ComparedPlan plan)
    {
        SelectedPlan selected = plan.Outcome.Selected;
        return new JsonObject
        {
            ["design"] = plan.Design.Name,
            ["folder"] = plan.Design.Folder,
            ["status"] = Keywords.Of(selected.Status),
            ["gap"] = Json.Number(selected.Gap),
            ["plan"] = new OutcomeJson(plan.Design.Study, plan.Outcome).Plan(selected.Plan.Built),
            ["figures"] = Figures(comparison.FiguresOf(plan)),
            ["difference"] = Figures(comparison.DifferenceOf(plan)),
        };
    }

    private List<(string Key, Func<ComparedPlan, Datum> Cell)> Columns()
    {
        List<(string Key, Func<ComparedPlan, Datum> Cell)> columns =
        [
            ("plan", plan => plan.Design.Folder),
            ("status", plan => Keywords.Of(plan.Outcome.Selected.Status)),
            ("gap", plan => plan.Outcome.Selected.Gap),
            ("added_mw", plan => AddedMw(plan)),
        ];
        foreach ((string key, Func<AccountSheet, double?> value) in AccountSheet.Figures)
            columns.Add((key, plan => value(plan.Outcome.Totals)));
        columns.Add(("design", plan => plan.Design.Name));
        foreach ((string key, Func<DesignFigures, double?> value) in DesignFigures.Keys)
        {
            if (!columns.Exists(column => column.Key == key))
                columns.Add((key, plan => value(comparison.FiguresOf(plan))));
        }
        foreach ((string key, Func<DesignFigures, double?> value) in DesignFigures.Keys)
            columns.Add(($"difference.{key}", plan => value(comparison.DifferenceOf(plan))));
        return columns;
    }
}
