using System.Numerics;
using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Lines and transformers, with the impedances that PyPSA works out before it optimises.</summary>
internal sealed class BranchImport(PypsaContext context, StudyDraft draft, Sizing sizing, BusImport buses)
{
    public const double BaseMva = 100;

    private const double FullTurnDeg = 360;

    private readonly StandardTypes types = new(context);

    public void AddLine(Asset line)
    {
        double length = line.Number("length", 0);
        Complex ohm = types.OfLine(line) is { } type
            ? new Complex(type.Resistance, type.Reactance) * length / Circuits(line)
            : new Complex(line.Number("r", 0), line.Number("x", 0));
        Asset from = buses[line.Text("bus0")!];
        double kv = from.Number("v_nom", 1);
        if (kv <= 0)
            from.Refuse("v_nom", "expected a voltage above 0, since it is the base of a line's impedance.");
        Complex perUnit = ohm * BaseMva / (kv * kv);

        // On a DC grid it is resistance that shares out the flows.
        double reactance = from.Text("carrier") == "DC" ? perUnit.Real : perUnit.Imaginary;
        Line row = Branch(line, reactance, perUnit.Real) with
        {
            BaseKv = BusImport.Voltage(from),
            LengthKm = length > 0 ? length : null,
        };
        Add(line, row, sizing.Of(line), shift: 0);
    }

    public void AddTransformer(Asset transformer)
    {
        TransformerType? type = types.OfTransformer(transformer);
        Nameplate plate = type is null ? OwnNameplate(transformer) : NameplateOf(type, transformer);
        if (!(plate.BaseMva > 0))
        {
            transformer.Refuse("s_nom", "expected a rating above 0, since it is the base of the impedance.");
            return;
        }

        // PyPSA fixes the effective reactance before it turns a T model into a pi model, so shunts play no part.
        Complex perUnit = plate.Impedance * plate.TapRatio * BaseMva / plate.BaseMva;
        Series shift = type?.PhaseShiftDeg ?? transformer.Series("phase_shift", 0);
        double least = transformer.Number("phase_shift_min", 0);
        double most = transformer.Number("phase_shift_max", 0);
        if (least < most)
        {
            context.Notes.Changed(
                "phase shifts that PyPSA optimises, held at their set point, which can raise the cost"
            );
            shift = shift.AtLeast(least).AtMost(most);
        }
        Line row = Branch(transformer, perUnit.Imaginary, perUnit.Real);
        Add(transformer, row, sizing.Of(transformer, type?.RatingMva), shift);
    }

    private static double Circuits(Asset branch)
    {
        double circuits = branch.Number("num_parallel", 1);
        if (circuits > 0)
            return circuits;
        // With no circuits it has no rating either, and what matters is the reactance that it would be built with.
        if (circuits < 0 || branch.Limit("s_nom", 0) > 0)
            branch.Refuse(
                "num_parallel",
                "expected more than 0 circuits, since its type's impedance is divided by this."
            );
        return 1;
    }

    private static Nameplate OwnNameplate(Asset transformer) =>
        new(
            new Complex(transformer.Number("r", 0), transformer.Number("x", 0)),
            Math.Min(transformer.Limit("s_nom", 0), double.MaxValue),
            transformer.Number("tap_ratio", 1)
        );

    private static Nameplate NameplateOf(TransformerType type, Asset transformer)
    {
        const double percent = 100;
        double resistance = type.ResistivePercent / percent;
        double reactance = Math.Sqrt(Math.Pow(type.ShortCircuitPercent / percent, 2) - (resistance * resistance));
        double steps = transformer.Number("tap_position", 0) - type.NeutralTap;
        return new Nameplate(
            new Complex(resistance, reactance) / Circuits(transformer),
            type.RatingMva,
            1 + (steps * type.TapStepPercent / percent)
        );
    }

    private static double? AngleLimit(Asset branch, string attribute)
    {
        double degrees = branch.Limit(attribute, double.PositiveInfinity);
        return Math.Abs(degrees) < FullTurnDeg ? degrees : null;
    }

    private Line Branch(Asset branch, double reactance, double resistance)
    {
        var line = new Line(branch.Name, branch.Text("bus0")!, branch.Text("bus1")!, Tidy(reactance), null)
        {
            ResistancePu = resistance > 0 ? Tidy(resistance) : null,
            MinAngleDeg = AngleLimit(branch, "v_ang_min"),
            MaxAngleDeg = AngleLimit(branch, "v_ang_max"),
        };
        // Networks converted from MATPOWER keep its way of writing no limits.
        if (line is { MinAngleDeg: 0, MaxAngleDeg: 0 })
            return line with { MinAngleDeg = null, MaxAngleDeg = null };
        context.Notes.ChangedIf(
            line.MinAngleDeg is not null || line.MaxAngleDeg is not null,
            "angle limits, which are enforced here but not by PyPSA 1.3, and can raise the cost"
        );
        return line;
    }

    private void Add(Asset branch, Line line, Size size, Series shift)
    {
        Series share = branch.Limits("s_max_pu", 1);
        if (share.Min < 0)
            branch.Refuse("s_max_pu", "expected at least 0 in every snapshot.");
        context.Notes.ChangedIf(
            size.Present.Is(0),
            "branches with no rating, which are absent until built, where PyPSA holds their ends at one angle "
                + "(as unbuilt_lines: tied does)"
        );
        foreach (YearSpan span in draft.Spans(branch, size.IsExtendable, share, shift))
        {
            Series degrees = span.Of(shift);
            context.Notes.ChangedIf(!degrees.IsConstant, "varying phase shifts, held at their mean, which moves flows");
            Series available = span.Of(share).AtLeast(0);
            Series rating = span.Of(size.Present) * available;
            Line row = line with { Name = span.Name, PhaseShiftDeg = Tidy(degrees.Mean) };
            if (available.Is(0) && !size.Present.Is(0))
            {
                // A rating of 0 would take it out of the grid.
                row = row with { CapacityMw = 1, RatingProfile = draft.Profile($"{span.Name} rating", 0) };
            }
            else
            {
                row = LinkImport.Rated(row, rating, size.IsExtendable ? available : rating, draft);
            }
            string name = draft.Add(row, span);
            if (size.IsExtendable && row.CapacityMw is not null)
                sizing.Offer(branch, size, name, AssetKind.Line, available.Max, sizing.PeakDemandMw);
        }
    }

    /// <summary>A transformer's impedance on its own base.</summary>
    private sealed record Nameplate(Complex Impedance, double BaseMva, double TapRatio);
}
