using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for buses and lines.</summary>
internal static class GridRules
{
    private const string InDegrees = "With 'coordinates: degrees', x is longitude and y is latitude.";
    private static readonly Bounds Longitude = new(-180, 360, InDegrees);
    private static readonly Bounds Latitude = new(-90, 90, InDegrees);

    public static void Check(Study study, HashSet<string> buses, Findings findings)
    {
        findings.NamesAreUnique("buses", "bus", study.Buses.Select(bus => bus.Name));
        findings.NamesAreUnique("lines", "line", study.Lines.Select(line => line.Name));
        if (buses.Count == 0)
            findings.Error(new Place("lines"), null, "there are no lines. A study of one bus names it in buses.csv.");
        if (study.Coordinates == Coordinates.Degrees)
            BusesAreOnTheGlobe(study, findings);

        HashSet<string> candidates =
        [
            .. study.Candidates.Where(row => row.Kind == AssetKind.Line).Select(row => row.Asset),
        ];
        foreach ((int row, Line line) in study.Lines.Index())
        {
            var at = new Place("lines", row);
            LineJoinsTwoBuses(line, at, buses, findings);
            if (line.RatingProfile is not null && line.CapacityMw is null)
                findings.Error(at, "rating_profile", "the line has no capacity_mw, so there is no rating to multiply.");
            if (line.Kind == LineKind.Ac)
                AcLineIsConsistent(line, at, findings);
            else
                DcLinkIsConsistent(line, at, candidates.Contains(line.Name), findings);
        }
    }

    private static void BusesAreOnTheGlobe(Study study, Findings findings)
    {
        foreach ((int row, Bus bus) in study.Buses.Index())
        {
            var at = new Place("buses", row);
            if (!findings.AreSound(at, "x", "y"))
                continue;
            findings.IsWithin(at, "x", bus.X, Longitude);
            findings.IsWithin(at, "y", bus.Y, Latitude);
        }
    }

    private static void LineJoinsTwoBuses(Line line, Place at, HashSet<string> buses, Findings findings)
    {
        findings.IsKnown(at, "from_bus", line.FromBus, buses, "a bus of buses.csv");
        findings.IsKnown(at, "to_bus", line.ToBus, buses, "a bus of buses.csv");
        if (line.FromBus == line.ToBus)
            findings.Error(at, "to_bus", $"both ends are at {Quote(line.ToBus)}; expected two different buses.");
    }

    private static void AcLineIsConsistent(Line line, Place at, Findings findings)
    {
        if (Math.Abs(line.ReactancePu) < Limits.SmallestReactance)
        {
            string needs =
                line.ReactancePu == 0 ? "other than 0" : $"of at least {Number(Limits.SmallestReactance)} in size";
            findings.Error(
                at,
                "reactance_pu",
                $"an AC line needs a reactance {needs}. Merge the two buses, or give a small one such as 0.0001."
            );
        }
        if (line.MinFlowMw is not null)
            findings.Error(at, "min_flow_mw", "only a DC link has a least flow; expected nothing on an AC line.");
        if (line.Efficiency < 1 && findings.AreSound(at, "efficiency"))
            findings.Error(
                at,
                "efficiency",
                "only a one-way DC link has an efficiency; expected nothing or 1 on an AC line."
            );
        if (
            line is { MinAngleDeg: { } least, MaxAngleDeg: { } most }
            && least >= most
            && findings.AreSound(at, "min_angle_deg", "max_angle_deg")
        )
            findings.Error(
                at,
                "min_angle_deg",
                $"expected less than max_angle_deg, {Number(most)}, found {Number(least)}. "
                    + "For no limit, leave both empty."
            );
    }

    private static void DcLinkIsConsistent(Line link, Place at, bool isCandidate, Findings findings)
    {
        const string noAngleLimit = "a DC link has no angle limit; expected nothing here.";
        if (link.PhaseShiftDeg != 0)
            findings.Error(at, "phase_shift_deg", "a DC link has no phase shift; expected nothing or 0.");
        if (link.MinAngleDeg is not null)
            findings.Error(at, "min_angle_deg", noAngleLimit);
        if (link.MaxAngleDeg is not null)
            findings.Error(at, "max_angle_deg", noAngleLimit);
        if (!findings.AreSound(at, "min_flow_mw", "capacity_mw", "efficiency"))
            return;

        if (link.Efficiency < 1 && link.MinFlowMw is null or < 0)
            findings.Error(
                at,
                "efficiency",
                "a link with losses must be one-way: set its min_flow_mw to 0. "
                    + "For both directions, list two links."
            );
        if (link.MinFlowMw is not (> 0 and double least))
            return;
        if (isCandidate || link.RatingProfile is not null)
        {
            string why = isCandidate ? "is a candidate" : "has a rating_profile";
            findings.Error(at, "min_flow_mw", $"expected at most 0 on a link that {why}, found {Number(least)}.");
        }
        else if (link.CapacityMw is { } rating && least > rating)
        {
            findings.Error(
                at,
                "min_flow_mw",
                $"expected at most capacity_mw, {Number(rating)}, found {Number(least)}."
            );
        }
    }
}
