using System.Text;
using System.Text.RegularExpressions;
using ClosedXML.Excel;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>Files as people save them must give the clean files' study, or a message that names the cause.</summary>
public sealed partial class MessyFileTests : Scratch
{
    private static readonly Dictionary<string, Func<string, byte[]>> Savings = new()
    {
        ["byte-order mark"] = text => [.. Encoding.UTF8.Preamble, .. Utf8(text)],
        ["UTF-16 with tabs"] = text =>
            [
                .. Encoding.Unicode.Preamble,
                .. Encoding.Unicode.GetBytes(text.Replace(',', '\t').ReplaceLineEndings("\r\n")),
            ],
        ["UTF-16 big-endian without a mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["old Mac line ends"] = text => Utf8(text.Replace('\n', '\r')),
        ["semicolons and decimal commas"] = text => Utf8(text.Replace(',', ';').Replace('.', ',')),
        ["quoted cells with spaces between"] = text =>
            Utf8(Cells().Replace(text, "\"$0\"").Replace(",", ", ", StringComparison.Ordinal)),
        ["headers and keywords as words"] = text =>
            Utf8(
                text.Split('\n', 2)[0].ToUpperInvariant().Replace('_', ' ')
                    + " \n"
                    + text.Split('\n', 2)[1].Replace(",generator", ", Generator ", StringComparison.Ordinal)
            ),
        ["titles, empty rows and an extra column"] = text =>
            Utf8("Export of May, 2026\n\n" + text.Replace("\n", ",note\n,,\n  \n", StringComparison.Ordinal)),
    };

    public static TheoryData<string> Ways => [.. Savings.Keys];

    [Theory]
    [MemberData(nameof(Ways))]
    public void EveryTableReadsTheSameWhenSavedWith(string way)
    {
        string folder = Copy(Repository.Case("small/small-17"));
        foreach (
            string file in Directory
                .GetFiles(folder, "*.csv")
                .Where(file =>
                    !(
                        way.StartsWith("semi", StringComparison.Ordinal)
                        && file.EndsWith("candidates.csv", StringComparison.Ordinal)
                    )
                )
        )
            File.WriteAllBytes(file, Savings[way](File.ReadAllText(file)));
        AssertSameAsClean(folder);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TablesMayBeWorkbooksOrSheetsOfOne(bool isOneWorkbook)
    {
        string folder = Copy(Repository.Case("small/small-17"));
        using var shared = new XLWorkbook();
        foreach (string file in Directory.GetFiles(folder, "*.csv"))
        {
            using var own = new XLWorkbook();
            IXLWorksheet sheet = (isOneWorkbook ? shared : own).AddWorksheet(
                isOneWorkbook ? Path.GetFileNameWithoutExtension(file).ToUpperInvariant() : "Sheet1"
            );
            sheet.Cell(1, 2).Value = "A title";
            foreach ((int row, string line) in File.ReadLines(file).Index())
            {
                foreach ((int column, string cell) in line.Split(',').Index())
                    sheet.Cell(row + 3, column + 2).Value = double.TryParse(
                        cell,
                        System.Globalization.CultureInfo.InvariantCulture,
                        out double number
                    )
                        ? number
                        : cell;
            }
            File.Delete(file);
            if (!isOneWorkbook)
                own.SaveAs(Path.ChangeExtension(file, "xlsx"));
        }
        if (isOneWorkbook)
            shared.SaveAs(At("study/study.xlsx"));
        AssertSameAsClean(folder);
        // Native compilation trims the workbook reader, so the published program must read it too.
        using Child published = Tool.Start("check", folder);
        published.Finish().Expect(0);
    }

    [Fact]
    public void AWorkbooksDatesErrorsAndUncalculatedFormulasAreRefused()
    {
        Copy(Repository.Case("traps/two-bus"));
        File.Delete(At("study/lines.csv"));
        using var book = new XLWorkbook();
        IXLWorksheet sheet = book.AddWorksheet("lines");
        sheet
            .Cell(1, 1)
            .InsertData(
                new[]
                {
                    new object[] { "line", "from_bus", "to_bus", "reactance_pu", "capacity_mw" },
                    ["A-B", "A", "B", 0.1, 0],
                    [new DateTime(2026, 1, 2), "A", "B", 0.1, 5],
                    ["x", "A", "B", 0.1, 0],
                }
            );
        sheet.Cell(2, 5).Value = XLError.NoValueAvailable;
        sheet.Cell(4, 5).FormulaA1 = "=2*3";
        book.SaveAs(At("study/lines.xlsx"));
        Tool.Run("check", At("study"))
            .Expect(
                2,
                "line 2, column capacity_mw: expected a number, found '#N/A'",
                "line 3, column line: '2026-01-02' is a date",
                "line 4, column capacity_mw: expected a number, found '#UNCALC"
            );
    }

    [Theory]
    [InlineData("windows-1252", "Zürich", "", true)]
    [InlineData("windows-1251", "Москва", "", false)]
    [InlineData("windows-1251", "Москва", "encoding: windows-1251\n", true)]
    [InlineData("shift_jis", "東京電力", "encoding: cp932\n", true)]
    public void ACodePageIsReadWhereItIsKnownAndRefusedWhereItWouldGarble(
        string codePage,
        string name,
        string setting,
        bool isRead
    )
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        File.AppendAllText(At("study/study.yaml"), setting);
        File.WriteAllBytes(
            At("study/participants.csv"),
            InputFile
                .FindEncoding(codePage)!
                .GetBytes(Read("study/participants.csv").Replace("gen-A", name, StringComparison.Ordinal))
        );
        if (isRead)
            Assert.Equal(name, StudyFolder.Load(folder).Participants[0].Name);
        else
            Tool.Run("check", folder).Expect(2, "participants.csv, line 2", "encoding: windows-1251");
    }

    [Theory]
    [InlineData(",", "\"1,000\"", "2.5", null)]
    [InlineData(";", "1,000", "2", null)]
    [InlineData(";", "1.000", "2,5", null)]
    [InlineData(";", "876.000", "2", null)]
    [InlineData(";", "43.528", "28.553", null)]
    [InlineData("\t", "43.528", "2", null)]
    [InlineData(";", "43.528", "2.5", 43.528)]
    [InlineData(";", "1,000", "2,5", 1.0)]
    [InlineData(",", "1.000", "2", 1.0)]
    [InlineData(";", "0,125", "2", 0.125)]
    [InlineData(",", "\"1,234,567.5\"", "2", 1234567.5)]
    [InlineData(";", "1.234.567,5", "2", 1234567.5)]
    [InlineData(";", "876 000", "2", 876000.0)]
    [InlineData(",", "１２", "2", 12.0)]
    public void AMarkBeforeThreeDigitsIsSettledByItsFileOrRefused(
        string separator,
        string cost,
        string neighbour,
        double? expected
    )
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        Write(
            "study/candidates.csv",
            string.Join(separator, "line", "sizes_mw", "fixed_cost", "cost_per_mw\nA-B", "20", cost, neighbour)
        );
        if (expected is null)
            Tool.Run("check", folder).Expect(2, "line 2, column fixed_cost", "is ambiguous");
        else
            Assert.Equal(expected, StudyFolder.Load(folder).Candidates[0].FixedCost);
    }

    [Fact]
    public void APointBeforeThreeDigitsGetsAWarningInAFileWithBothMarks()
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        Write("study/candidates.csv", "line;sizes_mw;fixed_cost;cost_per_mw\nA-B;2.5;5.000;0,5\n");
        Tool.Run("check", folder).Expect(0, "column fixed_cost: the point in '5.000' is read as a decimal mark");
    }

    [Theory]
    [InlineData("Li\u00E8ge", "Lie\u0300ge")]
    [InlineData("Lie\u0300ge", "Li\u00E8ge")]
    public void NamesThatOnlyLookAlikeAreExplained(string line, string candidate)
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        Write("study/lines.csv", Read("study/lines.csv").Replace("A-B", line, StringComparison.Ordinal));
        Write("study/candidates.csv", Read("study/candidates.csv").Replace("A-B", candidate, StringComparison.Ordinal));
        Tool.Run("check", folder).Expect(2, "candidates.csv, line 2", "accents are stored differently");
    }

    [Theory]
    [InlineData("100", new[] { 100.0 })]
    [InlineData("20 40, 80", new[] { 20.0, 40, 80 })]
    [InlineData("0,5,20", new[] { 0.0, 5, 20 })]
    [InlineData("1..3 7", new[] { 1.0, 2, 3, 7 })]
    [InlineData("0.1..0.3 BY 0.1", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("0,5..1,5 by 0,5", new[] { 0.5, 1, 1.5 })]
    public void ASeriesIsReadExactly(string text, double[] expected) =>
        Assert.Equal(expected, NumberSeries.Parse(text, NumberStyle.Alone, 100).Value);

    [Fact]
    public void SettingsAllowPercentagesAnyCaseTabsAndAliases()
    {
        string folder = Copy(Repository.Case("traps/must-run"));
        Write(
            "study/study.yaml",
            "---\nFormat: \"1\"\nYEARS: 2.0\nDiscount Rate: 0.91 %\nunbuilt_lines: Tied\n"
                + "growth:\n\tHydro: &rate 5%\n\tdemand: *rate\nscale.generation: [1, 2]\nscale:\n"
        );
        Study study = StudyFolder.Load(folder);
        Assert.Equal(
            (2, 0.0091, UnbuiltLines.Tied, 0.05, 0.05, 2.0),
            (
                study.Years,
                study.DiscountRate,
                study.UnbuiltLines,
                study.Growth["hydro"],
                study.Growth["demand"],
                study.Scale["generation"][1]
            )
        );
    }

    [Fact]
    public void NamesThatLookLikeFormulasAreWrittenAsTextAndReadBackUnchanged()
    {
        string[] names = ["=1+1", "+x", "-2", "@SUM(A1)", "'=already", "'plain", "a,\"b\"\nc", "Zürich"];
        Study study = Repository.Load("traps/two-bus");
        study = study with
        {
            Participants =
            [
                .. study.Participants,
                .. names.Select(name => new Participant(name, "A", ParticipantKind.Consumer, 1, 1)),
            ],
        };
        Assert.Equal(names, StudyFolder.Load(Save(study)).Participants.Skip(3).Select(participant => participant.Name));

        Tool.Succeed("plan", At("study"), "--out", At("out"), "--no-report");
        Assert.Equal(
            ["'=1+1", "'+x", "'-2", "'@SUM(A1)", "''=already", .. names[5..]],
            Rows("out/dispatch.csv").Skip(3).Take(names.Length).Select(row => row["name"])
        );
        Assert.Equal(Encoding.UTF8.Preamble, File.ReadAllBytes(At("out/dispatch.csv")).AsSpan(0, 3));
        Tool.Succeed("verify", At("out"));
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    [GeneratedRegex(@"[^,\n]+")]
    private static partial Regex Cells();

    private static void AssertSameAsClean(string folder)
    {
        (PlanResult clean, PlanResult read) = (
            Planner.Plan(Repository.Load("small/small-17")),
            Planner.Plan(StudyFolder.Load(folder))
        );
        Assert.Equal(clean.Totals, read.Totals);
        Assert.Equal(clean.Dispatch, read.Dispatch);
        Assert.Equal(clean.LocalPrices, read.LocalPrices);
    }
}
