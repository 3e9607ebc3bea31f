using System.Numerics;
using Tierline.Studies;

namespace Tierline.Formats.Import.Psse;

/// <summary>
/// Reads transformers. A record has a line for the whole, one of impedances, and one for each winding. Each winding is
/// an ideal transformer, and the impedance lies between them.
/// </summary>
internal sealed class RawTransformers(RawFile file, RawBuses buses, PowerNetwork network, ImportNotes notes)
{
    private const int StatusField = 12;
    private const int RatingsField = 4;
    private const double WattsPerMw = 1e6;

    private readonly List<Correctable> correctable = [];
    private int stars;

    /// <summary>The field of a winding that says what its tap changer controls.</summary>
    private int ControlField => file.Version >= 34 ? 16 : 7;

    /// <summary>The field of a winding that names its impedance correction table.</summary>
    private int TableField => ControlField + (file.Version >= 35 ? 8 : 7);

    public void Read()
    {
        foreach (RawRecord head in file.Section(mustEnd: true))
        {
            bool hasThree = head.Number(3) != 0;
            RawRecord impedances = file.Continue();
            RawRecord[] windings = [.. Enumerable.Range(0, hasThree ? 3 : 2).Select(_ => file.Continue())];
            if (hasThree)
                AddThreeWinding(head, impedances, windings);
            else if (buses.Keeps(head, IsOn(head, 1) && IsOn(head, 2), "transformers", 1, 2))
                AddTwoWinding(head, impedances, windings);
        }
    }

    /// <summary>
    /// Reads the tables that make an impedance vary with a tap or an angle, and applies them if asked.
    /// </summary>
    public void ReadCorrections(bool apply)
    {
        Dictionary<double, (double At, double Factor)[]> tables = [];
        foreach (RawRecord record in file.Section())
            tables[record.Required(1)] = [.. CorrectionPoints(record)];

        List<double> changes = [];
        foreach (Correctable winding in correctable)
        {
            if (!tables.TryGetValue(winding.Table, out (double At, double Factor)[]? points) || points.Length < 2)
            {
                notes.LeftOut(
                    "references to impedance correction tables that the file lacks",
                    effect: "the impedances stay as given"
                );
                continue;
            }
            NetworkBranch branch = network.Branches[winding.Branch];
            // A table that reaches outside the range of any ratio is one of angles.
            double at = points[0].At < 0.5 || points[^1].At > 1.5 ? branch.ShiftDeg : winding.Ratio;
            double factor = CostCurve.Interpolate(points, Math.Clamp(at, points[0].At, points[^1].At));
            changes.Add(Math.Abs(factor - 1));
            if (apply)
                network.Branches[winding.Branch] = branch with
                {
                    Resistance = branch.Resistance * factor,
                    Reactance = branch.Reactance * factor,
                };
        }
        string largest = $"{Wording.Number(Math.Round(100 * changes.DefaultIfEmpty().Max(), 1))}%";
        if (apply)
            notes.Changed("impedances of transformers, corrected for their taps", changes.Count, $"by up to {largest}");
        else
            notes.LeftOut(
                "impedance corrections of transformers",
                changes.Count,
                $"as in MATPOWER, these impedances differ from PSS/E's by up to {largest}; "
                    + "--correct-impedances applies them"
            );
    }

    /// <summary>
    /// From version 34 a factor is complex, of which the real part is used, and a table may take several lines.
    /// </summary>
    private List<(double At, double Factor)> CorrectionPoints(RawRecord first)
    {
        const int pointsOnAFullLine = 6;
        int width = file.Version >= 34 ? 3 : 2;
        List<(double At, double Factor)> points = [];
        RawRecord record = first;
        while (true)
        {
            int start = record == first ? 2 : 1;
            for (int field = start; field < record.Count; field += width)
            {
                if (record.Number(field + 1) == 0)
                    return points;
                if (points.Count > 0 && record.Number(field) <= points[^1].At)
                    throw record.Fault(field, "expected the points of an impedance correction table in rising order.");
                points.Add((record.Number(field), record.Number(field + 1)));
            }
            bool isFull = record.Count - start + 1 >= pointsOnAFullLine * width;
            if (file.Version < 34 || !isFull || file.IsAtBareZero)
                return points;
            record = file.Continue();
        }
    }

    /// <summary>A status of 4 takes out the first winding alone, and 2 and 3 those of their own number.</summary>
    private static bool IsOn(RawRecord head, int winding) =>
        head.IsOn(StatusField) && head.Number(StatusField) != (winding == 1 ? 4 : winding);

    private void AddTwoWinding(RawRecord head, RawRecord impedances, RawRecord[] windings)
    {
        double first = Ratio(head, 1, windings[0]);
        double second = Ratio(head, 2, windings[1]);
        // The second winding's ratio moves to the first's end, which refers the impedance to the second bus.
        Complex impedance = Impedance(head, impedances, 1) * second * second;
        NetworkBranch branch = RawReader.Rated(head.Name(1), head.Name(2), impedance, windings[0], RatingsField);
        Add(
            branch with
            {
                Tap = first / second,
                FromShunt = Magnetising(head, impedances, windings[0]),
            },
            windings[0],
            first
        );
    }

    /// <summary>Star buses are numbered on from the next power of ten, as MATPOWER numbers them.</summary>
    private void AddThreeWinding(RawRecord head, RawRecord impedances, RawRecord[] windings)
    {
        stars++;
        string star = StudyFolders.StudyKeys.Format(
            Math.Pow(10, Math.Ceiling(Math.Log10(buses.HighestNumber + 1))) + stars
        );
        int[] live =
        [
            .. Enumerable.Range(1, 3).Where(winding => buses.Keeps(head, IsOn(head, winding), "windings", winding)),
        ];
        if (live.Length == 0)
            return;
        network.Buses.Add(new NetworkBus(star, 0) { Area = buses[head.Name(live[0])].Area });
        notes.Changed(
            "three-winding transformers, made three branches to a new star bus",
            effect: "under N-1, each winding fails alone"
        );

        Complex[] toNext = [.. Enumerable.Range(0, 3).Select(pair => Impedance(head, impedances, 1 + (3 * pair)))];
        foreach (int winding in live)
        {
            RawRecord record = windings[winding - 1];
            Complex toStar = (toNext[winding - 1] + toNext[(winding + 1) % 3] - toNext[winding % 3]) / 2;
            double ratio = Ratio(head, winding, record);
            NetworkBranch branch = RawReader.Rated(head.Name(winding), star, toStar, record, RatingsField);
            Add(
                branch with
                {
                    Tap = ratio,
                    FromShunt = winding == 1 ? Magnetising(head, impedances, record) : 0,
                },
                record,
                ratio
            );
        }
    }

    private void Add(NetworkBranch branch, RawRecord winding, double ratio)
    {
        const int controlsActivePower = 3;
        const int controlsItAsymmetrically = 5;
        notes.ChangedIf(
            winding.Number(ControlField) is controlsActivePower or controlsItAsymmetrically,
            "phase shifters that control a flow, held at their present angle",
            "they relieve no congestion"
        );
        if (winding.Number(TableField) > 0)
            correctable.Add(new Correctable(network.Branches.Count, winding.Number(TableField), ratio));
        network.Branches.Add(branch with { ShiftDeg = winding.Number(3) });
    }

    /// <summary>
    /// A winding's ratio, per unit of its bus's voltage. The file may give it so, in kV, or per unit of its own.
    /// </summary>
    private double Ratio(RawRecord head, int busField, RawRecord winding)
    {
        double busKv = buses[head.Name(busField)].BaseKv;
        // MATPOWER writes its own 0, which stands for the nominal ratio.
        double? given = winding.Number(1) == 0 ? null : winding.Number(1);
        double ratio = head.Code(5, 3) switch
        {
            1 => given ?? 1,
            2 => given / busKv ?? 1,
            _ => (given ?? 1) * OwnVoltage(winding, busKv),
        };
        return ratio is > 0 and < Limits.Other
            ? ratio
            : throw winding.Fault(1, "expected a ratio above 0, and a base voltage at its bus if it is given in kV.");
    }

    /// <summary>A winding's nominal voltage, per unit of its bus's.</summary>
    private static double OwnVoltage(RawRecord winding, double busKv) =>
        winding.Number(2) > 0 && busKv > 0 ? winding.Number(2) / busKv : 1;

    /// <summary>
    /// On the system's base. The file may give it so, on its own base, or as a load loss and a magnitude.
    /// </summary>
    private Complex Impedance(RawRecord head, RawRecord impedances, int field)
    {
        var given = new Complex(impedances.Number(field), impedances.Required(field + 1));
        int code = head.Code(6, 3);
        if (code == 1)
            return given;
        double mva = OwnBase(impedances, field + 2);
        return (code == 2 ? given : FromLoss(given.Real / WattsPerMw / mva, given.Imaginary)) * file.BaseMva / mva;
    }

    /// <summary>On the system's base. The file may give it so, or as a no-load loss and an exciting current.</summary>
    private Complex Magnetising(RawRecord head, RawRecord impedances, RawRecord winding)
    {
        if (head.Code(7, 2) == 1)
            return new Complex(head.Number(8), head.Number(9));
        double mva = OwnBase(impedances, 3);
        double voltage = OwnVoltage(winding, buses[head.Name(1)].BaseKv);
        Complex own = Complex.Conjugate(FromLoss(head.Number(8) / WattsPerMw / mva, Math.Abs(head.Number(9))));
        return own * mva / file.BaseMva / (voltage * voltage);
    }

    private double OwnBase(RawRecord impedances, int field) =>
        impedances.Number(field, file.BaseMva) is > 0 and double mva
            ? mva
            : throw impedances.Fault(field, "expected a base above 0 MVA.");

    private static Complex FromLoss(double real, double magnitude) =>
        new(real, Math.Sign(magnitude) * Math.Sqrt(Math.Max(0, (magnitude * magnitude) - (real * real))));

    /// <summary>A branch, by its place in the network, whose winding names a correction table.</summary>
    private sealed record Correctable(int Branch, double Table, double Ratio);
}
