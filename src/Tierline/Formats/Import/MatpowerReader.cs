using Tierline.Formats.Import.Matlab;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>
/// Reads a MATPOWER case, version 1 or 2, with PowerModels' candidate branches. Columns are numbered from 1, as in
/// MATPOWER's manual.
/// </summary>
internal sealed class MatpowerReader
{
    private const int SlackType = 3,
        IsolatedType = 4;

    private static readonly string[] CandidateColumns =
    [
        "f_bus",
        "t_bus",
        "br_r",
        "br_x",
        "br_b",
        "rate_a",
        "rate_b",
        "rate_c",
        "tap",
        "shift",
        "br_status",
        "angmin",
        "angmax",
        "construction_cost",
    ];

    private readonly string source;
    private readonly Dictionary<string, Matrix> fields;
    private readonly ImportNotes notes;
    private readonly InputLog log = new();
    private readonly Dictionary<double, double> busTypes = [];

    private MatpowerReader(string source, Dictionary<string, Matrix> fields, ImportNotes notes) =>
        (this.source, this.fields, this.notes) = (source, fields, notes);

    /// <exception cref="InvalidInputException">With the line of each fault.</exception>
    public static PowerNetwork Read(string source, string text, ImportNotes notes) =>
        new MatpowerReader(source, MatlabScript.Run(source, text), notes).Read();

    private PowerNetwork Read()
    {
        double baseMva =
            fields.Remove("baseMVA", out Matrix? given) && given is { IsScalar: true, Values: [> 0 and < Limits.Other] }
                ? given.Values[0]
                : double.NaN;
        if (double.IsNaN(baseMva))
            log.Error(source, null, null, "expected a MATPOWER case, with a baseMVA above 0.");
        (List<Record> buses, List<Record> generators, List<Record> branches) = (
            Table("bus", 13, required: true),
            Table("gen", 10, required: true),
            Table("branch", 11, required: true)
        );
        (List<Record> costs, List<Record> links, List<Record> candidates) = (
            Table("gencost", 4),
            Table("dcline", 17),
            Table("ne_branch", 14)
        );
        if (costs.Count > 0 && costs.Count < generators.Count)
            costs[^1]
                .Refuse(
                    $"gencost has {Count(costs.Count, "row")}; expected one for each of the {generators.Count} generators."
                );
        log.ThrowIfErrors();

        var network = new PowerNetwork(source, baseMva);
        foreach (Record bus in buses.Where(bus => !busTypes.TryAdd(bus[1], bus[2])))
            bus.Refuse($"bus {Number(bus[1])} is listed twice.");
        AddBuses(network, buses, generators);
        AddGenerators(network, generators, costs);
        network.Branches.AddRange(branches.Where(row => InService(row, row[11], "branches", 1, 2)).Select(Branch));
        network.Branches.AddRange(
            candidates
                .Where(row => InService(row, row[11], "candidate branches", 1, 2))
                .Select(row => Branch(row) with { ConstructionCost = row[14] })
        );
        foreach (Record link in links.Where(row => InService(row, row[3], "DC lines", 1, 2)))
        {
            notes.LeftOutIf(link[16] != 0 || link[17] != 0, "losses of DC lines");
            network.Links.Add(new NetworkLink(Name(link[1]), Name(link[2]), link[10], link[11]));
        }
        foreach ((string field, Matrix other) in fields.Where(pair => pair.Key != "version"))
            notes.LeftOut($"the field {field}", other.Rows);
        log.ThrowIfErrors();
        return network;
    }

    private static string Name(double bus) => StudyFolders.StudyKeys.Format(bus);

    private List<Record> Table(string name, int columns, bool required = false)
    {
        if (!fields.Remove(name, out Matrix? matrix) || (matrix.IsNumeric && matrix.Rows == 0))
        {
            if (required && (matrix is null || name == "bus"))
                log.Error(source, null, null, $"expected a MATPOWER case, with a {name} matrix.");
            return [];
        }
        int[] order =
            name == "ne_branch" && matrix.ColumnNames is { } names
                ? Array.ConvertAll(CandidateColumns, column => Array.IndexOf(names, column))
                : [.. Enumerable.Range(0, matrix.Columns)];
        if (order.Length < columns || order.Any(column => column < 0 || column >= matrix.Columns))
        {
            log.Error(
                source,
                matrix.Lines?[0],
                null,
                $"{name} has {Count(matrix.Columns, "column")}; expected {(name == "ne_branch" ? string.Join(", ", CandidateColumns) : $"at least {columns}")}."
            );
            return [];
        }
        return
        [
            .. Enumerable
                .Range(0, matrix.Rows)
                .Select(row => new Record(
                    this,
                    name,
                    matrix.Lines?[row],
                    Array.ConvertAll(order, column => matrix[row, column])
                )),
        ];
    }

    private bool InService(Record row, double status, string what, params int[] busColumns)
    {
        foreach (int column in busColumns.Where(column => !busTypes.ContainsKey(row[column])))
            row.Refuse($"bus {Number(row[column])} is not in the bus matrix.", column);
        bool isInService =
            status > 0
            && busColumns.All(column => busTypes.GetValueOrDefault(row[column], IsolatedType) != IsolatedType);
        notes.LeftOutIf(!isInService, $"out-of-service {what}");
        return isInService;
    }

    private void AddBuses(PowerNetwork network, List<Record> buses, List<Record> generators)
    {
        foreach (Record bus in buses.Where(row => InService(row, 1, "buses", 1)))
        {
            network.Buses.Add(
                new NetworkBus(Name(bus[1]), bus[10], bus[13], bus[12])
                {
                    SlackVoltage =
                        bus[2] == SlackType
                            ? generators.Find(generator => generator[1] == bus[1] && generator[8] > 0)?[6] ?? bus[8]
                            : null,
                    ShuntMw = bus[5],
                    HasReactiveShunt = bus[6] != 0,
                }
            );
            if (bus[3] != 0 || bus[4] != 0)
                network.Loads.Add(new NetworkLoad(Name(bus[1]), bus[3], bus[4]));
        }
    }

    private void AddGenerators(PowerNetwork network, List<Record> generators, List<Record> costs)
    {
        notes.LeftOut("reactive power costs", costs.Count - generators.Count);
        foreach (
            (int index, Record row) in generators
                .Index()
                .Where(row => InService(row.Item, row.Item[8], "generators", 1))
        )
        {
            if (row[10] > row[9])
                row.Refuse($"Pmin, {Number(row[10])}, is above Pmax, {Number(row[9])}.", 10);
            network.Generators.Add(
                new NetworkGenerator(
                    $"G{index + 1}",
                    Name(row[1]),
                    row[10],
                    row[9],
                    row[5],
                    row[4],
                    costs.Count > 0 ? Cost(costs[index]) : null
                )
                {
                    IsSlack = busTypes[row[1]] == SlackType,
                }
            );
        }
    }

    private CostCurve? Cost(Record row)
    {
        notes.LeftOutIf(row[2] != 0 || row[3] != 0, "start-up and shut-down costs");
        double needed = row[4] * (row[1] == 1 ? 2 : 1);
        if (row[1] is not (1 or 2) || !double.IsInteger(row[4]) || row[4] < 0 || needed > row.Length - 4)
            return row.Refuse(
                $"expected model 1 or 2 and as many numbers as the row says, found model {Number(row[1])} with n = {Number(row[4])}."
            );
        double[] numbers = [.. Enumerable.Range(5, (int)needed).Select(column => row[column])];
        if (row[1] == 2)
            return CostCurve.Polynomial(numbers);
        (double Mw, double Cost)[] points = [.. numbers.Chunk(2).Select(point => (point[0], point[1]))];
        return points.Length > 1 && points.Zip(points.Skip(1)).All(pair => pair.First.Mw < pair.Second.Mw)
            ? CostCurve.Through(points)
            : row.Refuse("expected two or more points of rising output.");
    }

    private NetworkBranch Branch(Record row)
    {
        notes.LeftOutIf(
            row.Length >= 13 && (row[12] is not (0 or <= -360) || row[13] is not (0 or >= 360)),
            "angle-difference limits"
        );
        return new NetworkBranch(
            Name(row[1]),
            Name(row[2]),
            row[3],
            row[4],
            row[6] is 0 or double.PositiveInfinity ? null : row[6]
        )
        {
            Tap = row[9] == 0 ? 1 : row[9],
            ShiftDeg = row[10],
            HasShunt = row[5] != 0,
        };
    }

    /// <summary>A row of a matrix. Reading a cell that is not a number logs an error.</summary>
    private sealed class Record(MatpowerReader reader, string matrix, int? line, double[] cells)
    {
        public int Length => cells.Length;

        public double this[int column]
        {
            get
            {
                if (!double.IsNaN(cells[column - 1]))
                    return cells[column - 1];
                Refuse("expected a number, found NaN.", column);
                return 0;
            }
        }

        public CostCurve? Refuse(string message, int? column = null)
        {
            reader.log.Error(reader.source, line, column is null ? null : $"{column}", $"in {matrix}, {message}");
            return null;
        }
    }
}
