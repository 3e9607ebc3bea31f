using Tierline.Studies;
using Tierline.Studies.Validation;
using static Tierline.Formats.Import.CostCurve;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>
/// Makes a feeder of a radial network. Its slack bus is the root, and several slack buses are joined to one substation
/// by switches.
/// </summary>
internal static class FeederImport
{
    private const string Substation = "substation";

    /// <summary>A study that holds only the feeder, its lines and its participants.</summary>
    /// <exception cref="InvalidInputException">The network is not radial, or not in one piece.</exception>
    public static Study ToFeeder(PowerNetwork network, string name, string bus, int segments, ImportNotes notes)
    {
        List<NetworkBus> roots = network.Buses.FindAll(node => node.SlackVoltage is not null),
            others = network.Buses.FindAll(node => node.SlackVoltage is null);
        if (roots.Count == 0 || others.Count == 0 || roots.Exists(root => root.SlackVoltage != roots[0].SlackVoltage))
            throw new InvalidInputException(
                network.Source,
                "a feeder needs a slack bus, or several at one voltage, and at least one other bus."
            );
        NoteWhatIsLost(network, roots, others, notes);

        // Impedances are per unit on the network's base, so any one voltage will do to express them in ohms.
        double baseKv = others.GroupBy(node => node.BaseKv).MaxBy(level => level.Count())!.Key is > 0 and double kv
                ? kv
                : 1,
            ohms = baseKv * baseKv / network.BaseMva;
        var feeder = new Feeder(name, bus, name, Tidy(baseKv), roots.Count == 1 ? roots[0].Name : Substation)
        {
            RootVoltage = roots[0].SlackVoltage!.Value,
        };
        List<FeederLine> lines =
        [
            .. roots.Where(_ => roots.Count > 1).Select(root => new FeederLine(name, Substation, root.Name, 0, 0)),
            .. network
                .Branches.Where(branch => branch.ConstructionCost is null)
                .Select(branch => new FeederLine(
                    name,
                    branch.From,
                    branch.To,
                    Tidy(branch.Resistance * ohms),
                    Tidy(branch.Reactance * ohms)
                )
                {
                    CapacityMw = branch.RatingMw is { } mw ? Tidy(mw) : null,
                }),
        ];
        List<LocalParticipant> participants = Participants(network, name, segments, notes);
        HashSet<string> reached = [.. RequireTree(network, feeder, lines, participants).Nodes];
        notes.LeftOut(
            "buses that the slack bus does not reach, with nothing on them",
            network.Buses.Count(node => !reached.Contains(node.Name))
        );
        return new Study
        {
            Feeders =
            [
                feeder with
                {
                    MinVoltage = others.Min(node => node.MinVoltage) ?? feeder.MinVoltage,
                    MaxVoltage = others.Max(node => node.MaxVoltage) ?? feeder.MaxVoltage,
                },
            ],
            FeederLines = [.. lines.Where(line => reached.Contains(line.FromNode))],
            LocalParticipants = [.. participants],
        };
    }

    private static void NoteWhatIsLost(
        PowerNetwork network,
        List<NetworkBus> roots,
        List<NetworkBus> others,
        ImportNotes notes
    )
    {
        notes.LeftOut("feeder shunts", network.Buses.Count(node => node.ShuntMw != 0 || node.HasReactiveShunt));
        notes.LeftOut("line charging and magnetising branches", network.Branches.Count(branch => branch.HasShunt));
        notes.LeftOut("off-nominal taps", network.Branches.Count(branch => Math.Abs(branch.Tap - 1) > 1e-9));
        notes.LeftOut(
            "DC links and candidate branches",
            network.Links.Count + network.Branches.Count(branch => branch.ConstructionCost is not null)
        );
        notes.LeftOut(
            "generators at the slack bus, whose place the grid takes",
            network.Generators.Count(generator => generator.IsSlack)
        );
        notes.Changed("slack buses, joined to one substation", roots.Count > 1 ? roots.Count : 0);
        (double? lowest, double? highest) = (others.Min(node => node.MinVoltage), others.Max(node => node.MaxVoltage));
        notes.Changed(
            "voltage limits, widened to the feeder's widest",
            others.Count(node => node.MinVoltage != lowest || node.MaxVoltage != highest)
        );
        notes.Changed("ratings in MVA, taken as MW", network.Branches.Count(branch => branch.RatingMw is not null));
    }

    private static RootedTree RequireTree(
        PowerNetwork network,
        Feeder feeder,
        List<FeederLine> lines,
        List<LocalParticipant> participants
    )
    {
        var nodes = network
            .Buses.Select(node => node.Name)
            .Append(Substation)
            .Distinct()
            .Index()
            .ToDictionary(node => node.Item, node => node.Index);
        var islands = new Islands(nodes.Count);
        int closing = lines.FindIndex(line => !islands.Join(nodes[line.FromNode], nodes[line.ToNode]));
        if (closing >= 0)
            throw new InvalidInputException(
                network.Source,
                $"a feeder must be radial, and this network has the loop {string.Join(" - ", FeederRules.LoopClosedBy(lines[closing], lines.Take(closing)))}. Take one of its branches out of service."
            );
        string[] stranded =
        [
            .. participants
                .Select(participant => participant.Node)
                .Distinct()
                .Where(node => islands.Of(nodes[node]) != islands.Of(nodes[feeder.RootNode])),
        ];
        return stranded.Length == 0
            ? new RootedTree(feeder.RootNode, lines)
            : throw new InvalidInputException(
                network.Source,
                $"the slack bus does not reach the loads or generators at {List(stranded)}."
            );
    }

    private static List<LocalParticipant> Participants(
        PowerNetwork network,
        string feeder,
        int segments,
        ImportNotes notes
    )
    {
        var names = new UniqueNames();
        List<LocalParticipant> participants = [];
        foreach (
            NetworkGenerator generator in network
                .Generators.Where(generator => !generator.IsSlack)
                .Select(generator => GridImport.Bounded(generator, network, notes))
        )
        {
            // The whole reactive range goes with the last step, which is a generator's unless the unit only consumes.
            List<OfferStep> steps =
            [
                .. Steps(generator, segments, notes)
                    .DefaultIfEmpty(new OfferStep(generator.Name, ParticipantKind.Generator, 0, 0, 0)),
            ];
            participants.AddRange(
                steps.Select(step => new LocalParticipant(
                    names.Take(step.Name),
                    feeder,
                    generator.Bus,
                    step.Kind,
                    step.Price,
                    step.MaxMw
                )
                {
                    MinMw = step.MinMw,
                })
            );
            participants[^1] =
                steps[^1].Kind == ParticipantKind.Generator
                    ? participants[^1] with
                    {
                        MinMvar = Tidy(generator.MinMvar),
                        MaxMvar = Tidy(generator.MaxMvar),
                    }
                    : participants[^1] with
                    {
                        MinMvar = Tidy(-generator.MaxMvar),
                        MaxMvar = Tidy(-generator.MinMvar),
                    };
        }
        foreach (
            (string bus, double mw, double mvar) in network.Loads.Select(load =>
                (load.Bus, Tidy(load.Mw), Tidy(load.Mvar))
            )
        )
        {
            notes.NegativeLoad(mw < 0);
            participants.Add(
                mw >= 0
                    ? new LocalParticipant(names.Take($"D{bus}"), feeder, bus, ParticipantKind.Fixed, null, mw)
                    {
                        MaxMvar = mvar,
                    }
                    : new LocalParticipant(names.Take($"D{bus}"), feeder, bus, ParticipantKind.Generator, 0, -mw)
                    {
                        MinMw = -mw,
                        MinMvar = -mvar,
                        MaxMvar = -mvar,
                        Group = "negative_load",
                    }
            );
        }
        return participants;
    }
}
