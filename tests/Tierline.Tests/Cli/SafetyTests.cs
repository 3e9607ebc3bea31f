namespace Tierline.Tests.Cli;

/// <summary>Results appear whole or not at all, and nothing of the user's is lost.</summary>
public sealed class SafetyTests : Scratch
{
    private readonly string earlier;

    public SafetyTests()
    {
        Tool.Succeed("plan", Repository.Case("traps/two-bus"), "--out", At("out"));
        earlier = Snapshot("out");
    }

    [Fact]
    public void AFailedRunLeavesEarlierResultsAndNothingElse()
    {
        Tool.Run("plan", Repository.Case("traps/must-run"), "--set", "growth.hydro=3", "--out", At("out")).Expect(3);
        Assert.Equal(earlier, Snapshot("out"));
        Assert.Equal([At("out")], Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public void NewResultsDropTheOldOnesFilesButKeepTheUsersOwn()
    {
        Write("out/notes/mine.txt", "keep");
        Tool.Succeed("plan", Repository.Case("traps/lost-load"), "--out", At("out"), "--no-report");
        Assert.Equal(
            ("keep", false, false),
            (Read("out/notes/mine.txt"), File.Exists(At("out/report.html")), File.Exists(At("out/appraisal.csv")))
        );
    }

    [Fact]
    public void TheLibrarySavesOverItsOwnEarlierResults()
    {
        foreach (string name in new[] { "small/small-1", "traps/lost-load" })
            Planner.Plan(Repository.Load(name)).Save(At("out"));
        Assert.False(File.Exists(At("out/saved-study/feeders.csv")));
        Tool.Succeed("plan", At("out/saved-study"), "--out", At("out"));
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void AFolderThatHoldsSomethingElseIsRefused()
    {
        string study = Copy(Repository.Case("traps/two-bus")),
            before = Snapshot("study");
        Tool.Run("plan", study, "--out", study).Expect(2, "will not be overwritten");
        Tool.Run("sweep", study, "--vary", "years=2", "--out", study).Expect(2, "will not be overwritten");
        Tool.Run("export", study, "--out", At("study/lines.csv")).Expect(2, "will not be overwritten");
        Assert.Equal(before, Snapshot("study"));
        Tool.Run("plan", study, "--out", Path.GetDirectoryName(Write("other/result.json", "{}"))!)
            .Expect(2, "will not be overwritten");
    }

    [Fact]
    public void ResultsMayGoIntoTheCurrentFolder()
    {
        Tool.Shell(
                At("out"),
                $"tierline plan '{Repository.Case("traps/lost-load")}' --out . --no-report; "
                    + "test -f result.json; tierline verify ."
            )
            .Expect(0);
        Assert.Equal(
            ("lost-load", false),
            ((string?)JsonOf("out/result.json")["settings"]!["name"], File.Exists(At("out/report.html")))
        );
    }

    [Theory]
    [InlineData("prices.csv")]
    [InlineData("accounts.csv")]
    [InlineData("report.html")]
    public void KilledWhileWritingItLeavesTheEarlierOrTheNewResultsWhole(string file)
    {
        string[] plan = ["plan", Repository.Example("t118d33"), "--out"];
        using (Child killed = Tool.Start([.. plan, At("out")]))
            Tool.Await(
                () => killed.HasExited || Staged().Any(folder => File.Exists(Path.Combine(folder, "new", file))),
                file
            );
        string after = Snapshot("out");

        using Child whole = Tool.Start([.. plan, At("out")]);
        whole.Finish().Expect(0);
        Assert.Contains(after, new[] { earlier, Snapshot("out") });
        Assert.Empty(Staged());
    }

    [Fact]
    public void AFullDiskLeavesTheEarlierResultsWhole()
    {
        // A private mount namespace gives the test a small disk of its own, which goes when the shell ends.
        Assert.SkipUnless(
            Repository.OnPath("unshare") is not null
                && Child.Run("unshare", "-rm", "mount", "-t", "tmpfs", "none", Folder).Code == 0,
            "This user cannot mount a small disk, so the full-disk test is skipped."
        );
        Directory.CreateDirectory(At("disk"));
        using var shell = new Child(
            [
                "unshare",
                "-rm",
                "bash",
                "-c",
                "mount -t tmpfs -o size=4200k none disk && cp -r out disk/ && \"$@\" --out disk/out; "
                    + "code=$?; cp -r disk after; exit $code",
                "bash",
                .. Tool.Program,
                "plan",
                Repository.Example("t118d33"),
            ],
            Folder
        );
        shell.Finish().Expect(1, "No space left", "earlier results are untouched");
        Assert.Equal(earlier, Snapshot("after/out"));
        Assert.Single(Directory.GetFileSystemEntries(At("after")));
    }

    [Theory]
    [InlineData("misocp")]
    [InlineData("milp")]
    public void CtrlCWritesTheBestPlanSoFar(string method)
    {
        Repository.Need(!OperatingSystem.IsWindows(), "kill");
        using Child plan = Tool.Start(
            "plan",
            Repository.Example("t6d33"),
            "--set",
            "years=12",
            "--method",
            method,
            "--planner",
            method == "milp" ? "central" : "transco",
            "--out",
            At("out")
        );
        Tool.Await(() => Staged().Length > 0, "the run to start");
        plan.PressCtrlC();
        plan.Finish().Expect(4);
        Assert.Equal("cancelled", (string?)JsonOf("out/result.json")["status"]);
        Tool.Succeed("verify", At("out"));
    }

    private string[] Staged() => Directory.GetDirectories(Folder, ".out.*");
}
