using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for feeders and their networks.</summary>
internal static class FeederRules
{
    /// <summary>Returns each feeder's nodes, or null for one whose network is unknown.</summary>
    public static Dictionary<string, HashSet<string>?> Check(Study study, HashSet<string> buses, Findings findings)
    {
        findings.NamesAreUnique("feeders", "feeder", study.Feeders.Select(feeder => feeder.Name));
        HashSet<string> used = [.. study.Feeders.Select(feeder => feeder.Network)];
        Dictionary<string, HashSet<string>> nodesOfNetwork = [];
        foreach (
            IGrouping<string, (int Index, FeederLine Item)> network in study
                .FeederLines.Index()
                .GroupBy(row => row.Item.Network)
        )
        {
            nodesOfNetwork[network.Key] = NetworkIsATree([.. network], findings);
            if (!used.Contains(network.Key))
                findings.Warning(
                    new Place("feeder_lines", network.First().Index),
                    "network",
                    $"no feeder uses the network {Quote(network.Key)}."
                );
        }

        HashSet<string> networks = [.. nodesOfNetwork.Keys];
        Dictionary<string, HashSet<string>?> nodesOfFeeder = [];
        foreach ((int row, Feeder feeder) in study.Feeders.Index())
        {
            var at = new Place("feeders", row);
            findings.IsKnown(at, "bus", feeder.Bus, buses, "a bus");
            if (findings.IsKnown(at, "network", feeder.Network, networks, "a network of feeder_lines.csv"))
                findings.IsKnown(
                    at,
                    "root_node",
                    feeder.RootNode,
                    nodesOfNetwork[feeder.Network],
                    $"a node of the network {Quote(feeder.Network)}"
                );
            LimitsAreInOrder(feeder, at, findings);
            nodesOfFeeder.TryAdd(feeder.Name, nodesOfNetwork.GetValueOrDefault(feeder.Network));
        }
        NodesAreOfTheirNetworks(study, nodesOfNetwork, findings);
        return nodesOfFeeder;
    }

    /// <summary>
    /// The nodes along the path that joins the ends of <paramref name="closing"/> in a forest of lines.
    /// </summary>
    public static List<string> LoopClosedBy(FeederLine closing, IEnumerable<FeederLine> forest)
    {
        var tree = new RootedTree(closing.FromNode, forest);
        List<string> loop = [closing.FromNode];
        for (int node = tree.IndexOf(closing.ToNode); node >= 0; node = tree.Parent[node])
            loop.Add(tree.Nodes[node]);
        return loop;
    }

    private static void LimitsAreInOrder(Feeder feeder, Place at, Findings findings)
    {
        if (findings.AreSound(at, "min_voltage", "max_voltage") && feeder.MinVoltage >= feeder.MaxVoltage)
        {
            findings.Error(
                at,
                "min_voltage",
                $"expected less than max_voltage, {Number(feeder.MaxVoltage)}, found {Number(feeder.MinVoltage)}."
            );
        }
    }

    private static void NodesAreOfTheirNetworks(
        Study study,
        Dictionary<string, HashSet<string>> nodesOfNetwork,
        Findings findings
    )
    {
        findings.NamesAreUnique("feeder_nodes", "node", study.FeederNodes.Select(node => (node.Network, node.Node)));
        HashSet<string> networks = [.. nodesOfNetwork.Keys];
        ILookup<string, Feeder> feeders = study.Feeders.ToLookup(feeder => feeder.Network);
        foreach ((int row, FeederNode node) in study.FeederNodes.Index())
        {
            var at = new Place("feeder_nodes", row);
            if (findings.IsKnown(at, "network", node.Network, networks, "a network of feeder_lines.csv"))
                findings.IsKnown(
                    at,
                    "node",
                    node.Node,
                    nodesOfNetwork[node.Network],
                    $"a node of the network {Quote(node.Network)}"
                );
            if ((node.MinVoltage ?? node.MaxVoltage) is not null && findings.AreSound(at, "min_voltage", "max_voltage"))
                NodeLimitsAreInOrder(node, at, feeders[node.Network], findings);
        }
    }

    private static void NodeLimitsAreInOrder(FeederNode node, Place at, IEnumerable<Feeder> feeders, Findings findings)
    {
        foreach (Feeder feeder in feeders.Where(feeder => feeder.RootNode != node.Node))
        {
            double least = node.MinVoltage ?? feeder.MinVoltage;
            double most = node.MaxVoltage ?? feeder.MaxVoltage;
            if (!(least >= most))
                continue;
            findings.Error(
                at,
                node.MinVoltage is null ? "max_voltage" : "min_voltage",
                $"in the feeder {Quote(feeder.Name)} this node's limits are {Number(least)} to {Number(most)}; "
                    + "expected min_voltage below max_voltage."
            );
            return;
        }
    }

    private static HashSet<string> NetworkIsATree(List<(int Row, FeederLine Line)> lines, Findings findings)
    {
        const int mostLoopsNamed = 20;
        Dictionary<string, int> nodes = lines
            .SelectMany(row => new[] { row.Line.FromNode, row.Line.ToNode })
            .Distinct()
            .Index()
            .ToDictionary(node => node.Item, node => node.Index);
        var islands = new Islands(nodes.Count);
        List<FeederLine> forest = [];
        foreach ((int position, (int row, FeederLine line)) in lines.Index())
        {
            var at = new Place("feeder_lines", row);
            if (islands.Join(nodes[line.FromNode], nodes[line.ToNode]))
                forest.Add(line);
            else if (position - forest.Count < mostLoopsNamed)
                findings.Error(
                    at,
                    "to_node",
                    $"this line closes the loop {Printable(string.Join(" - ", LoopClosedBy(line, forest)))}; "
                        + "expected a radial network."
                );
        }

        HashSet<int> reported = [islands.Of(0)];
        foreach ((int row, FeederLine line) in lines.Where(row => reported.Add(islands.Of(nodes[row.Line.FromNode]))))
            findings.Error(
                new Place("feeder_lines", row),
                "from_node",
                $"{Quote(line.FromNode)} is not connected to {Quote(lines[0].Line.FromNode)}; "
                    + $"expected the network {Quote(line.Network)} to be in one piece."
            );
        return [.. nodes.Keys];
    }
}
