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
    public static Strategy Read(string path, IndexedStudy study, InputLog log)
    {
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        var findings = new Findings();
        var plan = GivenPlan.Read(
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
                finding.Place.Row is not { } row || !table.Refused.Contains((row, finding.Field!))
            )
        )
            log.Error(
                table.Raw.Source,
                finding.Place.Row is { } at ? table.Rows[at].Line : null,
                finding.Field,
                finding.Message
            );
        log.ThrowIfErrors();
        return plan;
    }
}
