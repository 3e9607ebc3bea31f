using System.Numerics;
using Tierline.Studies;

namespace Tierline.Formats.Import.Psse;

/// <summary>
/// Reads a PSS/E RAW file. Where the format leaves room, it is read as MATPOWER's converter does, so that both give the
/// same DC flows. Fields are numbered from 1.
/// </summary>
internal sealed class RawReader
{
    /// <summary>MW: the default of a generator's limits, and so the sign that none was entered.</summary>
    private const double UnsetMw = 9999;

    private readonly RawFile file;
    private readonly ImportOptions options;
    private readonly ImportNotes notes;
    private readonly PowerNetwork network;
    private readonly RawBuses buses;

    private RawReader(RawFile file, ImportOptions options, ImportNotes notes)
    {
        this.file = file;
        this.options = options;
        this.notes = notes;
        network = new PowerNetwork(file.Source, file.BaseMva);
        buses = new RawBuses(network, notes);
    }

    /// <summary>From version 34, a branch has a name and twelve ratings instead of three.</summary>
    private bool HasTwelveRatings => file.Version >= 34;

    /// <exception cref="InvalidInputException">With the line and field of the first fault.</exception>
    public static PowerNetwork Read(string source, string text, ImportOptions options, ImportNotes notes) =>
        new RawReader(new RawFile(source, text, notes), options, notes).Read();

    /// <summary>A branch with the three ratings that start at <paramref name="field"/>. Zero is unlimited.</summary>
    public static NetworkBranch Rated(string from, string to, Complex impedance, RawRecord record, int field) =>
        new(from, to, impedance.Real, impedance.Imaginary, record.Number(field) > 0 ? record.Number(field) : null)
        {
            OtherRatingsMw = [record.Number(field + 1), record.Number(field + 2)],
        };

    private PowerNetwork Read()
    {
        bool isOldOrder = file.Version <= 30;
        var transformers = new RawTransformers(file, buses, network, notes);
        var dcLines = new RawDcLines(file, buses, network, notes);

        buses.Read(file);
        ReadLoads();
        if (!isOldOrder)
            ReadFixedShunts();
        ReadGenerators();
        ReadBranches();
        if (HasTwelveRatings && !file.LastComment.Contains("BEGIN TRANSFORMER", StringComparison.OrdinalIgnoreCase))
            ReadSwitches();
        transformers.Read();
        ReadAreas();
        dcLines.ReadTwoTerminal();
        dcLines.ReadVoltageSource();
        if (isOldOrder)
            ReadSwitchedShunts();
        transformers.ReadCorrections(options.CorrectImpedances);
        dcLines.ReadMultiTerminal();
        Skip("groupings of line sections", "under N-1, each section fails alone");
        Skip("zones", "they change no flow");
        Skip("scheduled transfers between areas", "the market decides what flows between areas");
        Skip("owners", "they change no flow");
        Skip("FACTS devices", "those in series carry nothing, and none controls a flow or a voltage");
        if (!isOldOrder)
            ReadSwitchedShunts();
        SkipLines("lines on GNE devices", "their power is missing");
        SkipLines("lines on induction machines", "their power is missing; add it to participants.csv");
        while (!file.IsAtEnd)
            SkipLines("lines on substations", "each bus is taken whole, whatever the switches inside it");
        return network;
    }

    /// <summary>The parts that vary with voltage count at the solved voltage. A bus's loads become one.</summary>
    private void ReadLoads()
    {
        OrderedDictionary<string, Complex> atBus = [];
        foreach (
            RawRecord record in file.Section(mustEnd: true).Where(row => buses.Keeps(row, row.IsOn(3), "loads", 1))
        )
        {
            string bus = record.Name(1);
            double voltage = buses.VoltageAt(bus);
            var constantPower = new Complex(record.Number(6), record.Number(7));
            var constantCurrent = new Complex(record.Number(8), record.Number(9));
            var constantAdmittance = new Complex(record.Number(10), -record.Number(11));
            notes.ChangedIf(
                constantCurrent != 0 || constantAdmittance != 0,
                "loads that vary with voltage, fixed at the solved voltage"
            );
            Complex power = constantPower + (constantCurrent * voltage) + (constantAdmittance * voltage * voltage);
            if (file.Version >= 34 && record.Number(17) != 0)
            {
                var generation = new Complex(record.Number(15), record.Number(16));
                notes.ChangedIf(generation != 0, "distributed generation, taken off its load");
                power -= generation;
            }
            atBus[bus] = atBus.GetValueOrDefault(bus) + power;
        }
        network.Loads.AddRange(
            atBus
                .Where(load => load.Value != 0)
                .Select(load => new NetworkLoad(load.Key, load.Value.Real, load.Value.Imaginary))
        );
    }

    private void ReadFixedShunts()
    {
        foreach (
            RawRecord record in file.Section(mustEnd: true).Where(row => buses.Keeps(row, row.IsOn(3), "shunts", 1))
        )
            buses.AddShunt(record.Name(1), new Complex(record.Number(4), record.Number(5)));
    }

    private void ReadGenerators()
    {
        // Version 35 puts a regulated node before the machine's base.
        int status = file.Version >= 35 ? 16 : 15;
        foreach (
            RawRecord record in file.Section(mustEnd: true).Where(row => buses.Keeps(row, isOn: true, "generators", 1))
        )
        {
            bool isOn = record.IsOn(status);
            double most = record.Number(status + 2, UnsetMw);
            double least = record.Number(status + 3, -UnsetMw);
            if (least <= -UnsetMw)
            {
                notes.ChangedIf(
                    isOn,
                    "unset minimum outputs, taken as 0",
                    "these units consume no more than they do in the case"
                );
                least = Math.Min(Math.Min(0, most), record.Number(3));
            }
            if (least > most && isOn)
                throw record.Fault(status + 3, $"PB, {Wording.Number(least)}, is above PT, {Wording.Number(most)}.");
            string bus = record.Name(1);
            string id = record.Text(2) is [_, ..] given ? given : "1";
            network.Generators.Add(
                new NetworkGenerator($"G{bus}_{id}", bus, Math.Min(least, most), most)
                {
                    MaxMvar = record.Number(5, UnsetMw),
                    MinMvar = record.Number(6, -UnsetMw),
                    IsSlack = buses[bus].SlackVoltage is not null,
                    InService = isOn,
                }
            );
        }
    }

    private void ReadBranches()
    {
        int ratings = HasTwelveRatings ? 8 : 7;
        int shunts = HasTwelveRatings ? 20 : 10;
        int status = shunts + 4;
        // From version 31, the metered end comes before the length.
        int length = status + (file.Version >= 31 ? 2 : 1);
        foreach (
            RawRecord record in file.Section(mustEnd: true)
                .Where(row => buses.Keeps(row, row.IsOn(status), "branches", 1, 2))
        )
        {
            string from = record.Name(1);
            string to = record.Name(2);
            var halfCharging = new Complex(0, record.Number(6) / 2);
            NetworkBranch branch = Rated(
                from,
                to,
                new Complex(record.Number(4), record.Required(5)),
                record,
                ratings
            ) with
            {
                LengthKm = record.Number(length) * options.KmPerLengthUnit,
                // Before there was a section for them, breakers and switches were marked in the circuit's name.
                IsSwitch = record.Text(3) is ['@' or '*', ..],
            };
            network.Branches.Add(branch.WithShunts(halfCharging, halfCharging));
            notes.LeftOutIf(
                record.Number(length) > 0 && options.LengthUnit is null,
                "lengths of lines, whose unit the file does not give",
                "name it with --length-unit, for the costs that suggest estimates"
            );
            buses.AddShunt(from, new Complex(record.Number(shunts), record.Number(shunts + 1)) * file.BaseMva);
            buses.AddShunt(to, new Complex(record.Number(shunts + 2), record.Number(shunts + 3)) * file.BaseMva);
        }
    }

    private void ReadSwitches()
    {
        const double defaultReactance = 1e-4;
        foreach (
            RawRecord record in file.Section().Where(row => buses.Keeps(row, row.IsOn(17), "switching devices", 1, 2))
        )
        {
            var impedance = new Complex(0, record.Number(4, defaultReactance));
            network.Branches.Add(Rated(record.Name(1), record.Name(2), impedance, record, 5) with { IsSwitch = true });
        }
    }

    private void ReadAreas()
    {
        foreach (RawRecord record in file.Section())
        {
            if (record.Text(5) is [_, ..] name)
                network.AreaNames[record.Name(1)] = name;
            notes.LeftOutIf(
                record.Number(3) != 0,
                "scheduled interchanges of areas",
                "the market decides what flows between areas"
            );
        }
    }

    private void ReadSwitchedShunts()
    {
        (int? status, int present) = file.Version switch
        {
            29 => (null, 7),
            30 or 31 => (null, 8),
            < 35 => (4, 10),
            _ => ((int?)5, 12),
        };
        foreach (RawRecord record in file.Section())
        {
            if (!buses.Keeps(record, status is not { } field || record.IsOn(field), "shunts", 1))
                continue;
            buses.AddShunt(record.Name(1), new Complex(0, record.Number(present)));
            notes.Changed("switched shunts, held at their present step", effect: "this matters only on a feeder");
        }
    }

    private void Skip(string what, string effect) => notes.LeftOut(what, file.Section().Count(), effect);

    /// <summary>For a section whose records have many lines, some of which may start with 0.</summary>
    private void SkipLines(string what, string effect)
    {
        while (!file.IsAtEnd)
        {
            bool endsSection = file.IsAtBareZero;
            file.Continue();
            if (endsSection)
                return;
            notes.LeftOut(what, effect: effect);
        }
    }
}
