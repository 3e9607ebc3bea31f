using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>
/// Seeded studies of one awkward feeder, in three periods whose wholesale prices make it nominate its most, its least
/// and something between. Among them are switches, impedances over six decades, 500 nodes, negative bids, must-run
/// output, tight limits and no reactive price.
/// </summary>
internal static class RandomFeeder
{
    /// <summary>
    /// The same feeder with taps at either end, shunts on lines and nodes, and voltage limits by node.
    /// </summary>
    public static Study DrawWithTapsAndShunts(int seed)
    {
        Study study = Draw(seed);
        var random = new PortableRandom((ulong)seed + 1_000_000);
        double unit = 1.0 / study.FeederLines.Length;
        double Sometimes(double least, double most) =>
            random.Uniform() < 0.4 ? double.Lerp(least, most, random.Uniform()) : 0;
        FeederLine Equip(FeederLine line)
        {
            bool isReversed = random.Uniform() < 0.5;
            return line with
            {
                FromNode = isReversed ? line.ToNode : line.FromNode,
                ToNode = isReversed ? line.FromNode : line.ToNode,
                TapRatio = 1 + Sometimes(-0.004, 0.004),
                ShuntMw = unit * Sometimes(0, 0.05),
                ShuntMvar = unit * Sometimes(-0.2, 0.5),
            };
        }
        FeederNode Node(int node) =>
            new("net", $"{node}")
            {
                MinVoltage = random.Uniform() < 0.3 ? 0.97 : null,
                MaxVoltage = random.Uniform() < 0.3 ? 1.04 : null,
                ShuntMw = unit * Sometimes(0, 0.05),
                ShuntMvar = unit * Sometimes(-0.2, 0.5),
            };
        return study with
        {
            FeederLines = [.. study.FeederLines.Select(Equip)],
            FeederNodes = [.. Enumerable.Range(0, study.FeederLines.Length + 1).Select(Node)],
        };
    }

    public static Study Draw(int seed)
    {
        var random = new PortableRandom((ulong)seed);
        bool Chance(double share) => random.Uniform() < share;
        double Between(double least, double most) => double.Lerp(least, most, random.Uniform());
        int nodes = seed % 25 == 0 ? 500 : 2 + random.Below(60);
        (bool hasSwitches, bool isWide, bool hasNegativeBids, bool isTight, bool hasMustRun) = (
            Chance(0.35),
            Chance(0.35),
            Chance(0.35),
            Chance(0.4),
            Chance(0.15)
        );
        double unit = Between(1, 8) / nodes,
            ohms = 6.0 / Math.Sqrt(nodes);

        FeederLine Line(int node)
        {
            double size =
                hasSwitches && Chance(0.15) ? 0
                : isWide ? ohms * Math.Pow(10, Between(-5.5, 0.5))
                : ohms * Between(0.1, 0.6);
            return new FeederLine(
                "net",
                $"{Math.Max(0, node - 1 - random.Below(Math.Min(node, 2 + (nodes / 8))))}",
                $"{node}",
                size * Between(0.5, 1),
                size * Between(0.2, 1.5)
            )
            {
                CapacityMw = isTight && Chance(0.5) ? Between(0.3, 3) : null,
            };
        }
        IEnumerable<LocalParticipant> Bidders(int node)
        {
            double Price(double mean) =>
                hasNegativeBids && Chance(0.4) ? Between(-60, 0)
                : Chance(0.1) ? 0
                : mean * Between(0.3, 1.7);
            double load = unit * Between(0, 0.8),
                demand = unit * Between(0, 1),
                supply = unit * Between(0, 2),
                firm = hasMustRun && Chance(0.3) ? 0.4 * supply : 0;
            yield return new($"load{node}", "town", $"{node}", ParticipantKind.Fixed, null, load)
            {
                MaxMvar = load * Between(0, 0.5),
            };
            yield return new($"flex{node}", "town", $"{node}", ParticipantKind.Consumer, Price(50), demand)
            {
                RevisedPrice = Price(50),
                RevisedMaxMw = demand * Between(0.3, 1.2),
            };
            yield return new($"gen{node}", "town", $"{node}", ParticipantKind.Generator, Price(20), supply)
            {
                MinMw = firm,
                RevisedPrice = Price(20),
                RevisedMaxMw = supply * Between(0.5, 1.2),
                MinMvar = Chance(0.5) ? -0.3 * supply : 0,
                MaxMvar = Chance(0.7) ? 0.4 * supply : 0,
                Profile = Chance(0.3) ? "sun" : null,
            };
        }
        Period Period(string name, double price, double sun) =>
            new(name, 2920)
            {
                Profiles = ImmutableDictionary<string, double>.Empty.Add("price", price).Add("sun", sun),
            };

        return new Study
        {
            Name = $"feeder-{seed}",
            ImbalancePenalty = new[] { 0, 5, 20, 20, 50, 200, 2000 }[random.Below(7)],
            ReactivePrice = Chance(0.5) ? 0 : Between(1, 30),
            Buses = [new Bus("grid")],
            Periods = [Period("cheap", -80, 0), Period("middle", Between(5, 45), 0.6), Period("dear", 150, 1)],
            Participants =
            [
                new("supply", "grid", ParticipantKind.Generator, 1, 100) { PriceProfile = "price" },
                new("demand", "grid", ParticipantKind.Fixed, null, 50),
            ],
            Feeders =
            [
                new Feeder("town", "grid", "net", 11, "0")
                {
                    MinVoltage = isTight ? 0.96 : 0.88,
                    MaxVoltage = isTight ? 1.03 : 1.1,
                },
            ],
            FeederLines = [.. Enumerable.Range(1, nodes - 1).Select(Line)],
            LocalParticipants =
            [
                .. Enumerable.Range(0, nodes).Where(node => Chance(node == 0 ? 0.1 : 0.85)).SelectMany(Bidders),
            ],
        };
    }
}
