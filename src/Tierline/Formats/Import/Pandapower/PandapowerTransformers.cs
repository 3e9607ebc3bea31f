using System.Numerics;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>Turns the data on transformers' plates, and their tap changers, into branches.</summary>
internal sealed class PandapowerTransformers(PandapowerFrames frames, ImportNotes notes)
{
    private static readonly string[] Sides = ["hv", "mv", "lv"];

    private readonly List<FrameRow> characteristics = frames.Take("trafo_characteristic_table");

    public NetworkBranch TwoWinding(FrameRow row)
    {
        double parallel = row.Optional("parallel") is null ? 1 : row.Positive("parallel");
        var plate = new Plate(row.Positive("sn_mva"), ShortCircuit(row, ""), Magnetising(row))
        {
            High = row.Positive("vn_hv_kv") / frames.BaseKv(row, "hv_bus"),
            Low = row.Positive("vn_lv_kv") / frames.BaseKv(row, "lv_bus"),
            ShiftDeg = row.Typed("shift_degree") ?? 0,
            Parallel = parallel,
            LeakageShare = new Complex(
                row.Optional("leakage_resistance_ratio_hv") ?? Plate.EvenShare,
                row.Optional("leakage_reactance_ratio_hv") ?? Plate.EvenShare
            ),
        };
        foreach (string changer in new[] { "tap", "tap2" })
        {
            if (row.Text($"{changer}_side") is "hv" or "lv")
                plate = plate.Tapped(TapFactor(row, changer), onHighSide: row.Text($"{changer}_side") == "hv");
        }
        return plate.ToBranch(row.Reference("hv_bus"), row.Reference("lv_bus"), frames.BaseMva);
    }

    /// <summary>
    /// The high winding runs to the star point, which has its voltage, and the others run from there.
    /// </summary>
    public IEnumerable<(string Side, NetworkBranch Winding)> Windings(FrameRow row, string star)
    {
        double[] mva = Array.ConvertAll(Sides, side => row.Positive($"sn_{side}_mva"));
        // The columns of a side hold the impedance from it to the next, on the lesser of their two ratings.
        Complex PerMvaToNext(int k) => ShortCircuit(row, $"_{Sides[k]}") / Math.Min(mva[k], mva[(k + 1) % 3]);
        double high = row.Positive("vn_hv_kv") / frames.BaseKv(row, "hv_bus");
        string lossSide = row.Text("loss_side") is "mv" or "lv" ? row.Text("loss_side")! : "hv";
        foreach ((int k, string side) in Sides.Index())
        {
            bool isHigh = side == "hv";
            Complex toStar = (PerMvaToNext(k) + PerMvaToNext((k + 2) % 3) - PerMvaToNext((k + 1) % 3)) / 2 * mva[k];
            var plate = new Plate(mva[k], toStar, side == lossSide ? Magnetising(row) : default)
            {
                High = high,
                Low = row.Positive($"vn_{side}_kv") / frames.BaseKv(row, $"{side}_bus"),
                ShiftDeg = isHigh ? 0 : row.Typed($"shift_{side}_degree") ?? 0,
            };
            if (row.Text("tap_side") == side)
            {
                Complex factor = TapFactor(row, "tap");
                plate =
                    row.Flag("tap_at_star_point") == true
                        ? plate.Tapped(1 / factor, !isHigh)
                        : plate.Tapped(factor, isHigh);
            }
            string bus = row.Reference($"{side}_bus");
            yield return (
                side,
                isHigh ? plate.ToBranch(bus, star, frames.BaseMva) : plate.ToBranch(star, bus, frames.BaseMva)
            );
        }
    }

    private static (double IronMw, double NoLoadShare) Magnetising(FrameRow row) =>
        ((row.Typed("pfe_kw") ?? 0) / 1000, (row.Typed("i0_percent") ?? 0) / 100);

    private FrameRow? Tabulated(FrameRow row) =>
        row.Flag("tap_dependency_table") == true
            ? PandapowerFrames.Characteristic(characteristics, row, "tap_pos")
            : null;

    /// <summary>The series impedance, per unit on the transformer's own rating.</summary>
    private Complex ShortCircuit(FrameRow row, string side)
    {
        FrameRow values = Tabulated(row) ?? row;
        double whole = values[$"vk{side}_percent"] / 100;
        double real = values[$"vkr{side}_percent"] / 100;
        return new Complex(real, Math.Sign(whole) * Math.Sqrt(Math.Max(0, (whole * whole) - (real * real))));
    }

    /// <summary>What a tap changer multiplies the voltage of its winding by.</summary>
    private Complex TapFactor(FrameRow row, string changer)
    {
        if (changer == "tap" && Tabulated(row) is { } entry)
            return Complex.FromPolarCoordinates(
                entry["voltage_ratio"],
                double.DegreesToRadians(entry.Optional("angle_deg") ?? 0)
            );
        double steps = (row.Optional($"{changer}_pos") - row.Optional($"{changer}_neutral")) ?? 0;
        double share = steps * (row.Optional($"{changer}_step_percent") ?? 0) / 100;
        double stepAngle = double.DegreesToRadians(row.Optional($"{changer}_step_degree") ?? 0);
        string? type = ChangerType(row, changer);
        notes.LeftOutIf(
            type is not ("Ratio" or "Symmetrical" or "Ideal") && steps != 0,
            "tap positions of transformers without a known type of tap changer",
            "as in pandapower, they count as neutral"
        );
        return type switch
        {
            "Ratio" or "Symmetrical" => 1 + Complex.FromPolarCoordinates(share, stepAngle),
            "Ideal" when stepAngle != 0 && share != 0 => throw row.Fault(
                $"{changer}_step_degree",
                "a step in degrees or in percent for an ideal phase shifter, but not both"
            ),
            "Ideal" => Complex.FromPolarCoordinates(1, (steps * stepAngle) + (2 * Math.Asin(share / 2))),
            _ => 1,
        };
    }

    /// <summary>Before version 3, every tap had a changer, and a flag marked the ideal phase shifters.</summary>
    private static string? ChangerType(FrameRow row, string changer)
    {
        if (row.Has($"{changer}_changer_type"))
            return row.Text($"{changer}_changer_type");
        return row.Flag($"{changer}_phase_shifter") == true ? "Ideal" : "Ratio";
    }

    /// <summary>A two-winding transformer, with its impedance per unit on its own rating.</summary>
    private sealed record Plate(double Mva, Complex Impedance, (double IronMw, double NoLoadShare) Magnetising)
    {
        public const double EvenShare = 0.5;

        /// <summary>The high winding's voltage, per unit of its bus's.</summary>
        public double High { get; init; }

        public double Low { get; init; }

        public double ShiftDeg { get; init; }

        public double Parallel { get; init; } = 1;

        /// <summary>The shares of the resistance and of the reactance that lie on the high side of the core.</summary>
        public Complex LeakageShare { get; init; } = new(EvenShare, EvenShare);

        public Plate Tapped(Complex factor, bool onHighSide) =>
            onHighSide
                ? this with
                {
                    High = High * factor.Magnitude,
                    ShiftDeg = ShiftDeg + double.RadiansToDegrees(factor.Phase),
                }
                : this with
                {
                    Low = Low * factor.Magnitude,
                    ShiftDeg = ShiftDeg - double.RadiansToDegrees(factor.Phase),
                };

        /// <summary>pandapower's T circuit, as the pi circuit that does the same.</summary>
        public NetworkBranch ToBranch(string highBus, string lowBus, double baseMva)
        {
            double perMva = Low * Low * baseMva / Parallel;
            Complex series = Impedance * perMva / Mva;
            double noLoadMva = Magnetising.NoLoadShare * Mva;
            double noLoadMvar = Math.Sqrt(
                Math.Max(0, (noLoadMva * noLoadMva) - (Magnetising.IronMw * Magnetising.IronMw))
            );
            Complex core = new Complex(Magnetising.IronMw, -noLoadMvar) / perMva;

            var highPart = new Complex(series.Real * LeakageShare.Real, series.Imaginary * LeakageShare.Imaginary);
            Complex lowPart = series - highPart;
            Complex across = series + (highPart * lowPart * core);
            var branch = new NetworkBranch(highBus, lowBus, across.Real, across.Imaginary, Mva)
            {
                Tap = High / Low,
                ShiftDeg = ShiftDeg,
            };
            return across == 0
                ? branch.WithShunts(core / 2, core / 2)
                : branch.WithShunts(lowPart * core / across, highPart * core / across);
        }
    }
}
