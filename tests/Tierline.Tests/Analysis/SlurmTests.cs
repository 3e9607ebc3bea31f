namespace Tierline.Tests.Analysis;

/// <summary>
/// Against the one-node cluster that <c>.ci/slurm</c> starts, whose arrays hold at most 3 tasks. No other cluster is
/// ever used.
/// </summary>
public sealed class SlurmTests : Scratch
{
    private const int Points = 24;

    /// <summary>The folder's name would do harm if a shell ever saw it.</summary>
    private const string Out = "out $(touch hacked); 'a' \"b\" %j";

    private static string[] Sweep =>
        ["sweep", Repository.Example("t118d33"), "--vary", $"imbalance_penalty=1..{Points}", "--no-report"];

    [Fact]
    public void AKilledTaskAndAKilledSubmitterStillGiveTheLocalTableWithNoPointDoneTwice()
    {
        NeedCluster();
        string[] command = [.. Sweep, "--slurm", "--partition", "tests", "--sbatch", "time=10", "--out", At(Out)];
        using (Child submitter = Tool.Start(command))
        {
            string[] running = [];
            Tool.Await(
                () => Finished().Count > 0 && (running = Queue("%i", "--states=RUNNING")).Length > 0,
                "a task at work"
            );
            Child.Run("scancel", "--signal=KILL", "--full", running[0]).Expect(0);
        }
        Dictionary<string, DateTime> before = Finished();
        Assert.InRange(before.Count, 1, Points - 1);

        using (Child again = Tool.Start(command))
            again.Finish().Expect(0);
        Assert.All(before, point => Assert.Equal(point.Value, File.GetLastWriteTimeUtc(point.Key)));
        // One array from the first submitter, which the second waited for, and one for the killed task's points.
        Assert.Equal(
            2,
            Directory
                .GetFiles(At($"{Out}/slurm"), "*.log")
                .Select(log => Path.GetFileName(log).Split('_')[0])
                .Distinct()
                .Count()
        );
        Assert.Empty(Directory.GetFiles(Folder, "hacked", SearchOption.AllDirectories));
        Tool.Succeed([.. Sweep, "--out", At("local")]);
        Assert.Equal(Read("local/sweep.csv"), Read($"{Out}/sweep.csv"));
    }

    [Fact]
    public void CtrlCCancelsItsOwnJobsAndNoOthers()
    {
        NeedCluster();
        string bystander = Child
            .Run("sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true")
            .Expect(0)
            .Out.Trim();
        try
        {
            using Child submitter = Tool.Start([.. Sweep, "--slurm", "--sbatch", "hold", "--out", At(Out)]);
            Tool.Await(() => Queue("%i").Length == 4, "the array");
            submitter.PressCtrlC();
            submitter.Finish().Expect(4);
            Assert.Equal([bystander], Queue("%i"));
            Assert.All(Rows($"{Out}/sweep.csv"), row => Assert.Equal("pending", row["status"]));
        }
        finally
        {
            Child.Run("scancel", bystander);
        }
    }

    [Fact]
    public void TasksThatAlwaysDieAreGivenUpOnAndSaidToBe()
    {
        NeedCluster();
        // A task whose log cannot be opened fails before it starts.
        using Child submitter = Tool.Start(
            "sweep",
            Repository.Case("traps/two-bus"),
            "--vary",
            "years=2",
            "--slurm",
            "--sbatch",
            $"output={At("missing/log")}",
            "--out",
            At("out")
        );
        submitter.Finish().Expect(1, "ended without a result 3 times");
        Assert.Equal("failed", Assert.Single(Rows("out/sweep.csv"))["status"]);
    }

    [Fact]
    public void AnArrayIsThrottled()
    {
        NeedCluster();
        string[] held = ["--slurm", "--sbatch", "hold", "--max-running", "2"];
        using Child submitter = Tool.Start([.. Sweep, .. held, "--out", At("out")]);
        Tool.Await(() => Queue("%i").Length == 3, "the array");
        string job = Child.Run("scontrol", "show", "job", Queue("%F")[0]).Out;
        submitter.PressCtrlC();
        submitter.Finish().Expect(4);
        Assert.Contains("ArrayTaskThrottle=2", job, StringComparison.Ordinal);
    }

    [Fact]
    public void AJobThatSlurmRefusesIsBadUsage()
    {
        NeedCluster();
        Tool.Run([.. Sweep, "--slurm", "--partition", "nowhere", "--out", At("out")])
            .Expect(2, "sbatch refused the job", "partition");
    }

    [Fact]
    public void AFolderThatSlurmCannotLogToIsRefused()
    {
        NeedCluster();
        Tool.Run([.. Sweep, "--slurm", "--out", At(@"a\b")]).Expect(2, "backslash");
    }

    private static void NeedCluster() =>
        Repository.Need(Environment.GetEnvironmentVariable("TIERLINE_TEST_CLUSTER") == "1", "The test Slurm cluster");

    private static string[] Queue(string format, params string[] options) =>
        Child
            .Run(["squeue", "--noheader", "--array", $"--format={format}", .. options])
            .Expect(0)
            .Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private Dictionary<string, DateTime> Finished() =>
        Directory.Exists(At(Out))
            ? Directory
                .GetDirectories(At(Out), "point-*")
                .Select(point => Path.Combine(point, "point.json"))
                .ToDictionary(file => file, File.GetLastWriteTimeUtc)
            : [];
}
