using Tierline.Analysis;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Solvers.Mpi;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

/// <summary>A plan spread over ranks, which here are threads that share nothing but their messages.</summary>
public sealed class RankTests : Scratch
{
    private static readonly TimeSpan Patient = TimeSpan.FromMinutes(3);

    [Theory]
    [InlineData(2, 2, 1)]
    [InlineData(3, 3, 2)]
    [InlineData(4, 9, 1)]
    [InlineData(6, 2, 3)]
    [InlineData(7, 4, 1)]
    [InlineData(8, 1, 2)]
    public void EveryFileIsTheSameAsOnOneProcess(int seed, int rankCount, int threads)
    {
        Study study = Everything(seed);
        var options = new PlanOptions { Threads = threads, Alternatives = 1 };
        Planner.Plan(study, options with { Threads = 1 }).Save(At("alone"), withReport: false);
        MemoryPort[] world = MemoryPort.World(rankCount);
        Task<PlanResult?>[] ranks = Start(world, _ => study, options, Patient);

        ResultOf(ranks[0])!.Save(At("spread"), withReport: false);
        Assert.Equal(Snapshot("alone"), Snapshot("spread"));
        Assert.All(ranks[1..], rank => Assert.Null(ResultOf(rank)));
        Assert.All(world, port => Assert.True(port.HasLeft));
        Assert.All(world[1..], port => Assert.True(port.Sent > 1000, $"Rank {port.Rank} sent {port.Sent} bytes."));
    }

    [Fact]
    public void AnInfeasibleMarketOnAnotherRankIsNamedAsItWouldBeOnOne()
    {
        Study study = Everything(2);
        Participant mustRun = study.Participants[0] with { MinMw = 500, MaxMw = 500, FirstYear = 2 };
        study = study with
        {
            Participants = study.Participants.SetItem(0, mustRun),
            Objective = PlanObjective.Expected,
        };
        string alone = Assert.Throws<InfeasibleStudyException>(() => Planner.Plan(study)).Message;
        Task<PlanResult?>[] ranks = Start(MemoryPort.World(9), _ => study, new PlanOptions(), Patient);
        Assert.Equal(alone, Assert.Throws<InfeasibleStudyException>(() => ResultOf(ranks[0])).Message);
        Assert.All(ranks[1..], rank => Assert.Null(ResultOf(rank)));
    }

    [Fact]
    public void ARankWithAnotherStudyIsRefused()
    {
        Study study = Everything(2);
        Study other = study with { Lines = study.Lines.SetItem(0, study.Lines[0] with { ReactancePu = 0.123456789 }) };
        Task<PlanResult?>[] ranks = Start(MemoryPort.World(3), rank => rank == 2 ? other : study, new(), Patient);
        string message = Assert.Throws<MpiException>(() => ResultOf(ranks[0])).Message;
        Assert.StartsWith("Rank 2 failed. It has another version of the study", message, StringComparison.Ordinal);
        Assert.All(ranks[1..], rank => Assert.Null(ResultOf(rank)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void ALostRankEndsAllOfThem(int lost)
    {
        MemoryPort[] world = MemoryPort.World(3);
        world[lost].CutOff();
        Task<PlanResult?>[] ranks = Start(world, _ => Everything(2), new PlanOptions(), TimeSpan.FromSeconds(2));
        MpiException[] faults = Array.ConvertAll(ranks, rank => Assert.Throws<MpiException>(() => ResultOf(rank)));
        Assert.Contains(faults, fault => fault.Message.StartsWith($"Rank {lost} was lost", StringComparison.Ordinal));
        Assert.DoesNotContain(world, port => port.HasLeft);
    }

    private static Study Everything(int seed)
    {
        var features = new RandomFeatures(seed);
        Study study = features.Scenarios(features.Security(features.Storage(RandomStudy.Draw(seed))));
        study = study with
        {
            Lines = [.. study.Lines.Select(line => line with { PhaseShiftDeg = 0 })],
            Participants =
            [
                .. study.Participants.Select(bidder =>
                    bidder with
                    {
                        MinMw = 0,
                        Co2TPerMwh = bidder.Kind == ParticipantKind.Generator ? 0.5 : 0,
                    }
                ),
            ],
        };
        return (seed % 3) switch
        {
            0 => features.Merchant(study),
            1 => study with { MarketOrder = MarketOrder.LocalFirst },
            _ => study,
        };
    }

    private static Task<PlanResult?>[] Start(
        MemoryPort[] world,
        Func<int, Study> studyOf,
        PlanOptions options,
        TimeSpan patience
    )
    {
        PlanResult? Run(MemoryPort port) =>
            MpiPlanner.Plan(new MpiJob(port, options.Threads, patience), studyOf(port.Rank), options, null, default);
        return Array.ConvertAll(world, port =>
            Task.Factory.StartNew(() => Run(port), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
        );
    }

    private static PlanResult? ResultOf(Task<PlanResult?> rank) => rank.WaitAsync(Patient).GetAwaiter().GetResult();
}
