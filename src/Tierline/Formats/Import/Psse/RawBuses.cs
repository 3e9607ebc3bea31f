using System.Numerics;

namespace Tierline.Formats.Import.Psse;

/// <summary>The buses of a RAW file, which every later record refers to.</summary>
internal sealed class RawBuses(PowerNetwork network, ImportNotes notes)
{
    private const int SlackType = 3;
    private const int IsolatedType = 4;

    private readonly Dictionary<string, NetworkBus> inService = [];
    private readonly Dictionary<string, double> voltages = [];

    /// <summary>The highest bus number, in service or not.</summary>
    public double HighestNumber { get; private set; }

    public NetworkBus this[string name] => inService[name];

    public void Read(RawFile file)
    {
        // Up to version 30 the record holds a shunt, which moves the later fields along.
        bool hasShunt = file.Version <= 30;
        foreach (RawRecord record in file.Section(mustEnd: true))
        {
            string name = record.Name(1);
            double voltage = record.Number(hasShunt ? 9 : 8, 1);
            if (!voltages.TryAdd(name, voltage))
                throw record.Fault(1, $"bus {name} is listed twice.");
            HighestNumber = Math.Max(HighestNumber, Math.Abs(record.Required(1)));
            int type = record.Code(4, IsolatedType);
            notes.LeftOutIf(type == IsolatedType, "out-of-service buses");
            if (type == IsolatedType)
                continue;

            bool hasLimits = !hasShunt && record.Text(11).Length > 0;
            inService[name] = new NetworkBus(name, record.Number(3))
            {
                Label = record.Text(2) is [_, ..] label ? label : null,
                Area = StudyFolders.StudyKeys.Format(record.Number(hasShunt ? 7 : 5, 1)),
                SlackVoltage = type == SlackType ? voltage : null,
                MaxVoltage = hasLimits ? record.Number(10, 1.1) : null,
                MinVoltage = hasLimits ? record.Number(11) : null,
            };
            network.Buses.Add(inService[name]);
            if (hasShunt)
                AddShunt(name, new Complex(record.Number(5), record.Number(6)));
        }
    }

    /// <summary>The solved voltage, per unit.</summary>
    public double VoltageAt(string bus) => voltages[bus];

    public bool IsInService(RawRecord record, int field)
    {
        string name = record.Name(field);
        if (!voltages.ContainsKey(name))
            throw record.Fault(field, $"bus {name} is not among the buses.");
        return inService.ContainsKey(name);
    }

    /// <summary>Whether a record is on, and at buses that are. If not, it is listed as left out.</summary>
    public bool Keeps(RawRecord record, bool isOn, string what, params int[] busFields)
    {
        int live = busFields.Count(field => IsInService(record, field));
        bool isKept = isOn && live == busFields.Length;
        notes.LeftOutIf(!isKept, $"out-of-service {what}");
        return isKept;
    }

    /// <summary>In MW and MVAr at 1 per unit.</summary>
    public void AddShunt(string bus, Complex power)
    {
        if (power != 0)
            network.Shunts.Add(new NetworkShunt(bus, power.Real, power.Imaginary));
    }
}
