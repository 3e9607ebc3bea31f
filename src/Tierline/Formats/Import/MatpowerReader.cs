using System.Numerics;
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
    private const int SlackType = 3;
    private const int IsolatedType = 4;
    private const int PiecewiseModel = 1;
    private const int PolynomialModel = 2;
    private const double FullCircleDeg = 360;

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

    private MatpowerReader(string source, Dictionary<string, Matrix> fields, ImportNotes notes)
    {
        this.source = source;
        this.fields = fields;
        this.notes = notes;
    }

    /// <exception cref="InvalidInputException">With the line of each fault.</exception>
    public static PowerNetwork Read(string source, string text, ImportNotes notes) =>
        new MatpowerReader(source, MatlabScript.Run(source, text), notes).Read();

    private static string Name(double bus) => StudyFolders.StudyKeys.Format(bus);

    private static string? EffectOfLeavingOut(string field) =>
        field switch
        {
            "A" or "l" or "u" or "if.map" or "if.lims" => "these constraints do not hold, so the cost may be lower",
            "N" or "Cw" or "H" or "fparm" => "these costs are not counted",
            "dclinecost" => "DC lines carry power at no cost, so they may carry more",
            "storage" => "these stores are absent; storage.csv can hold them",
            "switch" => "the buses that these switches join stay apart",
            _ when field.StartsWith("reserves.", StringComparison.Ordinal) =>
                "no reserve is held, so the cost may be lower",
            _ when field.StartsWith("softlims.", StringComparison.Ordinal) => "these limits are hard",
            _ => "MATPOWER's standard optimal power flow does not use it",
        };

    private PowerNetwork Read()
    {
        var network = new PowerNetwork(source, BaseMva());
        List<Record> buses = Table("bus", 13, required: true);
        List<Record> generators = Table("gen", 10, required: true);
        List<Record> branches = Table("branch", 11, required: true);
        List<Record> costs = Table("gencost", 4);
        List<Record> dcLines = Table("dcline", 17);
        List<Record> candidates = Table("ne_branch", 14);
        if (costs.Count > 0 && costs.Count < generators.Count)
            costs[^1]
                .Refuse(
                    $"gencost has {Count(costs.Count, "row")}; expected one for each of the {generators.Count} "
                        + "generators."
                );
        log.ThrowIfErrors();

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
        foreach (Record line in dcLines.Where(row => InService(row, row[3], "DC lines", 1, 2)))
            AddDcLine(network, line);
        foreach ((string field, Matrix other) in fields.Where(pair => pair.Key != "version"))
            notes.LeftOut($"the field {field}", other.Rows, EffectOfLeavingOut(field));
        log.ThrowIfErrors();
        return network;
    }

    private double BaseMva()
    {
        if (fields.Remove("baseMVA", out Matrix? given) && given.Values is [> 0 and < Limits.Other])
            return given.Values[0];
        log.Error(source, null, null, "expected a MATPOWER case, with a baseMVA above 0.");
        return double.NaN;
    }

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
            string expected = name == "ne_branch" ? string.Join(", ", CandidateColumns) : $"at least {columns}";
            log.Error(
                source,
                matrix.Lines?[0],
                null,
                $"{name} has {Count(matrix.Columns, "column")}; expected {expected}."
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

    /// <summary>
    /// A cell array with a row for each of <paramref name="count"/> things. One of another size stays among the fields
    /// that are listed as left out.
    /// </summary>
    private List<List<string>>? Texts(string field, int count)
    {
        List<List<string>> rows = fields.GetValueOrDefault(field)?.Cells ?? [];
        if (rows is [List<string> only] && only.Count == count)
            rows = only.ConvertAll(text => new List<string> { text });
        return rows.Count == count && fields.Remove(field) ? rows : null;
    }

    private void AddBuses(PowerNetwork network, List<Record> buses, List<Record> generators)
    {
        List<List<string>>? labels = Texts("bus_name", buses.Count);
        Dictionary<double, Record> firstGeneratorAt = [];
        foreach (Record generator in generators.Where(generator => generator[8] > 0))
            firstGeneratorAt.TryAdd(generator[1], generator);

        foreach ((int index, Record bus) in buses.Index().Where(row => InService(row.Item, 1, "buses", 1)))
        {
            string name = Name(bus[1]);
            network.Buses.Add(
                new NetworkBus(name, bus[10])
                {
                    MinVoltage = bus[13],
                    MaxVoltage = bus[12],
                    SlackVoltage =
                        bus[2] == SlackType ? firstGeneratorAt.GetValueOrDefault(bus[1])?[6] ?? bus[8] : null,
                    Area = bus.Optional(7) is > 0 and double area ? Name(area) : null,
                    Label = labels?[index][0] is [_, ..] label ? label : null,
                }
            );
            if (bus[3] != 0 || bus[4] != 0)
                network.Loads.Add(new NetworkLoad(name, bus[3], bus[4]));
            if (bus[5] != 0 || bus[6] != 0)
                network.Shunts.Add(new NetworkShunt(name, bus[5], bus[6]));
        }
    }

    private void AddGenerators(PowerNetwork network, List<Record> generators, List<Record> costs)
    {
        notes.LeftOut("reactive power costs", costs.Count - generators.Count, "reactive power is free");
        List<List<string>>? labels = Texts("gen_name", generators.Count);
        List<List<string>>? fuels = Texts("genfuel", generators.Count);
        foreach ((int index, Record row) in generators.Index())
        {
            // Nothing depends on a unit that is switched off, so it is read only if it is sound.
            row.IsForgiven = row[8] <= 0;
            if (!InService(row, 1, "generators", 1))
                continue;
            if (row[10] > row[9])
                row.Refuse($"Pmin, {Number(row[10])}, is above Pmax, {Number(row[9])}.", 10);
            Record? cost = costs.ElementAtOrDefault(index);
            cost?.IsForgiven = row.IsForgiven;
            var unit = new NetworkGenerator($"G{index + 1}", Name(row[1]), row[10], row[9])
            {
                MinMvar = row[5],
                MaxMvar = row[4],
                Cost = cost is null ? null : Cost(cost),
                IsSlack = busTypes[row[1]] == SlackType,
                InService = row[8] > 0,
                Label = labels?[index][0],
                // RTS-GMLC follows each name with the unit's type and fuel.
                Fuel = fuels?[index][0] ?? labels?[index].ElementAtOrDefault(2),
            };
            if (row.IsForgiven && (row.IsFaulty || cost is { IsFaulty: true }))
                notes.LeftOut("out-of-service generators");
            else
                network.Generators.Add(unit);
        }
    }

    private CostCurve? Cost(Record row)
    {
        notes.LeftOutIf(
            !row.IsForgiven && (row[2] != 0 || row[3] != 0),
            "start-up and shut-down costs",
            "as in MATPOWER's optimal power flow, no unit starts or stops"
        );
        double model = row[1];
        double terms = row[4];
        double needed = model == PiecewiseModel ? 2 * terms : terms;
        if (
            model is not (PiecewiseModel or PolynomialModel)
            || !double.IsInteger(terms)
            || terms < 0
            || needed > row.Length - 4
        )
        {
            row.Refuse(
                "expected model 1 or 2 and as many numbers as the row says, "
                    + $"found model {Number(model)} with n = {Number(terms)}."
            );
            return null;
        }
        double[] numbers = [.. Enumerable.Range(5, (int)needed).Select(column => row[column])];
        if (model == PolynomialModel)
            return CostCurve.Polynomial(numbers);
        var curve = CostCurve.Through(numbers.Chunk(2).Select(point => (point[0], point[1])));
        if (curve is null)
            row.Refuse("expected points of rising output, with one cost at each.");
        return curve;
    }

    private NetworkBranch Branch(Record row)
    {
        double minAngle = row.Optional(12) ?? -FullCircleDeg;
        double maxAngle = row.Optional(13) ?? FullCircleDeg;
        // A single 0 is a limit, but two mean that there is none.
        notes.LeftOutIf(
            minAngle >= maxAngle && (minAngle != 0 || maxAngle != 0),
            "angle-difference limits that leave no range",
            "only their ratings limit these branches"
        );
        bool hasAngleLimits = minAngle < maxAngle;
        double? rating = row[6] is 0 or >= Limits.Power ? null : row[6];
        var halfCharging = new Complex(0, row[5] / 2);
        return new NetworkBranch(Name(row[1]), Name(row[2]), row[3], row[4], rating)
        {
            Tap = row[9] == 0 ? 1 : row[9],
            ShiftDeg = row[10],
            OtherRatingsMw = [row.Optional(7) ?? 0, row.Optional(8) ?? 0],
            MinAngleDeg = hasAngleLimits && Math.Abs(minAngle) < FullCircleDeg ? minAngle : null,
            MaxAngleDeg = hasAngleLimits && Math.Abs(maxAngle) < FullCircleDeg ? maxAngle : null,
        }.WithShunts(halfCharging, halfCharging);
    }

    /// <summary>What arrives is what enters, less a share of it and a constant.</summary>
    private void AddDcLine(PowerNetwork network, Record row)
    {
        if (row[10] > row[11])
            row.Refuse($"Pmin, {Number(row[10])}, is above Pmax, {Number(row[11])}.", 10);
        network.AddDcLine(
            new NetworkDcLine(Name(row[1]), Name(row[2]), row[10], row[11]) { Efficiency = 1 - row[17] },
            new NetworkShunt(Name(row[2]), row[16], 0),
            notes
        );
    }

    /// <summary>A row of a matrix. Reading a cell that is not a number logs an error.</summary>
    private sealed class Record(MatpowerReader reader, string matrix, int? line, double[] cells)
    {
        public int Length => cells.Length;

        /// <summary>Whether its faults go unlogged.</summary>
        public bool IsForgiven { get; set; }

        public bool IsFaulty { get; private set; }

        public double this[int column]
        {
            get
            {
                if (Optional(column) is { } number)
                    return number;
                Refuse("expected a number, found NaN.", column);
                return 0;
            }
        }

        /// <summary>Null for NaN, and past the end of the row.</summary>
        public double? Optional(int column) =>
            column > Length || double.IsNaN(cells[column - 1]) ? null : cells[column - 1];

        public void Refuse(string message, int? column = null)
        {
            IsFaulty = true;
            if (!IsForgiven)
                reader.log.Error(reader.source, line, column is null ? null : $"{column}", $"in {matrix}, {message}");
        }
    }
}
