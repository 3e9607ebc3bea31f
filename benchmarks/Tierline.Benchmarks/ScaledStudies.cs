using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>A study made larger in one direction, and otherwise as like the original as it can be.</summary>
internal static class ScaledStudies
{
    /// <summary>The year cut into equal periods, through which demand and local generation vary smoothly.</summary>
    public static Study WithPeriods(Study study, int count)
    {
        double Wave(int period, double cycles) => 0.8 + (0.2 * Math.Sin(2 * Math.PI * cycles * (period + 0.3) / count));
        return study with
        {
            Periods =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(period => new Period($"p{period}", 8760.0 / count)
                    {
                        Profiles = ImmutableDictionary<string, double>
                            .Empty.Add("load", Wave(period, 1))
                            .Add("sun", Wave(period, 7)),
                    }),
            ],
            Participants =
            [
                .. study.Participants.Select(p =>
                    p.Kind == ParticipantKind.Generator ? p : p with { Profile = "load" }
                ),
            ],
            LocalParticipants =
            [
                .. study.LocalParticipants.Select(p =>
                    p with
                    {
                        Profile = p.Kind == ParticipantKind.Generator ? "sun" : "load",
                    }
                ),
            ],
        };
    }

    /// <summary>Each feeder as several at the same bus, which together have its bids.</summary>
    public static Study WithFeedersTimes(Study study, int copies) =>
        study with
        {
            Feeders =
            [
                .. Enumerable
                    .Range(0, copies)
                    .SelectMany(k => study.Feeders.Select(feeder => feeder with { Name = $"{feeder.Name}.{k}" })),
            ],
            LocalParticipants =
            [
                .. Enumerable
                    .Range(0, copies)
                    .SelectMany(k =>
                        study.LocalParticipants.Select(p => Share(p, copies) with { Feeder = $"{p.Feeder}.{k}" })
                    ),
            ],
        };

    /// <summary>Each feeder line as several in series, with the bids at its end spread along them.</summary>
    public static Study WithNodesTimes(Study study, int pieces)
    {
        string Node(string end, int k) => k == pieces - 1 ? end : $"{end}.{k}";
        return study with
        {
            FeederLines =
            [
                .. study.FeederLines.SelectMany(line =>
                    Enumerable
                        .Range(0, pieces)
                        .Select(k =>
                            line with
                            {
                                FromNode = k == 0 ? line.FromNode : Node(line.ToNode, k - 1),
                                ToNode = Node(line.ToNode, k),
                                ResistanceOhm = line.ResistanceOhm / pieces,
                                ReactanceOhm = line.ReactanceOhm / pieces,
                            }
                        )
                ),
            ],
            LocalParticipants =
            [
                .. study.LocalParticipants.SelectMany(p =>
                    Enumerable
                        .Range(0, pieces)
                        .Select(k => Share(p, pieces) with { Name = $"{p.Name}.{k}", Node = Node(p.Node, k) })
                ),
            ],
        };
    }

    /// <summary>The same growth, discounting and annuities, spread over more years.</summary>
    public static Study WithYearsTimes(Study study, int times)
    {
        double Slower(double rate) => Math.Pow(1 + rate, 1.0 / times) - 1;
        return study with
        {
            Years = times * study.Years,
            DiscountRate = Slower(study.DiscountRate),
            Growth = study.Growth.ToImmutableDictionary(group => group.Key, group => Slower(group.Value)),
            Periods = [.. study.Periods.Select(period => period with { Hours = period.Hours / times })],
            Candidates = [.. study.Candidates.Select(row => row with { LifetimeYears = times * row.LifetimeYears })],
        };
    }

    /// <summary>Equally likely futures, in which demand grows by 0.5% to 2% a year.</summary>
    public static Study WithScenarios(Study study, int count)
    {
        Scenario Future(int k) =>
            new($"future {k + 1}", 1.0 / count)
            {
                Growth = ImmutableDictionary<string, double>.Empty.Add(
                    "fixed_demand",
                    double.Lerp(0.005, 0.02, (k + 0.5) / count)
                ),
            };
        return study with { Scenarios = [.. Enumerable.Range(0, count).Select(Future)] };
    }

    private static LocalParticipant Share(LocalParticipant p, int parts) =>
        p with
        {
            MaxMw = p.MaxMw / parts,
            MaxMvar = p.MaxMvar / parts,
        };
}
