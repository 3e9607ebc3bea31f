namespace Tierline.Tests.Cli;

/// <summary>Real signals to a real process.</summary>
public sealed class InterruptTests : Scratch
{
    private const string Saved = "out.best-plan.csv";

    private readonly string earlier;

    public InterruptTests()
    {
        Repository.Need(!OperatingSystem.IsWindows(), "kill");
        Tool.Succeed("plan", Repository.Case("traps/two-bus"), "--out", At("out"), "--no-report");
        earlier = Snapshot("out");
    }

    /// <summary>A search that is far from over when a test has seen enough.</summary>
    private string[] LongSearch =>
        ["plan", Repository.Example("t6d33"), "--set", "surplus_share=0", "--set", "years=30", "--out", At("out")];

    [Fact]
    public void AKilledSearchIsResumedFromThePlanThatItSaved()
    {
        using (Child lost = Tool.Start(LongSearch))
            Tool.Await(() => File.Exists(At(Saved)), "the best plan to be saved");
        Assert.Equal(earlier, Snapshot("out"));
        string[] saved = Choices(Saved, "asset");
        Assert.NotEmpty(saved);

        Tool.Run([.. LongSearch, "--time-limit", "0", "--no-report"]).Expect(4, "An earlier run left its best plan");
        Assert.Equal(saved, Choices(Saved, "asset"));

        Tool.Run([.. LongSearch, "--time-limit", "0", "--no-report", "--start-from", At(Saved)]).Expect(4);
        Assert.Equal(saved, Choices("out/plan.csv", "line"));
        Assert.False(File.Exists(At(Saved)));
    }

    [Fact]
    public void ASecondCtrlCAbandonsTheClearingAndLeavesNothingBehind()
    {
        using Child run = StartLongClearing();
        run.PressCtrlC();
        run.PressCtrlC();
        run.Finish().Expect(4, "Earlier results are untouched");
        AssertOnlyEarlierResults();
    }

    [Fact]
    public void ATerminatedRunLeavesNothingBehind()
    {
        using Child run = StartLongClearing();
        run.Signal("TERM");
        run.Finish().Expect(143);
        AssertOnlyEarlierResults();
    }

    [Fact]
    public void ASecondCtrlCEndsWorkThatHeedsNoCancellation()
    {
        Child.Run("mkfifo", At("plan.csv")).Expect(0);
        using Child run = Tool.Start("evaluate", Repository.Case("traps/two-bus"), "--plan", At("plan.csv"), "--json");

        // Opening a pipe waits for its reader, which then waits for text that never comes.
        using FileStream silent = new(At("plan.csv"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        run.PressCtrlC();
        run.PressCtrlC();
        Assert.Equal(4, (int)run.Finish().Expect(4, "Abandoned").Json["exit_code"]!);
    }

    private Child StartLongClearing()
    {
        string plan = Write("input/plan.csv", "line,year,added_mw\n");
        Child run = Tool.Start(
            "evaluate",
            Repository.Example("t118d33"),
            "--set",
            "years=200",
            "--plan",
            plan,
            "--out",
            At("out")
        );
        Tool.Await(
            () => Directory.GetFiles(Folder, "prices.csv", SearchOption.AllDirectories).Length > 1,
            "the clearing"
        );
        return run;
    }

    private void AssertOnlyEarlierResults()
    {
        Assert.Equal(earlier, Snapshot("out"));
        Assert.Equal([At("input"), At("out")], Directory.GetFileSystemEntries(Folder).Order());
    }

    private string[] Choices(string file, string nameColumn) =>
        [.. Rows(file).Select(row => $"{row[nameColumn]} {row["year"]} {row["added_mw"]}")];
}
