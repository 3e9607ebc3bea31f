using System.IO.Compression;
using ClosedXML.Excel;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

public sealed class ResultWorkbookTests : Scratch
{
    private const string Book = "out/result_tables.xlsx";

    private static string TwoBus => Repository.Case("traps/two-bus");

    [Fact]
    public void EachSheetHoldsWhatItsCsvFileDoes()
    {
        string study = Repository.At("tests", "fixtures", "format-2", "study");
        Tool.Succeed("plan", study, "--out", At("out"), "--tables", "xlsx", "--alternatives", "1");
        using var book = new XLWorkbook(At(Book));
        Assert.Equal(
            "summary plan alternatives accounts scenario_results scenario_accounts indicators volumes gains appraisal "
                + "search",
            string.Join(' ', book.Worksheets.Select(sheet => sheet.Name))
        );
        Assert.All(book.Worksheets.Skip(1), AssertSameAsCsv);
        IXLRow benefit = book.Worksheet(1).Rows().Single(row => row.Cell(1).GetText() == "net_benefit");
        Near.Equal((double)JsonOf("out/result.json")["totals"]!["net_benefit"]!, benefit.Cell(2).GetDouble(), 1e-4);
        Tool.Succeed("verify", At("out"));
    }

    [Theory]
    [InlineData("=SUM(A1:A9)")]
    [InlineData("007")]
    [InlineData("1-2")]
    [InlineData("<Süd> & 北")]
    public void ANameStaysText(string name)
    {
        SaveWithLineNamed(name);
        using var book = new XLWorkbook(At(Book));
        IXLCell cell = book.Worksheet("plan").Cell("A2");
        Assert.Equal((name, false), (cell.GetText(), cell.HasFormula));
    }

    [Fact]
    public void ANameThatLooksLikeOneOfExcelsEscapesIsItselfEscaped()
    {
        SaveWithLineNamed("a_x0041_b");
        using ZipArchive archive = ZipFile.OpenRead(At(Book));
        using var sheet = new StreamReader(archive.GetEntry("xl/worksheets/sheet2.xml")!.Open());
        Assert.Contains(">a_x005F_x0041_b<", sheet.ReadToEnd(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("sweep", "--vary", "years=2 3")]
    public void ASweepOrComparisonHasAWorkbookOfItsTableUntilItIsRunWithout(string command, params string[] options)
    {
        string[] run = [command, TwoBus, .. options, "--out", At("out"), "--no-report"];
        Tool.Succeed([.. run, "--tables", "xlsx"]);
        using (var book = new XLWorkbook(At(Book)))
            AssertSameAsCsv(book.Worksheet(command));
        Tool.Succeed(run);
        Assert.Empty(Directory.GetFiles(At("out"), "*.xlsx", SearchOption.AllDirectories));
    }

    [Fact]
    public void ItHoldsNoTimeOfWriting()
    {
        Tool.Succeed("plan", TwoBus, "--out", At("out"), "--no-report", "--tables", "xlsx");
        using ZipArchive archive = ZipFile.OpenRead(At(Book));
        Assert.All(archive.Entries, part => Assert.Equal(2000, part.LastWriteTime.Year));
        Assert.Null(archive.GetEntry("docProps/core.xml"));
    }

    private void SaveWithLineNamed(string name)
    {
        Study pair = Repository.Load("traps/two-bus");
        Study study = pair with
        {
            Lines = [pair.Lines[0] with { Name = name }],
            Candidates = [pair.Candidates[0] with { Line = name }],
        };
        Planner.Plan(study).SaveWorkbook(At(Book));
    }

    private void AssertSameAsCsv(IXLWorksheet sheet)
    {
        List<Dictionary<string, string>> rows = Rows($"out/{sheet.Name}.csv");
        Assert.Equal(rows.Count + 1, sheet.LastRowUsed()!.RowNumber());
        Assert.Equal(rows[0].Keys, sheet.Row(1).CellsUsed().Select(cell => cell.GetText()));
        foreach ((int index, Dictionary<string, string> row) in rows.Index())
        {
            foreach ((int column, string text) in row.Values.Index())
            {
                XLCellValue value = sheet.Cell(index + 2, column + 1).Value;
                if (value.IsNumber)
                    Near.Equal(Number(text), value.GetNumber(), 1e-9 * (1 + Math.Abs(Number(text))));
                else
                    Assert.Equal(text, value.IsBlank ? "" : value.GetText());
            }
        }
    }
}
