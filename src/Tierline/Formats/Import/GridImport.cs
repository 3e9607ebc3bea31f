using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import;

/// <summary>Makes a study of a network, by the conventions of MATPOWER's DC optimal power flow.</summary>
internal static class GridImport
{
    public static Study ToStudy(PowerNetwork network, int segments, ImportNotes notes)
    {
        notes.LeftOut(
            "resistance and charging of branches, as in any DC power flow",
            network.Branches.Count(branch => branch.Resistance != 0 || branch.HasShunt),
            "the markets clear without losses"
        );
        notes.LeftOut(
            "reactive loads and shunts, as in any DC power flow",
            network.Loads.Count(load => load.Mvar != 0) + network.Shunts.Count(shunt => shunt.Mvar != 0)
        );
        List<Participant> participants = Participants(network, segments, notes);
        double allGeneration = participants.Where(p => p.Kind == ParticipantKind.Generator).Sum(p => p.MaxMw);
        var grid = new GridLines(network, Math.Ceiling(allGeneration), notes);
        return new Study
        {
            Name = Path.GetFileNameWithoutExtension(network.Source),
            Years = grid.Candidates.Count > 0 ? 2 : 1,
            BaseMva = network.BaseMva,
            Coordinates = network.IsInDegrees ? Coordinates.Degrees : default,
            Buses = [.. network.Buses.Select(ToBus)],
            Lines = [.. SmallReactances.Raised(grid.Lines, notes)],
            Candidates = [.. grid.Candidates],
            Participants = [.. participants],
            Storage = [.. network.Stores],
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
        if (!(dearest >= study.ValueOfLostLoad))
            return study;
        notes.Changed(
            "value_of_lost_load, raised to ten times the dearest offer",
            effect: $"at {Wording.Number(study.ValueOfLostLoad)}, load would be shed before that offer is taken"
        );
        return study with { ValueOfLostLoad = Math.Ceiling(10 * dearest) };
    }

    private static Bus ToBus(NetworkBus bus) =>
        new(bus.Name)
        {
            X = bus.Position?.X,
            Y = bus.Position?.Y,
            Label = bus.Label == bus.Name ? null : bus.Label,
            Area = bus.Area,
            BaseKv = bus.BaseKv > 0 ? bus.BaseKv : null,
        };

    private static List<Participant> Participants(PowerNetwork network, int segments, ImportNotes notes)
    {
        notes.LeftOut(
            "generators with no active power",
            network.Generators.Count(unit => unit is { InService: true, MinMw: 0, MaxMw: 0 })
        );
        IEnumerable<Participant> offers = Offers
            .Of(network.Generators, network, segments, notes)
            .SelectMany(offer => offer.Steps, (offer, step) => Step(offer.Unit, step));
        IEnumerable<Participant> loads = network
            .Loads.Where(load => load.Mw != 0)
            .Select(load => Load($"D{load.Bus}", load.Bus, load.Mw, load.Profile, group: null, notes));
        IEnumerable<Participant> shunts = network
            .Shunts.Where(shunt => !shunt.IsOpenBranch)
            .AggregateBy(shunt => shunt.Bus, 0.0, (mw, shunt) => mw + shunt.Mw)
            .Where(bus => bus.Value != 0)
            .Select(bus => Load($"S{bus.Key}", bus.Key, bus.Value, profile: null, "shunt", notes));
        var names = new UniqueNames();
        return
        [
            .. offers.Concat(loads).Concat(shunts).Select(bidder => bidder with { Name = names.Take(bidder.Name) }),
        ];
    }

    private static Participant Step(NetworkGenerator unit, OfferStep step) =>
        new(step.Name, unit.Bus, step.Kind, step.Price, step.MaxMw)
        {
            MinMw = step.MinMw,
            Profile = unit.Profile,
            Group = step.Kind == ParticipantKind.Generator ? unit.Group : null,
            Co2TPerMwh = step.Kind == ParticipantKind.Generator ? unit.Co2TPerMwh : 0,
        };

    private static Participant Load(
        string name,
        string bus,
        double mw,
        string? profile,
        string? group,
        ImportNotes notes
    )
    {
        notes.NegativeLoad(mw < 0);
        return mw > 0
            ? new Participant(name, bus, ParticipantKind.Fixed, null, Tidy(mw)) { Group = group, Profile = profile }
            : new Participant(name, bus, ParticipantKind.Generator, 0, Tidy(-mw))
            {
                MinMw = Tidy(-mw),
                Group = group ?? "negative_load",
            };
    }
}
