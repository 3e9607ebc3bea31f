using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

/// <summary>Changes to a study that say the same thing must not change what the best plan is worth.</summary>
public sealed class InvarianceTests
{
    private static readonly Dictionary<string, Func<Study, Study>> Changes = new()
    {
        ["renaming"] = s =>
            s with
            {
                ReferenceBus = s.ReferenceBus is null ? null : Renamed(s.ReferenceBus),
                Lines =
                [
                    .. s.Lines.Select(l =>
                        l with
                        {
                            Name = Renamed(l.Name),
                            FromBus = Renamed(l.FromBus),
                            ToBus = Renamed(l.ToBus),
                        }
                    ),
                ],
                Candidates = [.. s.Candidates.Select(c => c with { Line = Renamed(c.Line) })],
                Participants = [.. s.Participants.Select(p => p with { Name = Renamed(p.Name), Bus = Renamed(p.Bus) })],
                Feeders = [.. s.Feeders.Select(f => f with { Bus = Renamed(f.Bus), RootNode = Renamed(f.RootNode) })],
                FeederLines =
                [
                    .. s.FeederLines.Select(l => l with { FromNode = Renamed(l.FromNode), ToNode = Renamed(l.ToNode) }),
                ],
                LocalParticipants = [.. s.LocalParticipants.Select(p => p with { Node = Renamed(p.Node) })],
            },
        ["reordering"] = s =>
            s with
            {
                Lines = [.. s.Lines.Reverse()],
                Candidates = [.. s.Candidates.Reverse()],
                Participants = [.. s.Participants.Reverse()],
                Periods = [.. s.Periods.Reverse()],
                Feeders = [.. s.Feeders.Reverse()],
                FeederLines = [.. s.FeederLines.Reverse()],
                LocalParticipants = [.. s.LocalParticipants.Reverse()],
            },
        ["reversing lines"] = s =>
            s with
            {
                Lines =
                [
                    .. s.Lines.Select(l =>
                        l with
                        {
                            FromBus = l.ToBus,
                            ToBus = l.FromBus,
                            PhaseShiftDeg = -l.PhaseShiftDeg,
                        }
                    ),
                ],
                FeederLines = [.. s.FeederLines.Select(l => l with { FromNode = l.ToNode, ToNode = l.FromNode })],
            },
        ["splitting bids"] = s =>
            s with
            {
                Participants =
                [
                    .. s.Participants.SelectMany(p => new[] { 0.25, 0.75 }.Select(share => Part(p, share))),
                ],
                LocalParticipants =
                [
                    .. s.LocalParticipants.SelectMany(p =>
                        new[] { 0.25, 0.75 }.Select(share =>
                            Part(p, share) with
                            {
                                RevisedMaxMw = share * p.RevisedMaxMw,
                                MinMvar = share * p.MinMvar,
                                MaxMvar = share * p.MaxMvar,
                            }
                        )
                    ),
                ],
            },
        ["splitting a period"] = s =>
            s with
            {
                Periods =
                [
                    s.Periods[0] with
                    {
                        Hours = 1000,
                    },
                    s.Periods[1],
                    s.Periods[0] with
                    {
                        Name = "rest",
                        Hours = 2000,
                    },
                ],
            },
        ["money times 1000"] = s =>
            s with
            {
                ValueOfLostLoad = 1000 * s.ValueOfLostLoad,
                ImbalancePenalty = 1000 * s.ImbalancePenalty,
                ReactivePrice = 1000 * s.ReactivePrice,
                Candidates =
                [
                    .. s.Candidates.Select(c =>
                        c with
                        {
                            FixedCost = 1000 * c.FixedCost,
                            CostPerMw = 1000 * c.CostPerMw,
                        }
                    ),
                ],
                Participants = [.. s.Participants.Select(p => p with { Price = 1000 * p.Price })],
                LocalParticipants =
                [
                    .. s.LocalParticipants.Select(p =>
                        p with
                        {
                            Price = 1000 * p.Price,
                            RevisedPrice = 1000 * p.RevisedPrice,
                        }
                    ),
                ],
            },
    };

    public static TheoryData<string> Names => [.. Changes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheBestPlansValueIsUnchangedBy(string change)
    {
        int compared = 0;
        foreach (Study study in Enumerable.Range(200, 15).Select(seed => RandomStudy.Draw(seed)))
        {
            (double? before, double? after) = (
                Value(study),
                Value(Changes[change](study)) / (change.StartsWith("money", StringComparison.Ordinal) ? 1000 : 1)
            );
            Assert.Equal(before is null, after is null);
            // A band is known to about a watt, which at these penalties is worth 0.5 a year on each feeder.
            if (before is { } value && compared++ >= 0)
                Near.Equal(value, after, 5, study.Name);
        }
        Assert.True(compared >= 10);
    }

    private static double? Value(Study study)
    {
        try
        {
            return Planner.Plan(study, new PlanOptions { Gap = 0, Appraise = false }).Totals.WholesaleWelfare;
        }
        catch (InfeasibleStudyException)
        {
            return null;
        }
    }

    private static string Renamed(string name) => $"=«{string.Concat(name.Select(c => (char)(0x460 - c)))}»";

    private static T Part<T>(T bidder, double share)
        where T : Bidder =>
        bidder with
        {
            Name = $"{bidder.Name}-{share}",
            MaxMw = share * bidder.MaxMw,
            MinMw = share * bidder.MinMw,
        };
}
