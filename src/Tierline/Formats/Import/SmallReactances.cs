using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>Gives imported lines that have no reactance, or almost none, one that Kirchhoff's law can take.</summary>
internal static class SmallReactances
{
    /// <summary>Per unit: the most that stands in for no reactance at all.</summary>
    private const double LargestStandIn = 1e-6;

    /// <summary>The stand-in beside a typical line's reactance: small enough to move no flow that matters.</summary>
    private const double StandInShare = 1e-4;

    public static List<Line> Raised(List<Line> lines, ImportNotes notes)
    {
        double standIn = StandInAmong(lines);
        return lines.ConvertAll(line => line.Kind == LineKind.Ac ? Raised(line, standIn, notes) : line);
    }

    /// <summary>A fixed figure would not do: on a base of 1 MVA, it is as large as that of a short line.</summary>
    private static double StandInAmong(List<Line> lines)
    {
        double[] reactances = [.. lines.Select(line => Math.Abs(line.ReactancePu)).Where(x => x > 0).Order()];
        if (reactances.Length == 0)
            return LargestStandIn;
        double powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(StandInShare * reactances[reactances.Length / 2])));
        return Math.Clamp(CostCurve.Tidy(powerOfTen), Limits.SmallestReactance, LargestStandIn);
    }

    private static Line Raised(Line line, double standIn, ImportNotes notes)
    {
        if (line.ReactancePu == 0)
        {
            notes.Changed(
                $"branches without reactance, given {Number(standIn)} per unit",
                effect: "their ends are at almost the same angle"
            );
            return line with { ReactancePu = standIn };
        }
        if (Math.Abs(line.ReactancePu) < Limits.SmallestReactance)
        {
            notes.Changed(
                $"tiny reactances, raised to {Number(Limits.SmallestReactance)} per unit",
                effect: "flows change only in a loop that consists of such branches"
            );
            return line with { ReactancePu = Math.CopySign(Limits.SmallestReactance, line.ReactancePu) };
        }
        return line;
    }
}
