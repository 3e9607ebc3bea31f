using Tierline.Accounts;
using Tierline.Formats.Tables;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>
/// The sheets of a plan's workbook: how sure the plan is and its totals, and then each summary table.
/// </summary>
internal static class SummarySheets
{
    public static List<Sheet> Of(Study study, PlanOutcome outcome)
    {
        List<Sheet> sheets = [new Sheet("summary", ["key", "value"], [.. Overview(study, outcome)])];
        TableWriter Open(TableSchema schema)
        {
            sheets.Add(new Sheet(schema.Name, Array.ConvertAll(schema.Fields, field => field.Name), []));
            return new SheetWriter(sheets[^1]);
        }
        new SummaryTables(study, outcome, Open).Write();
        return sheets;
    }

    private static IEnumerable<Datum[]> Overview(Study study, PlanOutcome outcome)
    {
        yield return ["name", study.Name];
        yield return ["currency", study.Currency];
        yield return ["status", Keywords.Of(outcome.Selected.Status)];
        yield return ["gap", Finite(outcome.Selected.Gap)];
        foreach ((string key, Func<AccountSheet, double?> value) in AccountSheet.Figures)
            yield return [key, Finite(value(outcome.Totals))];
        foreach (string caveat in outcome.Caveats)
            yield return ["caveat", caveat];
        foreach (string warning in outcome.Warnings.Concat(outcome.InputWarnings))
            yield return ["warning", warning];
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    /// <summary>Rounds as the CSV files do, so that both hold the same figures.</summary>
    private sealed class SheetWriter(Sheet sheet) : TableWriter
    {
        private readonly List<Datum> row = [];

        public override TableWriter Text(string text) => Add(text);

        public override TableWriter Whole(int value) => Add((double)value);

        public override TableWriter Number(double? value, int decimals = 9) =>
            Add(Finite(value) is { } number ? Math.Round(number, decimals) + 0.0 : default(Datum));

        public override void EndRow()
        {
            sheet.Rows.Add([.. row]);
            row.Clear();
        }

        public override void Complete() { }

        public override void Dispose() { }

        private SheetWriter Add(Datum cell)
        {
            row.Add(cell);
            return this;
        }
    }
}
