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

    private static LocalParticipant Share(LocalParticipant p, int parts) =>
        p with
        {
            MaxMw = p.MaxMw / parts,
            MaxMvar = p.MaxMvar / parts,
        };
}
