using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for buses, lines and candidates.</summary>
internal static class GridRules
{
    public static void Check(Study study, HashSet<string> buses, Findings findings)
    {
        findings.NamesAreUnique("buses", "bus", study.Buses.Select(bus => bus.Name));
        findings.NamesAreUnique("lines", "line", study.Lines.Select(line => line.Name));
        findings.NamesAreUnique("candidates", "line", study.Candidates.Select(candidate => candidate.Line));
        if (buses.Count == 0)
            findings.Error(new Place("lines"), null, "there are no lines. A study of one bus names it in buses.csv.");
        foreach ((int row, Line line) in study.Lines.Index())
            LineJoinsTwoBuses(line, new Place("lines", row), buses, findings);

        HashSet<string> lines = [.. study.Lines.Select(line => line.Name)];
        HashSet<string> unlimited = [.. study.Lines.Where(line => line.CapacityMw is null).Select(line => line.Name)];
        foreach ((int row, Candidate candidate) in study.Candidates.Index())
        {
            var at = new Place("candidates", row);
            if (
                candidate.Kind == AssetKind.Line
                && findings.IsKnown(at, "line", candidate.Line, lines, "a line of lines.csv")
                && unlimited.Contains(candidate.Line)
            )
                findings.Error(
                    at,
                    "line",
                    $"{Quote(candidate.Line)} has no capacity_mw, so it is unlimited and cannot be expanded. A line that is not built yet has capacity 0."
                );
            CandidateHasSizesAndCosts(candidate, at, findings);
        }
    }

    private static void LineJoinsTwoBuses(Line line, Place at, HashSet<string> buses, Findings findings)
    {
        findings.IsKnown(at, "from_bus", line.FromBus, buses, "a bus of buses.csv");
        findings.IsKnown(at, "to_bus", line.ToBus, buses, "a bus of buses.csv");
        if (line.FromBus == line.ToBus)
            findings.Error(at, "to_bus", $"both ends are at {Quote(line.ToBus)}; expected two different buses.");
        if (line.Kind == LineKind.Ac && Math.Abs(line.ReactancePu) < 1 / Limits.Other)
            findings.Error(
                at,
                "reactance_pu",
                "an AC line needs a reactance other than 0. Merge the two buses, or give a small one such as 0.0001."
            );
        if (line.Kind == LineKind.Dc && line.PhaseShiftDeg != 0)
            findings.Error(at, "phase_shift_deg", "a DC link has no phase shift; expected nothing or 0.");
    }

    private static void CandidateHasSizesAndCosts(Candidate candidate, Place at, Findings findings)
    {
        if (candidate.SizesMw.IsDefaultOrEmpty || candidate.SizesMw.Length > Limits.SizesPerCandidate)
            findings.Error(at, "sizes_mw", $"expected 1 to {Number(Limits.SizesPerCandidate)} sizes.");
        else if (findings.IsPositive(at, "sizes_mw", candidate.SizesMw.Min(), Limits.Power))
            findings.IsPositive(at, "sizes_mw", candidate.SizesMw.Max(), Limits.Power);
    }
}
