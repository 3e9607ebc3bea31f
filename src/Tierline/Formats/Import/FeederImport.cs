using System.Numerics;
using Tierline.Studies;
using Tierline.Studies.Validation;
using static Tierline.Formats.Import.CostCurve;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>
/// Makes a feeder of a radial network. Its slack bus is the root, and several slack buses are joined to one substation
/// by switches.
/// </summary>
internal sealed class FeederImport(PowerNetwork network, string name, ImportNotes notes)
{
    private const string Substation = "substation";

    /// <summary>Per unit: the most that a study accepts, and far above any limit that is meant.</summary>
    private const double HighestVoltage = 3;

    /// <summary>A study that holds only the feeder, its lines, its nodes and its participants.</summary>
    /// <exception cref="InvalidInputException">The network is not radial, or not in one piece.</exception>
    public Study ToFeeder(string bus, int segments)
    {
        List<NetworkBus> roots = network.Buses.FindAll(node => node.SlackVoltage is not null);
        List<NetworkBus> others = [.. network.Buses.Where(node => node.SlackVoltage is null).Select(WithUsableLimits)];
        if (roots.Count == 0 || others.Count == 0)
            throw new InvalidInputException(network.Source, "a feeder needs a slack bus and at least one other bus.");
        NoteWhatIsLost();

        Feeder feeder = WithWidestLimits(
            new Feeder(name, bus, name, BaseKv(others), roots.Count == 1 ? roots[0].Name : Substation)
            {
                RootVoltage = roots[0].SlackVoltage!.Value,
            },
            others
        );
        List<NetworkShunt> shunts = [.. network.Shunts];
        List<NetworkBranch> branches =
        [
            .. Switches(roots),
            .. network.Branches.Where(branch => branch.ConstructionCost is null),
        ];
        List<FeederLine> lines = FeederBranches
            .JoinParallel(branches, shunts, network.BaseMva, notes)
            .ConvertAll(branch => ToLine(branch, feeder, shunts));
        List<LocalParticipant> participants = Participants(segments);
        HashSet<string> reached = [.. RequireTree(feeder, lines, participants).Nodes];
        notes.LeftOut(
            "buses that the slack bus does not reach, with nothing on them",
            network.Buses.Count(node => !reached.Contains(node.Name))
        );
        IEnumerable<NetworkBus> nodes = roots.Select(root => WithRoomForItsVoltage(root, feeder)).Concat(others);
        return new Study
        {
            Feeders = [feeder],
            FeederLines = [.. lines.Where(line => reached.Contains(line.FromNode))],
            FeederNodes = [.. Nodes(nodes.Where(node => reached.Contains(node.Name)), feeder, shunts)],
            LocalParticipants = [.. participants],
        };
    }

    /// <summary>
    /// Impedances are per unit on the network's base, so any one voltage will do to express them in ohms.
    /// </summary>
    private static double BaseKv(List<NetworkBus> nodes)
    {
        double commonest = nodes.CountBy(node => node.BaseKv).MaxBy(level => level.Value).Key;
        return commonest > 0 ? Tidy(commonest) : 1;
    }

    private static Feeder WithWidestLimits(Feeder feeder, List<NetworkBus> nodes) =>
        feeder with
        {
            MinVoltage = nodes.Min(node => node.MinVoltage) ?? feeder.MinVoltage,
            MaxVoltage = nodes.Max(node => node.MaxVoltage) ?? feeder.MaxVoltage,
        };

    /// <summary>
    /// A slack bus below the substation is held at its own voltage, which its limits must not forbid.
    /// </summary>
    private static NetworkBus WithRoomForItsVoltage(NetworkBus root, Feeder feeder)
    {
        const double room = 0.01;
        double voltage = root.SlackVoltage!.Value;
        bool isFree = root.Name == feeder.RootNode || (voltage >= feeder.MinVoltage && voltage <= feeder.MaxVoltage);
        return root with
        {
            MinVoltage = isFree ? null : Tidy(voltage - room),
            MaxVoltage = isFree ? null : Tidy(voltage + room),
        };
    }

    private NetworkBus WithUsableLimits(NetworkBus node)
    {
        bool isPlaceholder = node.MinVoltage >= node.MaxVoltage;
        notes.ChangedIf(
            isPlaceholder,
            "voltage limits that leave no range, taken as placeholders",
            "these nodes get the feeder's limits, by default 0.9 to 1.1"
        );
        if (isPlaceholder)
            return node with { MinVoltage = null, MaxVoltage = null };
        return node with
        {
            MinVoltage = node.MinVoltage < 0 ? 0 : node.MinVoltage,
            MaxVoltage = node.MaxVoltage > HighestVoltage ? HighestVoltage : node.MaxVoltage,
        };
    }

    private void NoteWhatIsLost()
    {
        notes.LeftOut(
            "DC links and candidate branches",
            network.DcLines.Count + network.Branches.Count(branch => branch.ConstructionCost is not null),
            "a feeder has only its AC lines, and is never expanded"
        );
        notes.LeftOut(
            "storage on a feeder",
            network.Stores.Count,
            "a feeder cannot hold it, so add it to storage.csv at the feeder's bus"
        );
        notes.LeftOut(
            "angle-difference limits on a feeder",
            network.Branches.Count(branch => branch.MinAngleDeg is not null || branch.MaxAngleDeg is not null),
            "only ratings and voltages limit its flows"
        );
        notes.LeftOut(
            "generators at the slack bus, whose place the grid takes",
            network.Generators.Count(unit => unit is { IsSlack: true, InService: true })
        );
        notes.Changed(
            "ratings in MVA, taken as MW",
            network.Branches.Count(branch => branch.RatingMw is not null),
            "reactive power takes up none of a rating, so these branches may carry a little more"
        );
    }

    /// <summary>Each has the tap that gives its slack bus the voltage that the case holds it at.</summary>
    private List<NetworkBranch> Switches(List<NetworkBus> roots)
    {
        if (roots.Count == 1)
            return [];
        notes.Changed("slack buses, joined to one substation", roots.Count);
        return roots.ConvertAll(root => new NetworkBranch(Substation, root.Name, 0, 0, null)
        {
            Tap = roots[0].SlackVoltage!.Value / root.SlackVoltage!.Value,
        });
    }

    /// <summary>A line holds a shunt that is the same at both ends. Any other joins those of the nodes.</summary>
    private FeederLine ToLine(NetworkBranch branch, Feeder feeder, List<NetworkShunt> shunts)
    {
        double ohms = feeder.BaseKv * feeder.BaseKv / network.BaseMva;
        var line = new FeederLine(
            name,
            branch.From,
            branch.To,
            Tidy(branch.Resistance * ohms),
            Tidy(branch.Reactance * ohms)
        )
        {
            CapacityMw = branch.RatingMw is { } mw ? Tidy(mw) : null,
            TapRatio = Tidy(branch.Tap),
        };
        if (line.TapRatio == 1 && branch.FromShunt == branch.ToShunt)
        {
            Complex power = 2 * branch.ToShunt * network.BaseMva;
            return line with { ShuntMw = Tidy(power.Real), ShuntMvar = Tidy(power.Imaginary) };
        }
        shunts.Add(NetworkShunt.Of(branch.From, branch.FromShunt, network.BaseMva));
        shunts.Add(NetworkShunt.Of(branch.To, branch.ToShunt, network.BaseMva));
        return line;
    }

    /// <summary>The nodes that have a shunt, or limits other than the feeder's.</summary>
    private IEnumerable<FeederNode> Nodes(IEnumerable<NetworkBus> buses, Feeder feeder, List<NetworkShunt> shunts)
    {
        ILookup<string, NetworkShunt> shuntsAt = shunts.ToLookup(shunt => shunt.Bus);
        return buses
            .Select(bus => new FeederNode(name, bus.Name)
            {
                MinVoltage = bus.MinVoltage == feeder.MinVoltage ? null : bus.MinVoltage,
                MaxVoltage = bus.MaxVoltage == feeder.MaxVoltage ? null : bus.MaxVoltage,
                ShuntMw = Tidy(shuntsAt[bus.Name].Sum(shunt => shunt.Mw)),
                ShuntMvar = Tidy(shuntsAt[bus.Name].Sum(shunt => shunt.Mvar)),
            })
            .Where(node => node != new FeederNode(name, node.Node));
    }

    private RootedTree RequireTree(Feeder feeder, List<FeederLine> lines, List<LocalParticipant> participants)
    {
        var nodes = network
            .Buses.Select(node => node.Name)
            .Append(Substation)
            .Distinct()
            .Index()
            .ToDictionary(node => node.Item, node => node.Index);
        var islands = new Islands(nodes.Count);
        foreach ((int index, FeederLine line) in lines.Index())
        {
            if (islands.Join(nodes[line.FromNode], nodes[line.ToNode]))
                continue;
            string loop = string.Join(" - ", FeederRules.LoopClosedBy(line, lines.Take(index)));
            throw new InvalidInputException(
                network.Source,
                $"a feeder must be radial, and this network has the loop {loop}. "
                    + "Take one of its branches out of service."
            );
        }
        string[] stranded =
        [
            .. participants
                .Select(participant => participant.Node)
                .Distinct()
                .Where(node => islands.Of(nodes[node]) != islands.Of(nodes[feeder.RootNode])),
        ];
        if (stranded.Length > 0)
            throw new InvalidInputException(
                network.Source,
                $"the slack bus does not reach the loads or generators at {List(stranded)}."
            );
        return new RootedTree(feeder.RootNode, lines);
    }

    private List<LocalParticipant> Participants(int segments)
    {
        IEnumerable<LocalParticipant> offers = Offers
            .Of(network.Generators.Where(unit => !unit.IsSlack), network, segments, notes)
            .SelectMany(Steps);
        var names = new UniqueNames();
        return
        [
            .. offers
                .Concat(network.Loads.Select(Load))
                .Select(bidder => bidder with { Name = names.Take(bidder.Name) }),
        ];
    }

    /// <summary>
    /// The whole reactive range goes with the last step, which is a generator's unless the unit only consumes.
    /// </summary>
    private List<LocalParticipant> Steps(Offer offer)
    {
        NetworkGenerator unit = offer.Unit;
        List<LocalParticipant> steps =
        [
            .. offer
                .Steps.DefaultIfEmpty(new OfferStep(unit.Name, ParticipantKind.Generator, 0, 0, 0))
                .Select(step => new LocalParticipant(step.Name, name, unit.Bus, step.Kind, step.Price, step.MaxMw)
                {
                    MinMw = step.MinMw,
                    Profile = unit.Profile,
                    Group = step.Kind == ParticipantKind.Generator ? unit.Group : null,
                    Co2TPerMwh = step.Kind == ParticipantKind.Generator ? unit.Co2TPerMwh : 0,
                }),
        ];
        bool generates = steps[^1].Kind == ParticipantKind.Generator;
        steps[^1] = steps[^1] with
        {
            MinMvar = Tidy(generates ? unit.MinMvar : -unit.MaxMvar),
            MaxMvar = Tidy(generates ? unit.MaxMvar : -unit.MinMvar),
        };
        return steps;
    }

    private LocalParticipant Load(NetworkLoad load)
    {
        double mw = Tidy(load.Mw);
        double mvar = Tidy(load.Mvar);
        notes.NegativeLoad(mw < 0);
        return mw >= 0
            ? new LocalParticipant($"D{load.Bus}", name, load.Bus, ParticipantKind.Fixed, null, mw)
            {
                MaxMvar = mvar,
                Profile = load.Profile,
            }
            : new LocalParticipant($"D{load.Bus}", name, load.Bus, ParticipantKind.Generator, 0, -mw)
            {
                MinMw = -mw,
                MinMvar = -mvar,
                MaxMvar = -mvar,
                Group = "negative_load",
            };
    }
}
