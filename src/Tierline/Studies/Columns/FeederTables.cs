namespace Tierline.Studies.Columns;

/// <summary>The columns of feeders and their networks.</summary>
internal static class FeederTables
{
    public static StudyTable<Feeder> Feeders { get; } =
        new("feeders", "Optional. The distribution feeders, each with a local market.")
        {
            Get = study => study.Feeders,
            Set = (study, rows) => study with { Feeders = rows },
            Blank = new Feeder("", "", "", 0, ""),
            Typed =
            [
                new TextColumn<Feeder>(
                    "feeder",
                    null,
                    "A unique name.",
                    feeder => feeder.Name,
                    (feeder, value) => feeder with { Name = value }
                ),
                new TextColumn<Feeder>(
                    "bus",
                    null,
                    "The transmission bus that supplies it.",
                    feeder => feeder.Bus,
                    (feeder, value) => feeder with { Bus = value }
                ),
                new TextColumn<Feeder>(
                    "network",
                    null,
                    "A network of `feeder_lines.csv`. Feeders may share one.",
                    feeder => feeder.Network,
                    (feeder, value) => feeder with { Network = value }
                ),
                new NumberColumn<Feeder>(
                    "base_kv",
                    null,
                    "The line-to-line voltage that is 1 per unit.",
                    feeder => feeder.BaseKv,
                    (feeder, value) => feeder with { BaseKv = value },
                    Bounds.Positive
                ),
                new TextColumn<Feeder>(
                    "root_node",
                    null,
                    "The node at the substation.",
                    feeder => feeder.RootNode,
                    (feeder, value) => feeder with { RootNode = value }
                ),
                new NumberColumn<Feeder>(
                    "min_voltage",
                    "0.9",
                    "Per unit, at every other node.",
                    feeder => feeder.MinVoltage,
                    (feeder, value) => feeder with { MinVoltage = value },
                    Bounds.LeastVoltage
                )
                {
                    IsAlwaysWritten = true,
                },
                new NumberColumn<Feeder>(
                    "max_voltage",
                    "1.1",
                    "Per unit, at every other node.",
                    feeder => feeder.MaxVoltage,
                    (feeder, value) => feeder with { MaxVoltage = value },
                    Bounds.Voltage
                )
                {
                    IsAlwaysWritten = true,
                },
                new NumberColumn<Feeder>(
                    "root_voltage",
                    "1",
                    "Per unit, held fixed.",
                    feeder => feeder.RootVoltage,
                    (feeder, value) => feeder with { RootVoltage = value },
                    Bounds.Voltage
                ),
                new NumberColumn<Feeder>(
                    "import_limit_mw",
                    "none",
                    "Binds the nomination only.",
                    feeder => feeder.ImportLimitMw,
                    (feeder, value) => feeder with { ImportLimitMw = value },
                    Bounds.Power
                ),
                new NumberColumn<Feeder>(
                    "export_limit_mw",
                    "none",
                    "Binds the nomination only.",
                    feeder => feeder.ExportLimitMw,
                    (feeder, value) => feeder with { ExportLimitMw = value },
                    Bounds.Power
                ),
                new NumberColumn<Feeder>(
                    "count",
                    "1",
                    "It stands for this many identical feeders, whole or not. Its limits and its rows in the "
                        + "results are those of one; money and volumes count all.",
                    feeder => feeder.Count,
                    (feeder, value) => feeder with { Count = value },
                    Bounds.Positive
                )
                {
                    Since = 2,
                },
            ],
        };

    public static StudyTable<FeederLine> Lines { get; } =
        new("feeder_lines", "Needed with feeders. Each network is a tree; its lines may be in any order and direction.")
        {
            Get = study => study.FeederLines,
            Set = (study, rows) => study with { FeederLines = rows },
            Blank = new FeederLine("", "", "", 0, 0),
            Typed =
            [
                new TextColumn<FeederLine>(
                    "network",
                    null,
                    "The network's name.",
                    line => line.Network,
                    (line, value) => line with { Network = value }
                ),
                new TextColumn<FeederLine>(
                    "from_node",
                    null,
                    "One end.",
                    line => line.FromNode,
                    (line, value) => line with { FromNode = value }
                ),
                new TextColumn<FeederLine>(
                    "to_node",
                    null,
                    "The other end.",
                    line => line.ToNode,
                    (line, value) => line with { ToNode = value }
                ),
                new NumberColumn<FeederLine>(
                    "r_ohm",
                    null,
                    "Resistance. A switch has 0.",
                    line => line.ResistanceOhm,
                    (line, value) => line with { ResistanceOhm = value },
                    Bounds.NotNegative
                ),
                new NumberColumn<FeederLine>(
                    "x_ohm",
                    null,
                    "Reactance. A switch has 0.",
                    line => line.ReactanceOhm,
                    (line, value) => line with { ReactanceOhm = value },
                    Bounds.Signed
                ),
                new NumberColumn<FeederLine>(
                    "capacity_mw",
                    "none",
                    "The most active power that may enter at either end.",
                    line => line.CapacityMw,
                    (line, value) => line with { CapacityMw = value },
                    Bounds.AboveZero(Limits.Power)
                ),
                new NumberColumn<FeederLine>(
                    "tap_ratio",
                    "1",
                    "The voltage at `from_node` is divided by this before it meets the impedance.",
                    line => line.TapRatio,
                    (line, value) => line with { TapRatio = value },
                    new Bounds(0.1, 10, "The ratio is per unit, so it is near 1.")
                )
                {
                    Since = 2,
                },
                new NumberColumn<FeederLine>(
                    "shunt_mw",
                    "0",
                    "The active power that its shunt takes at 1 per unit, half at each end.",
                    line => line.ShuntMw,
                    (line, value) => line with { ShuntMw = value },
                    Bounds.SignedPower
                )
                {
                    Since = 2,
                },
                new NumberColumn<FeederLine>(
                    "shunt_mvar",
                    "0",
                    "The reactive power that its shunt gives at 1 per unit, half at each end.",
                    line => line.ShuntMvar,
                    (line, value) => line with { ShuntMvar = value },
                    Bounds.SignedPower
                )
                {
                    Since = 2,
                },
            ],
        };

    public static StudyTable<FeederNode> Nodes { get; } =
        new("feeder_nodes", "Optional. The nodes that have voltage limits or a shunt of their own.")
        {
            Since = 2,
            Get = study => study.FeederNodes,
            Set = (study, rows) => study with { FeederNodes = rows },
            Blank = new FeederNode("", ""),
            Typed =
            [
                new TextColumn<FeederNode>(
                    "network",
                    null,
                    "A network of `feeder_lines.csv`.",
                    node => node.Network,
                    (node, value) => node with { Network = value }
                ),
                new TextColumn<FeederNode>(
                    "node",
                    null,
                    "One of its nodes.",
                    node => node.Node,
                    (node, value) => node with { Node = value }
                ),
                new NumberColumn<FeederNode>(
                    "min_voltage",
                    "the feeder's",
                    "Per unit.",
                    node => node.MinVoltage,
                    (node, value) => node with { MinVoltage = value },
                    Bounds.LeastVoltage
                ),
                new NumberColumn<FeederNode>(
                    "max_voltage",
                    "the feeder's",
                    "Per unit.",
                    node => node.MaxVoltage,
                    (node, value) => node with { MaxVoltage = value },
                    Bounds.Voltage
                ),
                new NumberColumn<FeederNode>(
                    "shunt_mw",
                    "0",
                    "The active power that its shunt takes at 1 per unit.",
                    node => node.ShuntMw,
                    (node, value) => node with { ShuntMw = value },
                    Bounds.SignedPower
                ),
                new NumberColumn<FeederNode>(
                    "shunt_mvar",
                    "0",
                    "The reactive power that its shunt gives at 1 per unit, as a capacitor does.",
                    node => node.ShuntMvar,
                    (node, value) => node with { ShuntMvar = value },
                    Bounds.SignedPower
                ),
            ],
        };
}
