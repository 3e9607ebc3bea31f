using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using Tierline.Studies.Validation;

namespace Tierline.Formats.Results;

/// <summary>Reads a plan of the user's own, or the <c>plan.csv</c> of a result.</summary>
internal static class PlanFile
{
    private static readonly TableSchema Schema = ResultTables.Plan with
    {
        Fields =
        [
            .. ResultTables.Plan.Fields.Select(field =>
                field.Name == "cost" ? field with { Default = "not read" } : field
            ),
        ],
    };

    /// <exception cref="InvalidInputException">With every row that the study does not allow.</exception>
    public static ExpansionPlan Read(string path, IndexedStudy study, InputLog log)
    {
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        var findings = new Findings();
        var plan = ExpansionPlan.From(
            study,
            [
                .. table.Rows.Select(row => new Investment(
                    row.Name("line"),
                    row.Integer("year"),
                    row.Number("added_mw")
                )),
            ],
            findings
        );
        foreach (
            Finding finding in findings.All.Where(finding =>
                !table.Refused.Contains((finding.Place.Row!.Value, finding.Field!))
            )
        )
            log.Error(table.Raw.Source, table.Rows[finding.Place.Row!.Value].Line, finding.Field, finding.Message);
        log.ThrowIfErrors();
        return plan;
    }
}
