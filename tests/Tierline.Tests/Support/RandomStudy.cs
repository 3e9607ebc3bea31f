using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>
/// Seeded studies small enough to try every plan: meshed grids with islands, new circuits, DC links, phase shifts,
/// angle limits, must-run output, tied bids, annuities, and feeders whose bids are revised.
/// </summary>
internal static class RandomStudy
{
    public static Study Draw(int seed, bool withFeeders = true)
    {
        var random = new PortableRandom((ulong)seed + 1_000_000);
        bool Chance(double share) => random.Uniform() < share;
        double Between(double least, double most) => Math.Round(double.Lerp(least, most, random.Uniform()), 3);
        (int buses, bool hasTies, bool isTied) = (3 + random.Below(3), Chance(0.3), Chance(0.35));
        string AnyBus() => $"b{random.Below(buses)}";
        double Price(double least, double most) =>
            hasTies ? 10 * Math.Round(Between(least, most) / 10) : Between(least, most);

        List<Line> lines =
        [
            .. Enumerable
                .Range(1, buses + 2)
                .Select(k =>
                {
                    int to = k < buses ? k : 1 + random.Below(buses - 1);
                    var line = new Line(
                        $"l{k}",
                        $"b{random.Below(to)}",
                        $"b{to}",
                        Between(0.05, 0.4),
                        Chance(isTied ? 0.1 : 0.25) ? 0
                            : Chance(0.08) ? null
                            : Between(0.5, 2)
                    );
                    return Chance(0.12) ? line with { Kind = LineKind.Dc, CapacityMw = line.CapacityMw ?? 3 }
                        : Chance(0.12) && line.CapacityMw != 0 ? line with { PhaseShiftDeg = Between(-0.08, 0.08) }
                        : line;
                }),
        ];
        IEnumerable<Participant> Bidders(int bus) =>
            [
                new($"gen{bus}", $"b{bus}", ParticipantKind.Generator, Price(10, 70), Between(1, 5))
                {
                    MinMw = Chance(0.15) ? Between(0.2, 1) : 0,
                    Group = bus == 0 ? "wind" : null,
                },
                new($"peak{bus}", $"b{bus}", ParticipantKind.Generator, Price(40, 90), Between(0.5, 2))
                {
                    PriceProfile = "load",
                },
                new($"flex{bus}", $"b{bus}", ParticipantKind.Consumer, Price(35, 80), Between(0.3, 2))
                {
                    Profile = "load",
                },
                new($"load{bus}", $"b{bus}", ParticipantKind.Fixed, null, Between(0.2, 1.2)) { Profile = "load" },
            ];
        IEnumerable<LocalParticipant> Locals(string feeder, int node) =>
            [
                new($"load{node}", feeder, $"{node}", ParticipantKind.Fixed, null, Between(0.05, 0.25))
                {
                    MaxMvar = Between(0, 0.05),
                    Profile = "load",
                },
                new($"flex{node}", feeder, $"{node}", ParticipantKind.Consumer, Price(25, 70), Between(0.2, 0.6))
                {
                    RevisedPrice = Between(25, 70),
                },
                new($"gen{node}", feeder, $"{node}", ParticipantKind.Generator, Price(15, 55), 0.7)
                {
                    RevisedPrice = Between(15, 55),
                    RevisedMaxMw = Between(0.3, 0.7),
                    MinMvar = -0.1,
                    MaxMvar = 0.1,
                },
            ];
        Period Period(string name, double hours) =>
            new(name, hours) { Profiles = ImmutableDictionary<string, double>.Empty.Add("load", Between(0.7, 1.3)) };

        Feeder[] feeders =
        [
            .. Enumerable
                .Range(0, withFeeders ? 1 + random.Below(3) : 0)
                .Select(f => new Feeder($"f{f}", AnyBus(), "net", 11, "0")
                {
                    ImportLimitMw = Chance(0.3) ? Between(0.8, 2) : null,
                    ExportLimitMw = Chance(0.3) ? Between(0.2, 1.5) : null,
                }),
        ];
        bool limitsAngles = Chance(0.15);
        return new Study
        {
            Name = $"random-{seed}",
            Years = 3 + random.Below(2),
            DiscountRate = Between(0, 0.1),
            ImbalancePenalty = Between(5, 50),
            ReactivePrice = Chance(0.3) ? 0 : Between(1, 10),
            UnbuiltLines = isTied ? UnbuiltLines.Tied : UnbuiltLines.Open,
            MaxAngleRad = limitsAngles ? Between(0.002, 0.008) : null,
            ReferenceBus = limitsAngles ? AnyBus() : null,
            Growth = ImmutableDictionary<string, double>
                .Empty.Add("demand", Between(0, 0.25))
                .Add("wind", Between(0, 0.6)),
            Lines = [.. lines],
            Candidates =
            [
                .. lines
                    .Where(line => line.CapacityMw is not null)
                    .OrderBy(line => (line.CapacityMw > 0, random.Uniform()))
                    .Take(3)
                    .Select(line => new Candidate(
                        line.Name,
                        Chance(0.5) ? [1, 2, 4]
                            : Chance(0.5) ? [0.5, 1]
                            : [1.5],
                        Between(5e3, 7e4),
                        Between(5e3, 5e4)
                    )
                    {
                        EarliestYear = Chance(0.2) ? 3 : 2,
                        LifetimeYears = Chance(0.3) ? 1 + random.Below(6) : null,
                    }),
            ],
            Participants = [.. Enumerable.Range(0, buses).SelectMany(Bidders)],
            Periods = [Period("day", 3000), Period("night", 5760)],
            Feeders = [.. feeders],
            FeederLines =
            [
                .. Enumerable
                    .Range(1, withFeeders ? 3 : 0)
                    .Select(node => new FeederLine(
                        "net",
                        $"{random.Below(node)}",
                        $"{node}",
                        Between(0.3, 1),
                        Between(0.3, 1)
                    )),
            ],
            LocalParticipants =
            [
                .. feeders.SelectMany(feeder => Enumerable.Range(1, 3).SelectMany(node => Locals(feeder.Name, node))),
            ],
        };
    }
}
