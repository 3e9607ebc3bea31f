using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>
/// Seeded studies of one period on a ladder of 16 buses, with six new circuits: large enough that most of those are far
/// from any one outage.
/// </summary>
internal static class RandomLadder
{
    private const int Buses = 16;
    private const int Circuits = 6;

    public static Study Draw(int seed)
    {
        var random = new PortableRandom((ulong)seed + 2_000_000);
        double Between(double least, double most) => Math.Round(double.Lerp(least, most, random.Uniform()), 3);
        Line Joining(int from, int to) =>
            new($"{from}-{to}", $"b{from}", $"b{to}", Between(0.05, 0.3), Between(20, 60));

        Line[] existing =
        [
            .. Enumerable.Range(0, Buses - 2).Select(bus => Joining(bus, bus + 2)),
            .. Enumerable.Range(0, Buses / 2).Select(rung => Joining(2 * rung, (2 * rung) + 1)),
        ];
        Line Circuit(int number)
        {
            int from = random.Below(Buses - 3);
            Line line = number % 2 == 0 ? existing[random.Below(existing.Length)] : Joining(from, from + 3);
            return line with { Name = $"new{number}", CapacityMw = 0 };
        }
        Line[] circuits = [.. Enumerable.Range(0, Circuits).Select(Circuit)];

        IEnumerable<Participant> Bidders(int bus) =>
            [
                new($"gen{bus}", $"b{bus}", ParticipantKind.Generator, Between(10, 30) + (4 * bus), Between(20, 90)),
                new($"load{bus}", $"b{bus}", ParticipantKind.Fixed, null, Between(5, 40)),
            ];
        return new Study
        {
            Name = $"ladder-{seed}",
            Years = 2,
            Lines = [.. existing, .. circuits],
            Candidates =
            [
                .. circuits.Select(line => new Candidate(line.Name, [Between(30, 70)], Between(2e4, 6e5), 0)),
            ],
            Participants = [.. Enumerable.Range(0, Buses).SelectMany(Bidders)],
        };
    }
}
