using System.IO.Compression;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>Workbooks whose cells do not hold what they show.</summary>
public sealed class WorkbookTests : Scratch
{
    private const string AwaitsCalculation = """<calcPr fullCalcOnLoad="1"/>""";
    private const string Rating = """<c r="E2"><v>150</v></c>""";

    [Theory]
    [InlineData("""<c r="E2"><f>2*75</f><v>0</v></c>""", AwaitsCalculation)]
    [InlineData("""<c r="E2"><f t="array" ref="E2">2*75</f><v>0.0</v></c>""", AwaitsCalculation)]
    [InlineData("""<c r="E2" t="str"><f>2*75</f><v></v></c>""", AwaitsCalculation)]
    [InlineData("""<c r="E2"><f t="shared" si="0"/><v>0</v></c>""", """<calcPr calcOnSave="false"/>""")]
    [InlineData("""<c r="E2"> <f>2*75</f> <v /> </c>""", "")]
    [InlineData("""<c r="E2" t="str"><f>2*75</f></c>""", "")]
    public void AFormulaThatWasNeverCalculatedIsRefused(string cell, string calculation) =>
        Tool.Run("check", StudyWith(cell, calculation))
            .Expect(2, "line 2, column capacity_mw", "holds no result for this formula");

    [Theory]
    [InlineData("""<c r="E2"><f>0*75</f><v>0</v></c>""", "", 0.0, 0)]
    [InlineData("""<c r="E2" t="str"><f>""</f><v></v></c>""", "", null, 0)]
    [InlineData("""<c r="E2"><f>2*75</f><v>150</v></c>""", AwaitsCalculation, 150.0, 1)]
    public void AFormulasStoredResultIsRead(string cell, string calculation, double? expected, int warningCount)
    {
        List<InputProblem> warnings = [];
        Assert.Equal(expected, StudyFolder.Load(StudyWith(cell, calculation), warnings.Add).Lines[0].CapacityMw);
        Assert.Equal(warningCount, warnings.Count);
    }

    [Fact]
    public void AValueMergedOverRowsIsInEach()
    {
        Study study = StudyFolder.Load(StudyWith(Rating, merged: "E2:E3"));
        Assert.Equal([150, 150, null], study.Lines.Select(line => line.CapacityMw));
    }

    [Fact]
    public void AValueMergedAcrossColumnsIsRefused() =>
        Tool.Run("check", StudyWith("", merged: "D2:E2")).Expect(2, "line 2, column reactance_pu: this cell is merged");

    private static string Row(int line, string last, params string[] texts) =>
        $"""<row r="{line}">"""
        + string.Concat(
            texts.Select(
                (text, column) => $"""<c r="{(char)('A' + column)}{line}" t="inlineStr"><is><t>{text}</t></is></c>"""
            )
        )
        + $"{last}</row>";

    /// <summary>Written as XML, since a spreadsheet library would put these cells right.</summary>
    private string StudyWith(string ratingCell, string calculation = "", string? merged = null)
    {
        const string main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        const string package = "xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"";
        Write("study/study.yaml", "format: 1\n");
        Write("study/participants.csv", "name,bus,kind,price,max_mw\nG,A,generator,1,5\n");
        string rows =
            Row(1, "", "line", "from_bus", "to_bus", "reactance_pu", "capacity_mw")
            + Row(2, ratingCell, "first", "A", "B", "0.1")
            + Row(3, "", "second", "A", "B", "0.1")
            + Row(4, "", "third", "A", "B", "0.1");
        string merges = merged is null ? "" : $"""<mergeCells><mergeCell ref="{merged}"/></mergeCells>""";
        string Link(string type, string target) =>
            $"""<Relationships {package}><Relationship Id="a" Type="{links}/{type}" Target="{target}"/>"""
            + "</Relationships>";

        Write("book/_rels/.rels", Link("officeDocument", "xl/workbook.xml"));
        Write("book/xl/_rels/workbook.xml.rels", Link("worksheet", "worksheets/sheet1.xml"));
        Write(
            "book/xl/workbook.xml",
            $"""<workbook {main} xmlns:r="{links}"><sheets><sheet name="lines" sheetId="1" r:id="a"/></sheets>"""
                + $"{calculation}</workbook>"
        );
        Write("book/xl/worksheets/sheet1.xml", $"<worksheet {main}><sheetData>{rows}</sheetData>{merges}</worksheet>");
        ZipFile.CreateFromDirectory(At("book"), At("study/lines.xlsx"));
        return At("study");
    }
}
