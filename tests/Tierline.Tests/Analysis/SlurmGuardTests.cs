using Tierline.Analysis.Sweeps.Slurm;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

/// <summary>Against scripts that stand in for Slurm's commands, and note how they were called.</summary>
public sealed class SlurmGuardTests : Scratch
{
    private const string Down = "echo 'Unable to contact slurm controller (connect failure)' >&2; exit 1";

    /// <summary>Runs the array's one task at once.</summary>
    private const string RunTheTask =
        "while [ \"${1#--}\" != \"$1\" ]; do shift; done; SLURM_ARRAY_TASK_ID=0 sh \"$@\"";

    public SlurmGuardTests()
    {
        Mock("scontrol", "echo 'MaxArraySize = 10'");
        Mock("sbatch", RunTheTask);
        Mock("squeue", "[ -z \"$SLURM_CLUSTERS\" ] || echo \"CLUSTER: $SLURM_CLUSTERS\"");
        Mock("scancel", "");
    }

    [Theory]
    [InlineData("cluster=other")]
    [InlineData("--clusters=other")]
    [InlineData("clust=other")]
    [InlineData("cluster other")]
    [InlineData("-M=other")]
    [InlineData("-Mother")]
    [InlineData("-W")]
    [InlineData("wai")]
    [InlineData("wr=true")]
    [InlineData("arr=0-3%2")]
    [InlineData("a=0-3")]
    [InlineData("job=mine")]
    [InlineData("test")]
    [InlineData("chd=/tmp")]
    [InlineData("uid=nobody")]
    [InlineData("help")]
    [InlineData("")]
    public void NoSpellingOfAReservedOptionReachesSbatch(string option)
    {
        InvalidInputException refusal = Assert.Throws<InvalidInputException>(() =>
            SbatchGuard.Argument(option, "--sbatch")
        );
        Assert.Contains(option, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("wait-all-nodes=1")]
    [InlineData("cluster-constraint=fast")]
    [InlineData("time=30")]
    [InlineData("extra=x")]
    [InlineData("comment=--wait")]
    public void OptionsThatOnlyLookAlikeArePassedOn(string option) =>
        Assert.Equal($"--{option}", SbatchGuard.Argument(option, "--sbatch"));

    [Theory]
    [InlineData("SBATCH_CLUSTERS=other", "", "SBATCH_CLUSTERS")]
    [InlineData("SLURM_CLUSTERS=one,two", "", "expected one cluster")]
    [InlineData("", "--sbatch cluster=other", "set SLURM_CLUSTERS")]
    public void AJobThatCouldNotBeFollowedIsNotSubmitted(string variables, string options, string message)
    {
        Sweep(variables, options).Expect(2, message);
        Assert.False(Path.Exists(At("calls")) || Path.Exists(At("out")));
    }

    [Fact]
    public void EveryCommandSeesOneClusterAndNoDefaultThatHidesTheJob()
    {
        const string variables =
            "SLURM_CLUSTERS=far SBATCH_CLUSTERS=far SBATCH_WAIT=1 SBATCH_ARRAY_INX=1-9 SQUEUE_STATES=R SBATCH_QOS=low";
        Sweep(variables, "--max-running 3").Expect(0);
        string[] programs = ["scontrol", "sbatch", "squeue"];
        Assert.Equal(programs.Select(name => $"{name}: SBATCH_QOS=low SLURM_CLUSTERS=far"), Calls());
        Assert.Contains("--array=0-0%3", Read("arguments"), StringComparison.Ordinal);
    }

    [Fact]
    public void AJobThatWasAcceptedInAnOutageIsLookedForWhereItWentAndNotSubmittedAgain()
    {
        Mock("sbatch", $"{RunTheTask}; {Down}");
        Outcome outage = Sweep("SLURM_CLUSTERS=far").Expect(1, "Slurm did not answer", "same command again");
        Assert.DoesNotContain("Writing failed", outage.Error, StringComparison.Ordinal);
        Assert.Equal("optimal", Assert.Single(Rows("out/sweep.csv"))["status"]);

        File.Delete(At("calls"));
        Sweep().Expect(0);
        Assert.Equal(["scontrol:", "squeue: SLURM_CLUSTERS=far"], Calls());
    }

    [Fact]
    public void ATaskReadsTheStudyInTheFormatThatTheSweepSets()
    {
        string study = Copy(Repository.Case("traps/two-bus"));
        Write("study/storage.csv", "name,bus,power_mw,duration_h\n");
        Sweep(options: "--set format=2", study: study).Expect(0);
    }

    [Fact]
    public void AJobThatCannotBeCancelledIsNamed()
    {
        Mock("sbatch", "");
        Mock("squeue", "[ -e pressed ] || kill -INT $PPID; touch pressed; echo RUNNING");
        Mock("scancel", Down);
        Outcome outage = Sweep().Expect(1, "Slurm did not cancel", "Unable to contact", "scancel --name=tierline-");
        Assert.DoesNotContain("Writing failed", outage.Error, StringComparison.Ordinal);
    }

    private void Mock(string program, string body) =>
        Write(
            $"bin/{program}",
            $"""
            #!/bin/sh
            echo {program}: $(env | grep -E '^(SBATCH|SQUEUE|SCANCEL)_|^SLURM_CLUSTERS' | sort) >>calls
            echo "$@" >>arguments
            {body}

            """
        );

    private string[] Calls() => File.ReadAllLines(At("calls"));

    private Outcome Sweep(string variables = "", string options = "", string? study = null)
    {
        Repository.Need(OperatingSystem.IsLinux(), "Linux");
        return Tool.Shell(
            Folder,
            $$"""
            chmod +x bin/*
            unset "${!SBATCH_@}" SLURM_CLUSTERS
            env --default-signal=INT PATH="$PWD/bin:$PATH" {{variables}} "${program[@]}" \
              sweep '{{study
                ?? Repository.Case("traps/two-bus")}}' --vary years=2 --no-report --slurm --out out {{options}}
            """
        );
    }
}
