using System.Globalization;
using System.Text;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Export;

/// <summary>
/// Writes one period as a MATPOWER case of version 2. Each row ends in a comment with its name in the study.
/// </summary>
internal sealed class MatpowerWriter(YearGrid grid, OperatingPoint? point)
{
    private const int LoadBus = 1;
    private const int GeneratorBus = 2;
    private const int ReferenceBus = 3;
    private const int IsolatedBus = 4;
    private const int PolynomialCost = 2;
    private const double NoAngleLimit = 360;
    private const double NoReactiveLimit = 9999;

    /// <summary>Stands in for a rating of 0, which MATPOWER takes for no limit.</summary>
    private const double LeastRatingMw = 1e-9;

    private readonly StringBuilder text = new();
    private readonly Dictionary<string, int> numbers = NumberNames([.. grid.Buses.Select(bus => bus.Name)]);

    /// <summary>The file's text. What it cannot hold is added to the grid's notes.</summary>
    public string Write(string fileName)
    {
        Unit[] units = [.. Generators(), .. Stores()];
        GridBranch[] links = [.. grid.Branches.Where(branch => branch.Source.Kind == LineKind.Dc)];
        AddNotes(links.Length > 0);

        WriteLine($"function mpc = {Identifier(fileName)}");
        foreach (string comment in grid.Notes.Prepend($"Exported by Tierline from {grid.Title}."))
            WriteLine($"% {Printable(comment)}");
        WriteLine("mpc.version = '2';");
        WriteLine($"mpc.baseMVA = {Figure(grid.Source.BaseMva)};");
        Matrix("bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", BusRows(units));
        Matrix("gen", "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin, and 11 unused", units.Select(GeneratorRow));
        Matrix(
            "branch",
            "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
            grid.Branches.Where(branch => branch.Source.Kind == LineKind.Ac).Select(BranchRow)
        );
        Matrix(
            "gencost",
            "model startup shutdown n c1 c0",
            units.Select(unit => new MatrixRow(unit.Name, [PolynomialCost, 0, 0, 2, unit.Price, 0]))
        );
        if (links.Length > 0)
            Matrix(
                "dcline",
                "fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1",
                links.Select(LinkRow)
            );
        BusNames();
        return text.ToString();
    }

    /// <summary>The names themselves if all are plain positive numbers, and otherwise 1, 2, 3 and so on.</summary>
    private static Dictionary<string, int> NumberNames(string[] names)
    {
        // MATPOWER makes arrays as long as the highest number.
        const int mostDigits = 7;
        bool areNumbers = names.All(name =>
            name is [>= '1' and <= '9', ..] and { Length: <= mostDigits } && name.All(char.IsAsciiDigit)
        );
        return areNumbers
            ? names.ToDictionary(name => name, name => int.Parse(name, CultureInfo.InvariantCulture))
            : names.Index().ToDictionary(name => name.Item, name => name.Index + 1);
    }

    private static string Identifier(string fileName)
    {
        string name = string.Concat(fileName.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        return name.Length > 0 && char.IsAsciiLetter(name[0]) ? name : $"case_{name}";
    }

    private static string Figure(double value) =>
        double.IsInfinity(value)
            ? (value > 0 ? "Inf" : "-Inf")
            : (value + 0.0).ToString("G15", CultureInfo.InvariantCulture);

    private static double Rating(double mw) => double.IsInfinity(mw) ? 0 : Math.Max(mw, LeastRatingMw);

    private void AddNotes(bool hasLinks)
    {
        grid.Notes.Add(
            "A study has no reactive power, charging, taps or voltage set points. Add them before an AC power flow."
        );
        grid.NoteIf(point is null, "The market cannot clear in this period, so Pg is 0 and storage stands still.");
        grid.NoteIf(
            point?.ShedMw > 0,
            $"The market sheds {Number(point?.ShedMw ?? 0)} MW of fixed demand, which is still part of Pd."
        );
        grid.NoteIf(
            point is not null && grid.Stores.Count > 0,
            "Storage is written as generators that are held at their dispatch in this period."
        );
        grid.NoteIf(hasLinks, "MATPOWER counts the DC lines only after mpc = toggle_dcline(mpc, 'on').");
    }

    /// <summary>A consumer is a generator whose output is negative, which MATPOWER calls a dispatchable load.</summary>
    private IEnumerable<Unit> Generators()
    {
        foreach (GridBidder bidder in grid.Bidders.Where(bidder => bidder.Source.Kind != ParticipantKind.Fixed))
        {
            Bid bid = bidder.Bids[0];
            double cleared = point?.ClearedMw(bidder) ?? 0;
            yield return bidder.Source.Kind == ParticipantKind.Generator
                ? new Unit(bidder.Name, bidder.Bus, cleared, bid.MinMw, bid.MaxMw, bid.Price)
                : new Unit(bidder.Name, bidder.Bus, -cleared, -bid.MaxMw, -bid.MinMw, bid.Price);
        }
    }

    private IEnumerable<Unit> Stores()
    {
        foreach (GridStore store in grid.Stores)
        {
            double mw = point?.OutputMw(store) ?? 0;
            yield return new Unit(store.Source.Name, store.Source.Bus, mw, mw, mw, 0);
        }
    }

    private IEnumerable<MatrixRow> BusRows(Unit[] units)
    {
        ILookup<string, double> demand = grid
            .Bidders.Where(bidder => bidder.Source.Kind == ParticipantKind.Fixed)
            .ToLookup(bidder => bidder.Bus, bidder => bidder.Bids[0].MaxMw);
        ILookup<string, double> supply = units.ToLookup(unit => unit.Bus, unit => Math.Max(0, unit.MostMw));
        HashSet<string> references = References(supply);
        HashSet<string> connected =
        [
            .. grid.Branches.SelectMany(branch => new[] { branch.Source.FromBus, branch.Source.ToBus }),
        ];
        Dictionary<string, int> areas = NumberNames([
            .. grid.Buses.Select(bus => bus.Area).OfType<string>().Distinct(),
        ]);
        foreach (Bus bus in grid.Buses)
        {
            int type =
                !connected.Contains(bus.Name) && !supply.Contains(bus.Name) && !demand.Contains(bus.Name) ? IsolatedBus
                : references.Contains(bus.Name) ? ReferenceBus
                : supply[bus.Name].Sum() > 0 ? GeneratorBus
                : LoadBus;
            int area = bus.Area is null ? 1 : areas[bus.Area];
            yield return new MatrixRow(
                bus.Name,
                [numbers[bus.Name], type, demand[bus.Name].Sum(), 0, 0, 0, area, 1, 0, bus.BaseKv ?? 0, 1, 1.1, 0.9]
            );
        }
    }

    /// <summary>In each AC island, the bus that can generate most.</summary>
    private HashSet<string> References(ILookup<string, double> supply)
    {
        var positions = grid.Buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
        var islands = new Islands(positions.Count);
        foreach (Line line in grid.Branches.Select(branch => branch.Source).Where(line => line.Kind == LineKind.Ac))
            islands.Join(positions[line.FromBus], positions[line.ToBus]);
        return
        [
            .. grid
                .Buses.GroupBy(bus => islands.Of(positions[bus.Name]))
                .Select(island => island.MaxBy(bus => supply[bus.Name].Sum())!.Name),
        ];
    }

    private MatrixRow GeneratorRow(Unit unit)
    {
        const int unusedColumns = 11;
        double mvar = unit.MostMw > 0 ? NoReactiveLimit : 0;
        return new MatrixRow(
            unit.Name,
            [
                numbers[unit.Bus],
                unit.OutputMw,
                0,
                mvar,
                -mvar,
                1,
                grid.Source.BaseMva,
                1,
                unit.MostMw,
                unit.LeastMw,
                .. new double[unusedColumns],
            ]
        );
    }

    private MatrixRow BranchRow(GridBranch branch)
    {
        Line line = branch.Source;
        double normal = Rating(branch.MostMw[0]);
        double emergency = Rating(branch.MostMw[0] * (line.EmergencyFactor ?? grid.Source.EmergencyFactor));
        double[] ends = [numbers[line.FromBus], numbers[line.ToBus]];
        double[] angles = [line.MinAngleDeg ?? -NoAngleLimit, line.MaxAngleDeg ?? NoAngleLimit];
        return new MatrixRow(
            line.Name,
            [
                .. ends,
                line.ResistancePu ?? 0,
                line.ReactancePu,
                0,
                normal,
                emergency,
                emergency,
                0,
                line.PhaseShiftDeg,
                1,
                .. angles,
            ]
        );
    }

    private MatrixRow LinkRow(GridBranch branch)
    {
        Line link = branch.Source;
        double sent = point?.FlowMw(branch) ?? 0;
        double[] ends = [numbers[link.FromBus], numbers[link.ToBus]];
        double[] limits = [branch.LeastMw[0], branch.MostMw[0], 0, 0, 0, 0];
        return new MatrixRow(
            link.Name,
            [.. ends, 1, sent, sent * link.Efficiency, 0, 0, 1, 1, .. limits, 0, 1 - link.Efficiency]
        );
    }

    private void BusNames()
    {
        if (grid.Buses.TrueForAll(bus => bus.Label is null && bus.Name == $"{numbers[bus.Name]}"))
            return;
        WriteLine("\nmpc.bus_name = {");
        foreach (Bus bus in grid.Buses)
            WriteLine($"\t'{Printable(bus.Label ?? bus.Name).Replace("'", "''", StringComparison.Ordinal)}';");
        WriteLine("};");
    }

    private void Matrix(string name, string columns, IEnumerable<MatrixRow> rows)
    {
        WriteLine($"\n% {columns}");
        WriteLine($"mpc.{name} = [");
        foreach (MatrixRow row in rows)
            WriteLine($"\t{string.Join('\t', row.Cells.Select(Figure))};\t% {Printable(row.Name)}");
        WriteLine("];");
    }

    private void WriteLine(string line) => text.Append(line).Append('\n');

    private sealed record MatrixRow(string Name, double[] Cells);

    /// <summary>A row of the generator matrix.</summary>
    private sealed record Unit(string Name, string Bus, double OutputMw, double LeastMw, double MostMw, double Price);
}
