using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Import.Matlab;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>Small files of our own, under <c>tests/imports</c>, that hold each trap of the real ones.</summary>
public sealed class ImportTests : Scratch
{
    [Fact]
    public void AMatpowerCaseFollowsMatpowersDcConventions()
    {
        JsonNode notes = Tool.Succeed(
            "import",
            Repository.At("tests", "imports", "traps.m"),
            "--out",
            At("study"),
            "--segments",
            "2",
            "--json"
        ).Json;
        Study study = StudyFolder.Load(At("study"));
        Assert.Equal(
            [
                new("L1-20", "1", "20", 0.105, null) { PhaseShiftDeg = -2, BaseKv = 220 },
                new("L1-20#2", "1", "20", -0.5, 50)
                {
                    MinAngleDeg = -30,
                    MaxAngleDeg = 30,
                    BaseKv = 220,
                },
                new("L20-30", "20", "30", 0.2, 40) { BaseKv = 220 },
                new("L1-30", "1", "30", 0.3, 0) { BaseKv = 220 },
                new Line("DC1-30", "1", "30", 0, 15) { Kind = LineKind.Dc },
            ],
            study.Lines.AsEnumerable()
        );
        Assert.Equal(
            ("L1-30", 60.0, 7.0, 2),
            (study.Candidates[0].Line, study.Candidates[0].SizesMw[0], study.Candidates[0].FixedCost, study.Years)
        );
        Assert.Equal(
            [
                "G1.1 Generator 12 20 20",
                "G1.2 Generator 18 0 40",
                "G1.3 Generator 26 0 40",
                "G2.1 Generator 20 0 30",
                "G2.2 Generator 30 0 50",
                "G4 Consumer 45 0 25",
                "D20 Fixed  0 75",
                "D30 Generator 0 5 5",
                "S20 Fixed  0 2",
            ],
            study.Participants.Select(p =>
                FormattableString.Invariant($"{p.Name} {p.Kind} {p.Price} {p.MinMw} {p.MaxMw}")
            )
        );
        foreach (
            (string what, int count) in new[]
            {
                ("out-of-service branches", 2),
                ("out-of-service generators", 1),
                ("losses of DC lines", 1),
                ("the field storage", 2),
                ("constant terms of generator costs", 1),
            }
        )
            Assert.Equal(count, (int?)notes["not_carried_over"]![what]);
        Assert.Contains(
            "# Not carried over: the field storage (2)",
            Read("study/study.yaml"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("x = [1 -2, 3 - 4 5/2 12/sqrt(9) -2^2 (1) +6];", new[] { 1.0, -2, -1, 2.5, 4, -4, 1, 6 })]
    [InlineData("a = [1 2; 3 4]; a(:, [1 2]) = a(:, [2, 1]) .* 10; x = a(end, :);", new[] { 40.0, 30 })]
    [InlineData("%{\nx = 1;\n%}\nx = [1 ... two\n 2]'; % 'quoted'\ndisp('x = 3;')", new[] { 1.0, 2 })]
    [InlineData("[~, ~, ~, ~, A, B, C] = idx_bus; x = 1:C; x(2) = 1e-1;", new[] { 1, 0.1, 3 })]
    public void TheEvaluatorFollowsMatlab(string script, double[] expected) =>
        Assert.Equal(expected, MatlabScript.Run("case.m", script)["x"].Values);

    [Theory]
    [InlineData("mpc = scale_load(2, mpc);", "'scale_load' is not understood")]
    [InlineData("system('echo no');", "starts with 'system' is not understood")]
    [InlineData("for k = 1:3", "starts with 'for' is not understood")]
    [InlineData("mpc.branch(2, :) = [];", "Deleting rows is not understood")]
    [InlineData("mpc.bus(99, 3) = 1;", "from 1 to 5")]
    [InlineData("x = 1:1e12;", "more than the limit")]
    [InlineData("mpc.gen = [1 2 3; 4 5];", "this row has 2 numbers; expected 3")]
    public void AStatementThatIsNotUnderstoodIsAnErrorOnItsLine(string statement, string message)
    {
        string text = File.ReadAllText(Repository.Example("tutorial/grid.m"));
        Tool.Run("import", Write("case.m", text + statement), "--out", At("study"))
            .Expect(2, $"case.m, line {text.Count(c => c == '\n') + 1}", message);
        Assert.False(Directory.Exists(At("study")));
    }

    [Fact]
    public void AVersion1CaseIsRead()
    {
        // Version 1 has no place for fuels.
        string newer = File.ReadAllText(Repository.Example("tutorial/grid.m")).Split("mpc.genfuel")[0];
        string text = newer
            .Replace("function mpc", "function [baseMVA, bus, gen, branch, areas, gencost]", StringComparison.Ordinal)
            .Replace("mpc.", "", StringComparison.Ordinal);
        Tool.Succeed("import", Write("old/grid.m", text), "--out", At("one"));
        Tool.Succeed("import", Write("new/grid.m", newer), "--out", At("two"));
        Assert.Equal(Snapshot("two"), Snapshot("one"));
    }

    [Fact]
    public void AFeederIsConvertedToMegawattsAndOhmsAndKeepsWhatTheFilesHeld()
    {
        string folder = Copy(Repository.Example("starter"));
        Write(
            "study/feeder_lines.csv",
            "Title\nNetwork;From node;To node;R ohm;X ohm;note\nvillage;substation;square;0,5;0,4;mine\n"
                + "village;square;farm;1;1;\nvillage;square;estate;1;1;\n"
        );
        Tool.Succeed(
            "import",
            Repository.Example("tutorial/town.m"),
            "--into",
            folder,
            "--feeder",
            "town",
            "--bus",
            "North"
        );
        Study study = StudyFolder.Load(folder);
        Assert.Equal(
            new Feeder("town", "North", "town", 11, "1") { MinVoltage = 0.94, MaxVoltage = 1.06 },
            study.Feeders[1]
        );
        Assert.Equal(
            (8, new FeederLine("town", "1", "2", 0.35, 0.3)),
            (study.FeederLines.Length, study.FeederLines[3])
        );
        Near.Equal(
            2.3,
            study
                .LocalParticipants.Where(local => local is { Feeder: "town", Kind: ParticipantKind.Fixed })
                .Sum(local => local.MaxMw),
            1e-12
        );
        Assert.Matches("(?s)^Title\n.*;mine\n.*town;1;2;0,35;0,3;\n", Read("study/feeder_lines.csv"));
    }

    [Theory]
    [InlineData("new", "South", "mpc.branch(6, 11) = 1;", "the loop 4 - 6 - 5 - 2 - 3 - 4")]
    [InlineData("new", "South", "mpc.branch(3, 11) = 0;", "does not reach the loads or generators at 4")]
    [InlineData("Village", "South", "", "already has a feeder")]
    [InlineData("new", "Suoth", "", "Did you mean 'South'?")]
    public void ARefusedFeederLeavesTheStudyUntouched(string name, string bus, string change, string message)
    {
        string folder = Copy(Repository.Example("starter")),
            before = Snapshot("study");
        Tool.Run(
                "import",
                Write("town.m", File.ReadAllText(Repository.Example("tutorial/town.m")) + change),
                "--into",
                folder,
                "--feeder",
                name,
                "--bus",
                bus
            )
            .Expect(2, message);
        Assert.Equal(before, Snapshot("study"));
    }

    [Fact]
    public void APypsaFolderKeepsItsSeriesAndListsTheRest()
    {
        JsonNode notes = Tool.Succeed(
            "import",
            Repository.At("tests", "imports", "pypsa"),
            "--out",
            At("study"),
            "--json"
        ).Json["not_carried_over"]!;
        Assert.Equal((1, 1), ((int?)notes["sector links"], (int?)notes["buses of other sectors"]));
        Study study = StudyFolder.Load(At("study"));
        Assert.Equal(["first", "second"], study.Storage.Select(store => store.Name));
        Assert.Equal(
            [(0.1, 35.0), (0.05, 200), (0, 10)],
            study.Lines.Select(line => (line.ReactancePu, line.CapacityMw!.Value))
        );

        // Wind is free but can send only 35 + 10 MW; gas runs at 10 MW at least, at 50 and then 70.
        PlanResult result = Planner.Plan(study);
        Near.Equal((6000 * 55 * 50) + (2760 * 60 * 70), result.Totals.GenerationCost, 1e-3);
    }

    [Fact]
    public void APandapowerNetworkGivesTheSameGridOrAFeeder()
    {
        string file = Repository.At("tests", "imports", "pandapower.json");
        JsonNode notes = Tool.Succeed("import", file, "--out", At("study"), "--json").Json["not_carried_over"]!;
        Assert.Equal(1, (int?)notes["rows of line behind an open switch"]);
        Study study = StudyFolder.Load(At("study"));
        // Two parallel 2 km lines of 0.4 ohm/km at 20 kV on 10 MVA; 8% on 20 MVA with the tap 5% up.
        Near.Equal([0.01, 0.042], study.Lines.Select(line => line.ReactancePu), 1e-12);
        Near.Equal(2 * 0.3 * 20 * Math.Sqrt(3), study.Lines[0].CapacityMw, 1e-9);
        // The load and the charging store, less the static generator.
        Near.Equal(8760 * 30 * (3 + 1 - 0.5), Planner.Plan(study).Totals.GenerationCost, 1e-3);

        Tool.Succeed("import", file, "--into", At("study"), "--feeder", "copy", "--bus", "0");
        Near.Equal(
            [0.2, 0.4],
            StudyFolder
                .Load(At("study"))
                .FeederLines.Take(1)
                .SelectMany(line => new[] { line.ResistanceOhm, line.ReactanceOhm }),
            1e-12
        );
    }

    [Fact]
    public void AReducedYearKeepsItsPeakHourAndItsEnergy()
    {
        List<double> load = Rows(Repository.Example("tutorial/hourly.csv")).ConvertAll(row => Number(row["load"]));
        double Error(int periods) =>
            (double)
                Tool.Succeed(
                    "reduce",
                    Repository.Example("tutorial/hourly.csv"),
                    "--periods",
                    $"{periods}",
                    "--out",
                    At($"{periods}.csv"),
                    "--json"
                ).Json["series"]![0]!["hourly_error"]!;
        Assert.InRange(Error(48), 1e-3, Error(6) / 2);
        List<Dictionary<string, string>> rows = Rows("6.csv");
        Assert.Equal(
            (6, "1", load.Max(), 8760.0),
            (rows.Count, rows[0]["hours"], Number(rows[0]["load"]), rows.Sum(row => Number(row["hours"])))
        );
        Near.Equal(load.Sum(), rows.Sum(row => Number(row["hours"]) * Number(row["load"])), 1e-3);
        Tool.Run("reduce", Repository.Example("tutorial/hourly.csv"), "--out", At("6.csv"))
            .Expect(2, "will not be overwritten");
    }
}
