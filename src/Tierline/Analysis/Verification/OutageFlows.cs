using System.Numerics;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks every line after every outage that does not split the grid. It gathers blocks that share a grid, so that one
/// power flow for each outage serves them all and no table of lines by outages is kept.
/// </summary>
internal sealed class OutageFlows(Study study, AcGrid grid, Audit audit)
{
    /// <summary>Blocks times lines. It keeps what is gathered to about 30 MB.</summary>
    private const int MostFlowsGathered = 2_000_000;

    private readonly List<Gathered> blocks = [];

    public static double EmergencyLimitMw(Study study, LoadedLine line) =>
        (line.Line.EmergencyFactor ?? study.EmergencyFactor) * line.Stated.RatingMw;

    public void Add(LoadedLine[] lines)
    {
        double[] flows = Array.ConvertAll(lines, line => line.FlowMw);
        double[] limits = Array.ConvertAll(lines, line =>
            line.IsInAcGrid ? EmergencyLimitMw(study, line) + Audit.Physical : double.PositiveInfinity
        );
        blocks.Add(new Gathered(audit.Context, flows, limits));
        if (blocks.Count * lines.Length > MostFlowsGathered)
            CheckGathered();
    }

    public void CheckGathered()
    {
        string context = audit.Context;
        foreach (int lost in grid.Lines.Where(line => study.Lines[line].Contingency && !grid.Splits(line)))
        {
            audit.Cancellation.ThrowIfCancellationRequested();
            double[] shares = grid.SharesAfterLossOf(lost);
            foreach (Gathered block in blocks)
            {
                audit.Context = block.Context;
                if (FirstOverloaded(block, shares, block.FlowsMw[lost]) is { } line)
                    Report(block, lost, line, shares[line]);
                else
                    audit.Pass(Claim.Outages);
            }
        }
        blocks.Clear();
        audit.Context = context;
    }

    private static int? FirstOverloaded(Gathered block, double[] shares, double lostMw)
    {
        int line = 0;
        for (; line + Vector<double>.Count <= shares.Length; line += Vector<double>.Count)
        {
            Vector<double> after =
                new Vector<double>(block.FlowsMw, line) + (lostMw * new Vector<double>(shares, line));
            if (!Vector.LessThanOrEqualAll(Vector.Abs(after), new Vector<double>(block.LimitsMw, line)))
                break;
        }
        for (; line < shares.Length; line++)
        {
            bool isWithin = Math.Abs(block.FlowsMw[line] + (lostMw * shares[line])) <= block.LimitsMw[line];
            if (!isWithin)
                return line;
        }
        return null;
    }

    private void Report(Gathered block, int lost, int line, double share)
    {
        double afterMw = block.FlowsMw[line] + (share * block.FlowsMw[lost]);
        audit.Fail(
            Claim.Outages,
            $"after the loss of {Quote(study.Lines[lost].Name)}, {Quote(study.Lines[line].Name)} carries "
                + $"{Number(Math.Abs(afterMw))} MW; expected at most {Number(block.LimitsMw[line] - Audit.Physical)}."
        );
    }

    /// <summary>The arrays are by line, and the limits include the tolerance.</summary>
    private sealed record Gathered(string Context, double[] FlowsMw, double[] LimitsMw);
}
