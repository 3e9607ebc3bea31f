using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>Seeded changes to a <see cref="RandomStudy"/>, each of which brings in one kind of difficulty.</summary>
internal sealed class RandomFeatures(int seed)
{
    private readonly PortableRandom random = new((ulong)seed + 2_000_000);

    /// <summary>Up to eight candidates, with twins, shifted and negative new circuits, in other money and MW.</summary>
    public Study Wide(Study study)
    {
        List<Line> added = [];
        while (added.Count < 5)
        {
            int to = 1 + random.Below(2);
            var line = new Line(
                $"new{added.Count}",
                $"b{random.Below(to)}",
                $"b{to}",
                Chance(0.15) ? -Between(0.9, 1.5) : Between(0.05, 0.4),
                0
            )
            {
                PhaseShiftDeg = Chance(0.3) ? Between(-0.1, 0.1) : 0,
            };
            added.Add(line);
            if (Chance(0.4) && added.Count < 5)
                added.Add(line with { Name = $"new{added.Count}" });
        }
        Candidate Of(Line line) => new(line.Name, [0.8], 1e5 * Math.Abs(line.ReactancePu) % 3e4, 0);
        Study wide = study with
        {
            Years = 2,
            UnbuiltLines = UnbuiltLines.Open,
            Lines = [.. study.Lines, .. added],
            Candidates =
            [
                .. study.Candidates.Select(c => c with { SizesMw = [c.SizesMw[0]], EarliestYear = 2 }),
                .. added.Select(Of),
            ],
        };
        return InMoney(
            wide.Feeders.IsEmpty ? InPower(wide, Math.Pow(10, random.Below(6) - 1)) : wide,
            Math.Pow(10, random.Below(8) - 3)
        );
    }

    /// <summary>
    /// Calendar years, plant dates, prices, seasonal ratings, links, angle limits, and rules between candidates.
    /// </summary>
    public Study Timeline(Study study)
    {
        Line Dated(Line line) =>
            line with
            {
                FirstYear = Chance(0.1) ? 2032 : null,
                LastYear = Chance(0.1) ? 2033 : null,
                RatingProfile = line.CapacityMw is not null && Chance(0.3) ? "load" : null,
            };
        Line Limited(Line line) =>
            line.Kind == LineKind.Dc
                ? line with
                {
                    MinFlowMw = 0,
                    Efficiency = Between(0.9, 1),
                }
                : (
                    Chance(0.2)
                        ? line with
                        {
                            MinAngleDeg = -Between(0.05, 0.3),
                            MaxAngleDeg = Between(0.05, 0.3),
                        }
                        : line
                );
        bool hasProject = Chance(0.4);
        Candidate Ruled(Candidate candidate, int c) =>
            candidate with
            {
                LatestYear = Chance(0.25) ? 2033 : null,
                YearlyCost = Chance(0.3) ? Between(500, 5000) : 0,
                Project = hasProject && c < 2 ? "both" : null,
                Exclusive = c > 0 && Chance(0.6) ? "either" : null,
            };
        return study with
        {
            BaseYear = 2030,
            Years = 6,
            ModelledYears = Chance(0.5) ? [1, 2, 4] : [2030, 2032, 2033, 2035],
            Co2Price = [10, 10, 20, 20, 30, 40],
            PriceGrowth = ImmutableDictionary<string, double>.Empty.Add("generation", Between(-0.05, 0.1)),
            Budget = Chance(0.4) ? Between(5e4, 2e5) : null,
            Lines = [.. study.Lines.Select(Dated).Select(Limited)],
            Candidates = [.. study.Candidates.Select(Ruled)],
            Participants =
            [
                .. study.Participants.Select(p =>
                    p.Kind == ParticipantKind.Generator
                        ? p with
                        {
                            Co2TPerMwh = Between(0, 1),
                            LastYear = Chance(0.15) ? 3 : null,
                        }
                        : p
                ),
            ],
            Feeders = [.. study.Feeders.Select(feeder => feeder with { Count = Between(0.5, 2) })],
        };
    }

    /// <summary>
    /// A battery, a reservoir, and a store and a generator as candidates, over two cycles and a lone period.
    /// </summary>
    public Study Storage(Study study)
    {
        Period Period(string name, string? cycle, double times, double hours) =>
            new(name, times * hours)
            {
                Cycle = cycle,
                DurationH = hours,
                Profiles = ImmutableDictionary<string, double>.Empty.Add("load", Between(0.5, 1.5)),
            };
        return study with
        {
            Years = 3,
            Periods =
            [
                Period("a1", "a", 200, 9),
                Period("b1", "b", 160, 10),
                Period("a2", "a", 200, 6),
                Period("a3", "a", 200, 9),
                Period("b2", "b", 160, 14),
                Period("peak", null, 120, 1),
            ],
            Storage =
            [
                new("battery", "b1", Between(0.2, 1), Between(2, 8))
                {
                    ChargeEfficiency = 0.9,
                    DischargeEfficiency = 0.95,
                    Price = Between(0, 2),
                },
                new("lake", "b0", Between(0.3, 1), 10)
                {
                    CanCharge = false,
                    InflowMw = Between(0.1, 0.5),
                    Profile = "load",
                    LastYear = Chance(0.3) ? 2 : null,
                },
                new("new", "b2", 0, Between(3, 9)) { ChargeEfficiency = Between(0.8, 1) },
            ],
            Participants =
            [
                .. study.Participants,
                new("farm", "b2", ParticipantKind.Generator, 0, 0) { Profile = "load" },
            ],
            Candidates =
            [
                .. study.Candidates.Take(1),
                new("new", [0.5, 1.5], Between(1e3, 1e4), Between(5e3, 4e4)) { Kind = AssetKind.Storage },
                new("farm", [1], Between(1e3, 1e4), Between(2e5, 6e5)) { Kind = AssetKind.Generator },
            ],
        };
    }

    /// <summary>N-1 under either rule, with a spur whose second circuit is a candidate.</summary>
    public Study Security(Study study)
    {
        Line Rated(Line line) =>
            line.Kind == LineKind.Ac
                ? line with
                {
                    Contingency = Chance(0.85),
                    EmergencyFactor = Chance(0.2) ? Between(1, 1.5) : null,
                }
                : line;
        return study with
        {
            Security = SecurityRule.NMinusOne,
            EmergencyFactor = Chance(0.4) ? 1 : Between(1, 1.4),
            SplittingOutages = Chance(0.5) ? SplittingOutages.Skip : SplittingOutages.Survive,
            Lines =
            [
                .. study.Lines.Select(Rated),
                new("spur", "b1", "end", 0.1, Between(0.5, 1)),
                new("spur2", "b1", "end", 0.15, 0),
            ],
            Participants = [.. study.Participants, new("cheap", "end", ParticipantKind.Generator, Between(1, 10), 1.5)],
            Candidates =
            [
                .. study.Candidates.Take(2),
                new("spur2", Chance(0.5) ? [1] : [0.5, 1], Between(1e4, 1e5), 0),
            ],
        };
    }

    /// <summary>
    /// Three futures, one with other weather, under any objective, and sometimes told apart in the last year.
    /// </summary>
    public Study Scenarios(Study study)
    {
        Scenario Future(string name, double probability) =>
            new(name, probability)
            {
                Growth = ImmutableDictionary<string, double>
                    .Empty.Add("demand", Between(-0.2, 0.4))
                    .Add("wind", Between(-0.3, 0.8)),
                ImbalancePenalty = Chance(0.3) ? Between(5, 50) : null,
            };
        ImmutableArray<Period> weather =
        [
            .. study.Periods.Select(p => p with { Profiles = p.Profiles.SetItem("load", Between(0.5, 1.5)) }),
        ];
        return study with
        {
            Scenarios = [Future("slow", 0.3), Future("mid", 0.55), Future("fast", 0.15) with { Periods = weather }],
            Objective = (PlanObjective)random.Below(4),
            RiskWeight = Between(0.2, 1),
            TailShare = Between(0.1, 0.6),
            ScenariosKnownFrom = Chance(0.6) ? 2 + random.Below(study.Years - 1) : null,
        };
    }

    public Study Merchant(Study study) => study with { SurplusShare = Chance(0.4) ? 0 : Between(0.1, 0.9) };

    private static Study InMoney(Study study, double factor) =>
        study with
        {
            ValueOfLostLoad = factor * study.ValueOfLostLoad,
            ImbalancePenalty = factor * study.ImbalancePenalty,
            ReactivePrice = factor * study.ReactivePrice,
            Participants = [.. study.Participants.Select(p => p with { Price = factor * p.Price })],
            LocalParticipants =
            [
                .. study.LocalParticipants.Select(p =>
                    p with
                    {
                        Price = factor * p.Price,
                        RevisedPrice = factor * p.RevisedPrice,
                    }
                ),
            ],
            Candidates =
            [
                .. study.Candidates.Select(c =>
                    c with
                    {
                        FixedCost = factor * c.FixedCost,
                        CostPerMw = factor * c.CostPerMw,
                    }
                ),
            ],
        };

    private static Study InPower(Study study, double factor) =>
        study with
        {
            BaseMva = factor * study.BaseMva,
            Lines = [.. study.Lines.Select(line => line with { CapacityMw = factor * line.CapacityMw })],
            Participants =
            [
                .. study.Participants.Select(p => p with { MinMw = factor * p.MinMw, MaxMw = factor * p.MaxMw }),
            ],
            Candidates =
            [
                .. study.Candidates.Select(c =>
                    c with
                    {
                        SizesMw = [.. c.SizesMw.Select(mw => factor * mw)],
                        FixedCost = factor * c.FixedCost,
                    }
                ),
            ],
        };

    private bool Chance(double share) => random.Uniform() < share;

    private double Between(double least, double most) => Math.Round(double.Lerp(least, most, random.Uniform()), 3);
}
