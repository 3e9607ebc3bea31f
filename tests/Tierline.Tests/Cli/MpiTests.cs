namespace Tierline.Tests.Cli;

/// <summary>The program under Debian's two MPIs, over shared memory.</summary>
public sealed class MpiTests : Scratch
{
    private const string Mpich = "mpiexec.mpich";
    private const string OpenMpi = "mpiexec.openmpi";
    private const string Saved = "out.best-plan.csv";

    /// <summary>A search that is far from over when a test has seen enough.</summary>
    private string[] LongSearch =>
        ["plan", Repository.Example("t6d33"), "--set", "surplus_share=0", "--set", "years=30", .. Quietly];

    private string[] Quietly => ["--mpi", "--no-report", "--no-appraisal", "--threads", "1", "--out", At("out")];

    [Theory]
    [InlineData(Mpich, 3)]
    [InlineData(OpenMpi, 2)]
    public void EveryFileIsTheSameAsOnOneProcess(string launcher, int ranks)
    {
        string[] plan = ["plan", Repository.Example("region")];
        using Child job = Launch(launcher, ranks, [.. plan, "--mpi", "--out", At("spread")]);
        Outcome alone = Tool.Succeed([.. plan, "--out", At("alone")]);
        Outcome spread = job.Finish().Expect(0, $"{ranks} ranks exchanged");
        Assert.Equal(Snapshot("alone"), Snapshot("spread"));
        Assert.Equal(alone.Out, spread.Out);
    }

    [Fact]
    public void TheTimeLimitEndsTheSearchAndItsPlanIsWritten()
    {
        using Child job = Launch(Mpich, 2, [.. LongSearch, "--time-limit", "1"]);
        job.Finish().Expect(4);
        Assert.Equal("time_limit", (string?)JsonOf("out/result.json")["status"]);
        Tool.Succeed("verify", At("out"));
    }

    [Theory]
    [InlineData(Mpich, "INT")]
    [InlineData(OpenMpi, "USR2")]
    public void ASignalToTheLauncherEndsTheSearchAndItsPlanIsWritten(string launcher, string signal)
    {
        using Child job = Launch(launcher, 2, LongSearch);
        Tool.Await(() => File.Exists(At(Saved)), "the best plan to be saved");
        job.Signal(signal);
        job.Finish();
        Assert.Equal("cancelled", (string?)JsonOf("out/result.json")["status"]);
        Assert.NotEmpty(Rows("out/plan.csv"));
        Tool.Succeed("verify", At("out"));
    }

    [Theory]
    [InlineData(Mpich, "STOP", "Rank 1 was lost")]
    [InlineData(OpenMpi, "KILL", "as it is when a rank is lost")]
    public void ALostRankEndsTheRunAndLeavesEarlierResultsWhole(string launcher, string signal, string message)
    {
        Tool.Succeed("plan", Repository.Case("traps/two-bus"), "--out", At("out"), "--no-report");
        string earlier = Snapshot("out");
        using Child job = Launch(launcher, 2, LongSearch, "TIERLINE_MPI_PATIENCE=5");
        Tool.Await(() => File.Exists(At(Saved)), "the best plan to be saved");
        Child.Run("bash", "-c", "kill -$0 $1", signal, Read("rank-1").Trim()).Expect(0);

        Outcome outcome = job.Finish();
        Assert.NotEqual(0, outcome.Code);
        outcome.Expect(outcome.Code, message, "Earlier results are untouched");
        Assert.Equal(earlier, Snapshot("out"));
        Assert.NotEmpty(Rows(Saved));
    }

    [Fact]
    public void BadInputIsReportedOnce()
    {
        using Child job = Launch(Mpich, 3, ["plan", At("missing"), .. Quietly]);
        Assert.Single(job.Finish().Expect(2).Error.Split('\n'), line =>
            line.Contains("missing", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AnotherMpiThanTheLaunchersIsRefused()
    {
        using Child job = Launch(OpenMpi, 2, LongSearch, "TIERLINE_MPI_LIBRARY=libmpich.so.12");
        job.Finish().Expect(1, "is not the launcher's MPI");
        Assert.False(Directory.Exists(At("out")));
    }

    [Fact]
    public void AMissingMpiIsNamed()
    {
        Repository.Need(Repository.OnPath("env") is not null, "env");
        Child
            .Run(["env", $"TIERLINE_MPI_LIBRARY={At("none.so")}", .. Tool.Program, .. LongSearch])
            .Expect(1, "Install MPICH or Open MPI");
    }

    /// <summary>
    /// Each rank first writes its process's number to a file, so that a test can signal just that one.
    /// </summary>
    private Child Launch(string launcher, int ranks, string[] arguments, params string[] variables)
    {
        Assert.SkipUnless(Repository.HasAllTools, "Real MPI jobs are slow, and run only with TIERLINE_ALL_TOOLS=1.");
        Repository.Need(Repository.OnPath(launcher) is not null, launcher);
        string[] onThisMachine =
            launcher == Mpich
                ? ["-launcher", "fork", "-localhost", "127.0.0.1"]
                :
                [
                    "--allow-run-as-root",
                    "--oversubscribe",
                    "--bind-to",
                    "none",
                    "--mca",
                    "plm",
                    "isolated",
                    "--mca",
                    "pml",
                    "ob1",
                    "--mca",
                    "btl",
                    "self,vader",
                    "--mca",
                    "oob_tcp_if_include",
                    "lo",
                ];
        const string noteAndRun = "echo $$ >\"$0-${PMI_RANK:-$OMPI_COMM_WORLD_RANK}\"; exec \"$@\"";
        string[] settings = ["env", "--default-signal=INT", "UCX_TLS=self,sm", .. variables];
        string[] each = ["bash", "-c", noteAndRun, At("rank"), .. Tool.Program, .. arguments];
        return new Child([.. settings, launcher, .. onThisMachine, "-n", $"{ranks}", .. each]);
    }
}
