using System.Text.Json.Nodes;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>The costs of a network's elements, as functions of the power that each gives to the grid.</summary>
internal sealed class PandapowerCosts
{
    private readonly Dictionary<(string? Table, string Index), CostCurve> curves = [];
    private readonly ImportNotes notes;

    public PandapowerCosts(PandapowerFrames frames, ImportNotes notes)
    {
        this.notes = notes;
        // Where an element has both kinds, pandapower lets the polynomial overwrite the other.
        foreach (FrameRow row in frames.Take("pwl_cost"))
        {
            bool isReactive = row.Text("power_type") == "q";
            NoteReactive(isReactive);
            if (!isReactive && Piecewise(row) is { } curve)
                Add(row, curve);
        }
        foreach (FrameRow row in frames.Take("poly_cost"))
        {
            NoteReactive(row.IsSet("cq0_eur") || row.IsSet("cq1_eur_per_mvar") || row.IsSet("cq2_eur_per_mvar2"));
            Add(row, Polynomial(row));
        }
    }

    /// <summary>Whether a table counts consumption as positive.</summary>
    public static bool Consumes(string? table) => table is "load" or "storage";

    public CostCurve? Take(FrameRow element) =>
        curves.Remove((element.Table, element.Index), out CostCurve? curve) ? curve : null;

    public void NoteUntaken()
    {
        int ofDcLines = curves.Keys.Count(element => element.Table == "dcline");
        notes.LeftOut("costs of DC lines", ofDcLines, "they carry power at no cost, so they may carry more");
        notes.LeftOut(
            "costs of other elements",
            curves.Count - ofDcLines,
            "those are out of service or cannot be dispatched, so no dispatch changes"
        );
    }

    private static CostCurve Polynomial(FrameRow row)
    {
        double quadratic = row.Optional("cp2_eur_per_mw2") ?? 0;
        // For a consumer, pandapower's manual and its code give this term opposite signs. Only one of them is convex.
        if (Consumes(row.Text("et")))
            quadratic = Math.Abs(quadratic);
        return CostCurve.Polynomial(quadratic, row.Optional("cp1_eur_per_mw") ?? 0, row.Optional("cp0_eur") ?? 0);
    }

    /// <summary>Each stretch is [from MW, to MW, price]. Null if there is none.</summary>
    private static CostCurve? Piecewise(FrameRow row)
    {
        const string expected = "stretches [from, to, price], each starting where the last one ends";
        List<(double Mw, double Cost)> points = [];
        foreach (JsonNode? stretch in row.Cell("points") as JsonArray ?? throw row.Fault("points", expected))
        {
            if (stretch is not (JsonArray and [var first, var second, JsonValue third]))
                throw row.Fault("points", expected);
            // pandas writes infinity as null. The curve runs straight on past its ends, so any length will do there.
            double from = (double?)first ?? ((double?)second ?? 1) - 1;
            double to = (double?)second ?? from + 1;
            double price = (double)third;
            if (points.Count == 0)
                points.Add((from, from * price));
            if (to < points[^1].Mw)
                throw row.Fault("points", expected);
            points.Add((to, points[^1].Cost + ((to - points[^1].Mw) * price)));
        }
        return CostCurve.Through(points);
    }

    private void Add(FrameRow row, CostCurve curve)
    {
        (string? Table, string Index) element = (row.Text("et"), row.Reference("element"));
        notes.LeftOutIf(
            curves.ContainsKey(element),
            "second costs of one element",
            "as in pandapower, only one counts"
        );
        curves[element] = Consumes(element.Table) ? curve.Mirrored() : curve;
    }

    private void NoteReactive(bool isReactive) =>
        notes.LeftOutIf(isReactive, "reactive power costs", "reactive power is free");
}
