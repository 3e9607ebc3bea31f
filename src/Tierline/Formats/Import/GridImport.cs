using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import;

/// <summary>Makes a study of a network, by the conventions of MATPOWER's DC optimal power flow.</summary>
internal static class GridImport
{
    /// <summary>Stands in for no reactance at all, which Kirchhoff's law cannot take.</summary>
    public const double SwitchReactance = 1e-6;

    public static Study ToStudy(PowerNetwork network, int segments, ImportNotes notes)
    {
        notes.LeftOut(
            "resistance and charging of branches, as in any DC power flow",
            network.Branches.Count(branch => branch.Resistance != 0 || branch.HasShunt)
        );
        notes.LeftOut(
            "reactive loads and shunts, as in any DC power flow",
            network.Loads.Count(load => load.Mvar != 0) + network.Buses.Count(bus => bus.HasReactiveShunt)
        );
        List<Participant> participants = Participants(network, segments, notes);
        double allGeneration = Math.Ceiling(
            participants
                .Where(participant => participant.Kind == ParticipantKind.Generator)
                .Sum(generator => generator.MaxMw)
        );

        var names = new UniqueNames();
        List<Line> lines = [];
        List<Candidate> candidates = [];
        foreach (NetworkBranch branch in network.Branches)
        {
            // A name such as 1-2 would turn into a date in a spreadsheet.
            string name = names.Take($"L{branch.From}-{branch.To}");
            notes.Changed(
                $"branches without reactance, given {SwitchReactance:0.######} per unit",
                branch.Reactance == 0 ? 1 : 0
            );
            double? rating = branch.RatingMw is { } mw ? Tidy(mw) : null;
            lines.Add(
                new Line(
                    name,
                    branch.From,
                    branch.To,
                    branch.Reactance == 0 ? SwitchReactance : Tidy(branch.Reactance * branch.Tap),
                    branch.ConstructionCost is null ? rating : 0
                )
                {
                    PhaseShiftDeg = branch.ShiftDeg,
                }
            );
            if (branch.ConstructionCost is not { } cost)
                continue;
            notes.Changed("unlimited candidates, sized at all generation", rating is null ? 1 : 0);
            candidates.Add(new Candidate(name, [rating ?? allGeneration], cost, 0));
        }
        lines.AddRange(network.Links.Select(link => Link(names.Take($"DC{link.From}-{link.To}"), link, notes)));

        return WithLostLoadAboveBids(
            notes,
            new Study
            {
                Name = Path.GetFileNameWithoutExtension(network.Source),
                Years = candidates.Count > 0 ? 2 : 1,
                BaseMva = network.BaseMva,
                Buses =
                [
                    .. network.Buses.Select(bus => new Bus(bus.Name) { X = bus.Position?.X, Y = bus.Position?.Y }),
                ],
                Lines = [.. lines],
                Candidates = [.. candidates],
                Participants = [.. participants],
            }
        );
    }

    /// <summary>A link has one rating for both directions, so it gets the larger of the two.</summary>
    public static Line Link(string name, NetworkLink link, ImportNotes notes)
    {
        notes.LeftOutIf(
            link.MinMw != -link.MaxMw,
            "one-way and minimum flow limits of DC links, which run either way up to their larger limit"
        );
        double rating = Math.Max(Math.Abs(link.MinMw), Math.Abs(link.MaxMw));
        return new Line(name, link.From, link.To, 0, double.IsFinite(rating) ? Tidy(rating) : null)
        {
            Kind = LineKind.Dc,
        };
    }

    /// <summary>The source serves all load at any price, so no offer may be dearer than shedding.</summary>
    public static Study WithLostLoadAboveBids(ImportNotes notes, Study study)
    {
        double dearest = study
            .Participants.Select(p =>
                (p.Price ?? 0)
                * (p.PriceProfile is null ? 1 : study.Periods.Max(period => period.Profiles[p.PriceProfile]))
            )
            .DefaultIfEmpty()
            .Max();
        notes.Changed(
            "value_of_lost_load, raised to ten times the dearest offer",
            dearest >= study.ValueOfLostLoad ? 1 : 0
        );
        return dearest >= study.ValueOfLostLoad ? study with { ValueOfLostLoad = Math.Ceiling(10 * dearest) } : study;
    }

    /// <summary>
    /// A generator with its infinite limits replaced by ones that the network's own load could never reach.
    /// </summary>
    public static NetworkGenerator Bounded(NetworkGenerator generator, PowerNetwork network, ImportNotes notes)
    {
        // pandapower's converters write a billion MW for no limit.
        static bool IsUnlimited(double value) => Math.Abs(value) >= Limits.Power / 10;
        if (!new[] { generator.MinMw, generator.MaxMw, generator.MinMvar, generator.MaxMvar }.Any(IsUnlimited))
            return generator;
        double plenty = Math.Ceiling(
            2
                * (
                    1
                    + network.Loads.Sum(load => Math.Abs(load.Mw))
                    + network.Generators.Where(other => !IsUnlimited(other.MaxMw)).Sum(other => Math.Abs(other.MaxMw))
                )
        );
        notes.Changed(
            "unlimited generators, limited to twice all load and other generation",
            IsUnlimited(generator.MinMw) || IsUnlimited(generator.MaxMw) ? 1 : 0
        );
        double Limit(double value) => IsUnlimited(value) ? Math.Sign(value) * plenty : value;
        return generator with
        {
            MinMw = Limit(generator.MinMw),
            MaxMw = Limit(generator.MaxMw),
            MinMvar = Limit(generator.MinMvar),
            MaxMvar = Limit(generator.MaxMvar),
        };
    }

    private static List<Participant> Participants(PowerNetwork network, int segments, ImportNotes notes)
    {
        var names = new UniqueNames();
        Participant Load(string name, string bus, double mw, string? group)
        {
            notes.NegativeLoad(mw < 0);
            return mw > 0
                ? new Participant(names.Take(name), bus, ParticipantKind.Fixed, null, Tidy(mw)) { Group = group }
                : new Participant(names.Take(name), bus, ParticipantKind.Generator, 0, Tidy(-mw))
                {
                    MinMw = Tidy(-mw),
                    Group = group ?? "negative_load",
                };
        }
        notes.LeftOut(
            "generators with no active power",
            network.Generators.Count(generator => generator is { MinMw: 0, MaxMw: 0 })
        );
        return
        [
            .. network.Generators.SelectMany(generator =>
                Steps(Bounded(generator, network, notes), segments, notes)
                    .Select(step => new Participant(
                        names.Take(step.Name),
                        generator.Bus,
                        step.Kind,
                        step.Price,
                        step.MaxMw
                    )
                    {
                        MinMw = step.MinMw,
                    })
            ),
            .. network.Loads.Where(load => load.Mw != 0).Select(load => Load($"D{load.Bus}", load.Bus, load.Mw, null)),
            .. network
                .Buses.Where(bus => bus.ShuntMw != 0)
                .Select(bus => Load($"S{bus.Name}", bus.Name, bus.ShuntMw, "shunt")),
        ];
    }
}
