using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// Security in the MILP: a full copy of a year's AC grid for each outage. Under <c>skip</c> it leaves out the outages
/// that split the grid under some plan, and so may overrate a plan, which exact valuation then shows.
/// </summary>
internal sealed class OutageCopies
{
    private readonly IndexedStudy study;
    private readonly int[] acLines;
    private readonly Dictionary<int, double[]> slackAfterLoss;

    public OutageCopies(IndexedStudy study, int year)
    {
        this.study = study;
        bool IsExisting(IndexedLine line) => line.IsPresent(year) && line.TiesAngles(line.ExistingMw);
        acLines =
        [
            .. Enumerable
                .Range(0, study.Lines.Length)
                .Where(l =>
                    IsExisting(study.Lines[l]) || (study.Lines[l].IsNewCircuit && study.Lines[l].IsPresent(year))
                ),
        ];
        var existing = new Topology(study, new BitSet(study.Lines.Length, l => IsExisting(study.Lines[l])));
        Bridges bridges = existing.FindBridges();
        bool MaySplit(int l) =>
            bridges[l] || existing.IslandOf[study.Lines[l].From] != existing.IslandOf[study.Lines[l].To];
        bool skips = study.Source.SplittingOutages == SplittingOutages.Skip;
        slackAfterLoss = acLines
            .Where(l => study.Lines[l].Source.Contingency && !(skips && MaySplit(l)))
            .ToDictionary(l => l, l => OpenCircuitBounds.FiniteSlackMw(study, year, l));
    }

    public void AddTo(BlockModel block, AssetColumns columns)
    {
        foreach ((int lost, double[] slackMw) in slackAfterLoss)
            AddCopy(block, lost, columns with { OpenSlackMw = slackMw });
    }

    /// <summary>At each bus, the AC lines deliver after the loss what they did before it.</summary>
    private void AddCopy(BlockModel block, int lost, AssetColumns columns)
    {
        MathProgram program = block.Frame.Program;
        int[] balances = Array.ConvertAll(study.Buses, _ => program.AddRow(default, 0, 0));
        int[] angles = Array.ConvertAll(study.Buses, _ => program.AddColumn(default, -Infinity, Infinity));
        foreach (int l in acLines)
        {
            IndexedLine line = study.Lines[l];
            program.AddTerm(balances[line.From], block.Network.Flows[l], -1);
            program.AddTerm(balances[line.To], block.Network.Flows[l], 1);
            if (l == lost)
                continue;
            int flow = program.AddColumn(default, -Infinity, Infinity);
            program.AddTerm(balances[line.From], flow, 1);
            program.AddTerm(balances[line.To], flow, -1);
            AddRating(block, l, flow, study.Lines[lost], columns);
            AddVoltageLaw(program, line, flow, angles, columns);
        }
    }

    private void AddRating(BlockModel block, int l, int flow, IndexedLine lost, AssetColumns columns)
    {
        IndexedLine line = study.Lines[l];
        Capacity limit = block.Network.Ratings[l].Times(line.EmergencyFactor);
        if (double.IsInfinity(limit.Existing))
            return;
        foreach (int direction in (int[])[1, -1])
        {
            int row = block.Frame.Assets.AddCapacityRow(block.Frame.Program, default, limit, new Term(flow, direction));
            if (line.EmergencyFactor >= 1 || lost is not { IsNewCircuit: true, Candidate: { } c })
                continue;
            // A circuit that is not built cannot be lost, so a limit below the rating must then give way.
            double mostMw = block
                .Network.Ratings[l]
                .At(Array.ConvertAll(study.Candidates, candidate => candidate.Sizes[^1]));
            block.Frame.Program.AddTerm(row, columns.Built[c], mostMw);
            block.Frame.Program.AddConstant(row, -mostMw);
        }
    }

    private void AddVoltageLaw(MathProgram program, IndexedLine line, int flow, int[] angles, AssetColumns columns)
    {
        double susceptance = 1 / line.Source.ReactancePu;
        double shiftMw = susceptance * study.Source.BaseMva * line.ShiftRad;
        Term[] terms = [new(flow, 1), new(angles[line.From], -susceptance), new(angles[line.To], susceptance)];
        if (line is not { IsNewCircuit: true, Candidate: { } c })
        {
            program.AddRow(default, -shiftMw, -shiftMw, terms);
            return;
        }
        double slackMw = columns.OpenSlackMw[c];
        program.AddRow(default, -Infinity, slackMw - shiftMw, [.. terms, new(columns.Built[c], slackMw)]);
        program.AddRow(default, -slackMw - shiftMw, Infinity, [.. terms, new(columns.Built[c], -slackMw)]);
    }
}
