using System.IO.Compression;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

public sealed class BadInputTests : Scratch
{
    private readonly string study;

    public BadInputTests() => study = Copy(Repository.Example("starter"));

    [Theory]
    [InlineData(
        "study.yaml",
        "discount_rate",
        "discont_rate",
        "line 9, column 1 (discont_rate): 'discont_rate' is not a known key. Did you mean 'discount_rate'?"
    )]
    [InlineData("study.yaml", "5%", "5", "column 1 (discount_rate): expected at most 1, found 5. Five per cent is")]
    [InlineData("study.yaml", "format: 2", "format: 3", "this version reads formats 1 and 2")]
    [InlineData("study.yaml", "years: 10", "years: 1e12", "expected at most 200 years")]
    [InlineData("study.yaml", "years: 10", "years: 10\nyears: 3", "also on line 8")]
    [InlineData("study.yaml", "years: 10", "years: [10", "not valid")]
    [InlineData("study.yaml", "imbalance_penalty: 40", "", "a study with feeders needs this key")]
    [InlineData(
        "study.yaml",
        "  wind:",
        "  wnd:",
        "'wnd' is not a default group, nor any participant's. Did you mean 'wind'?"
    )]
    [InlineData("study.yaml", "generation: 1", "generation: [1, 2]", "one for each of the 10 years, found 2")]
    [InlineData("study.yaml", "years: 10", "years: 10\nmax_angle_rad: 1", "needs reference_bus")]
    [InlineData(
        "lines.csv",
        "reactance_pu,",
        "reactence_pu,",
        "line 2, column 4: 'reactence_pu' is not a known column. Did you mean 'reactance_pu'?"
    )]
    [InlineData("lines.csv", "0.08,150", "0,08,150", "line 3, column 7: 'ac' stands in a column with no header")]
    [InlineData("lines.csv", "0.08,150,ac", "0.08", "line 3, column capacity_mw: the row ends after 4 cells")]
    [InlineData("lines.csv", "0.06,200", "0,200", "line 4, column reactance_pu: an AC line needs a reactance")]
    [InlineData("lines.csv", "0.06,200", "0.06,NaN", "line 4, column capacity_mw: expected a number, found 'NaN'")]
    [InlineData("lines.csv", "Centre-South,", "2-Jan,", "line 4, column line: '2-Jan' is a date")]
    [InlineData("lines.csv", "Centre-South,", "12\" line,", "line 4, column 1: a quotation mark is not closed")]
    [InlineData(
        "candidates.csv",
        "50 100 150",
        "1..1e12",
        "line 3, column sizes_mw: '1..1e12' gives more than the limit of 10,000 values"
    )]
    [InlineData("candidates.csv", "50 100 150", "\"50,75\"", "is ambiguous: it may be one number or a list")]
    [InlineData("candidates.csv", ",4,40", ",2030,40", "For calendar years, study.yaml needs")]
    [InlineData(
        "participants.csv",
        "Gas plant,Centre",
        "Gas plant,Center",
        "line 5, column bus: 'Center' is not a bus of any line. Did you mean 'Centre'?"
    )]
    [InlineData(
        "participants.csv",
        "Peaker,South,generator",
        "Peaker,South,genrator",
        "expected generator, consumer or fixed, found 'genrator'. Did you mean 'generator'?"
    )]
    [InlineData("participants.csv", "Peaker,", "Hydro,", "line 6, column name: 'Hydro' is listed twice")]
    [InlineData("participants.csv", "15,80,20", "15,80,90", "line 4, column min_mw: expected at most max_mw")]
    [InlineData("participants.csv", "min_mw", "min_kw", "Did you mean 'min_mw'?")]
    [InlineData(
        "participants.csv",
        "City,South,fixed,,",
        "City,South,fixed,99,",
        "fixed demand bids the value of lost load"
    )]
    [InlineData("periods.csv", "0.5,0\n", "0.5,0\nTotal,8760,3,2,1\n", "line 7: this looks like a row of totals")]
    [InlineData("periods.csv", "0.85", "-0.85", "line 4, column wind: expected at least 0")]
    [InlineData(
        "feeder_lines.csv",
        "0.4,3\n",
        "0.4,3\nvillage,farm,estate,1,1,3\n",
        "closes the loop farm - estate - square - farm"
    )]
    [InlineData(
        "feeder_lines.csv",
        "0.4,3\n",
        "0.4,3\nvillage,far,away,1,1,3\n",
        "'far' is not connected to 'substation'"
    )]
    [InlineData(
        "local_participants.csv",
        "Biogas,Village,farm",
        "Biogas,Village,barn",
        "line 7, column node: 'barn' is not a node of this feeder"
    )]
    public void OneMistakeGivesOneErrorWithItsPlace(string file, string old, string replacement, string message)
    {
        Edit($"study/{file}", old, replacement);
        Outcome outcome = Tool.Run("plan", study, "--out", At("out")).Expect(2, file, message);
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal));
        Assert.Equal([study], Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public void EveryProblemIsListedAtOnce()
    {
        Edit("study/study.yaml", "years: 10", "years: ten");
        Edit("study/lines.csv", "0.08,150", "abc,-5");
        Edit("study/participants.csv", "Hydro,North", "Hydro,Nowhere");
        File.Move(At("study/candidates.csv"), At("study/candidate.csv"));
        IReadOnlyList<InputProblem> problems = Assert
            .Throws<InvalidInputException>(() => StudyFolder.Load(study))
            .Problems;
        Assert.Equal(
            [
                "candidate.csv  ",
                "lines.csv 3 capacity_mw",
                "lines.csv 3 reactance_pu",
                "participants.csv 4 bus",
                "study.yaml 8 1 (years)",
            ],
            problems
                .Select(problem => $"{Path.GetFileName(problem.Source)} {problem.Line} {problem.Column}")
                .Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("lines.csv", "capacity_mw,kind", "capacity_mw,kind,owner", "'owner' is not a known column")]
    [InlineData(
        "local_participants.csv",
        "fixed,,1.2",
        "fixed,,1200",
        "1200 MW is far more than the feeder 'Village' can carry. Is it in kW?"
    )]
    [InlineData("participants.csv", "fixed,,360", "fixed,,360000", "Is it in kW?")]
    [InlineData("feeders.csv", "village,11,", "village,11000,", "Is it in volts?")]
    [InlineData("periods.csv", "Night,4000", "Night,4", "add up to 4764 hours")]
    [InlineData("study.yaml", "wind: 4%", "wind: 4", "this is 400% a year")]
    public void ALikelyMistakeGivesAWarning(string file, string old, string replacement, string message)
    {
        Assert.Empty(Tool.Succeed("check", study).Error);
        Edit($"study/{file}", old, replacement);
        Tool.Run("check", study).Expect(0, "warning:", file, message);
    }

    [Fact]
    public void YamlPastItsLimitsIsRefused()
    {
        string bomb = string.Concat(
            Enumerable
                .Range(1, 30)
                .Select(k => $"k{k}: &a{k} {{{string.Join(", ", "abcdefghi".Select(key => $"{key}: *a{k - 1}"))}}}\n")
        );
        foreach (
            (string text, string message) in new[]
            {
                ($"k0: &a0 x\n{bomb}", "limit"),
                ("a: " + new string('[', 100_000), "nesting"),
                ("a: " + string.Concat(Enumerable.Repeat("{a: ", 50)) + new string('}', 50), "nesting"),
                (new string('#', 2 << 20), "limit of 1 MB"),
            }
        )
        {
            Write("study/study.yaml", text);
            Tool.Run("check", study).Expect(2, "study.yaml", message);
        }
    }

    [Fact]
    public void FilesPastTheirLimitsAreRefused()
    {
        using (FileStream huge = File.Create(At("study/buses.csv")))
            huge.SetLength(Limits.FileBytes + 1L);
        using (ZipArchive bomb = ZipFile.Open(At("study/study.xlsx"), ZipArchiveMode.Create))
        using (Stream sheet = bomb.CreateEntry("xl/worksheets/sheet1.xml", CompressionLevel.Fastest).Open())
        {
            byte[] megabyte = new byte[1 << 20];
            for (int k = 0; k <= Limits.UnzippedWorkbookBytes >> 20; k++)
                sheet.Write(megabyte);
        }
        Write("study/candidates.csv", "line,sizes_mw,fixed_cost,cost_per_mw" + new string('\n', Limits.Rows + 1) + "x");
        Tool.Run("check", study)
            .Expect(
                2,
                "buses.csv: the file is larger than the limit",
                "unzips to more than the limit",
                "past the limit of 2,000,000 rows"
            );
    }

    [Fact]
    public void AStudyBuiltInCodeIsValidatedToo()
    {
        Study built = StudyFolder.Load(study);
        InputProblem problem = Assert.Single(
            Assert
                .Throws<InvalidInputException>(() =>
                    Planner.Plan(
                        built with
                        {
                            Lines = built.Lines.SetItem(1, built.Lines[1] with { CapacityMw = double.NaN }),
                        }
                    )
                )
                .Problems
        );
        Assert.Equal(("lines", 2, "capacity_mw"), (problem.Source, problem.Line, problem.Column));
    }

    [Fact]
    public void APlanThatTheStudyDoesNotAllowIsRefusedRowByRow() =>
        Tool.Run(
                "evaluate",
                study,
                "--out",
                At("out"),
                "--plan",
                Write(
                    "plan.csv",
                    "line,year,added_mw\nNorth-Center,2,50\nCoastal link,3,100\n"
                        + "North-South,2,-41\nNorth-South,2,40\nNorth-South,3,41\n"
                )
            )
            .Expect(
                2,
                "line 2, column line: 'North-Center' is not a line of candidates.csv, nor another asset there. Did you",
                "line 3, column year: expected one of 4, 5,",
                "line 4, column added_mw: expected",
                "line 6, column line: 'North-South' is listed twice"
            );
}
