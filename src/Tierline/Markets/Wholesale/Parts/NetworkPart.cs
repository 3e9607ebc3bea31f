using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>A row that belongs to a line.</summary>
internal readonly record struct LineRow(int Line, int Row);

/// <summary>The DC grid of one block, (1h)-(1l): angles, flows within their ratings, and the voltage law.</summary>
internal sealed class NetworkPart
{
    private readonly BlockFrame frame;
    private readonly double scale;

    public NetworkPart(BlockFrame frame)
    {
        this.frame = frame;
        scale = frame.Assets.State.NetworkScale;
        Ratings = Array.ConvertAll(Study.Lines, line => Capacity.Of(Study, line, frame.Block).Times(scale));
        Angles = AddAngles();
        Flows = new int[Study.Lines.Length];
        foreach ((int l, IndexedLine line) in Study.Lines.Index())
        {
            Flows[l] = AddFlow(l, line);
            if (frame.Assets.AddedColumn(line.Candidate) is not null)
                AddExpandableRating(l, line);
            if (line.IsAc)
                AddVoltageLaw(l, line);
        }
    }

    /// <summary>By line.</summary>
    public Capacity[] Ratings { get; }

    /// <summary>By bus, in radians times the base MVA.</summary>
    public int[] Angles { get; }

    /// <summary>By line, at its first bus.</summary>
    public int[] Flows { get; }

    /// <summary>The rows of Kirchhoff's voltage law.</summary>
    public List<LineRow> Kirchhoffs { get; } = [];

    /// <summary>The rows that hold a candidate's flow within its expanded rating.</summary>
    public List<LineRow> ExpandableRatings { get; } = [];

    /// <summary>The rows that hold only because a circuit without a big-M is taken as built.</summary>
    public List<int> ConditionalRows { get; } = [];

    private MathProgram Program => frame.Program;

    private IndexedStudy Study => frame.Study;

    /// <summary>By line.</summary>
    public double[] FlowsMw(double[] values) => Array.ConvertAll(Flows, column => values[column]);

    /// <summary>By line, at the state's figures.</summary>
    public double[] RatingsMw() => Array.ConvertAll(Ratings, rating => rating.At(frame.Assets.State.AddedMw));

    /// <summary>By bus, what the grid delivers there.</summary>
    public double[] DeliveredMw(double[] values)
    {
        double[] delivered = new double[Study.Buses.Length];
        foreach ((int l, IndexedLine line) in Study.Lines.Index())
        {
            delivered[line.From] -= values[Flows[l]];
            delivered[line.To] += line.Source.Efficiency * values[Flows[l]];
        }
        return delivered;
    }

    /// <summary>Whether the voltage law holds along a line whatever the columns say.</summary>
    public bool IsTied(IndexedLine line)
    {
        if (line is not { IsNewCircuit: true, Candidate: { } c })
            return line.IsPresent(frame.Block.Year) && line.TiesAngles(line.ExistingMw);
        return line.IsPresent(frame.Block.Year) && !IsSwitched(line) && frame.Assets.State.Built[c] == 1;
    }

    /// <summary>Whether a column says how far it holds.</summary>
    public bool IsSwitched(IndexedLine line) =>
        line is { IsNewCircuit: true, Candidate: { } c }
        && line.IsPresent(frame.Block.Year)
        && frame.Assets.Columns is { } columns
        && double.IsFinite(columns.OpenSlackMw[c]);

    /// <summary>(1k)-(1l). Under an angle limit, an island without the reference bus floats within the limit.</summary>
    private int[] AddAngles()
    {
        var islands = new Islands(Study.Buses.Length);
        foreach (IndexedLine line in Study.Lines.Where(line => IsTied(line) || IsSwitched(line)))
            islands.Join(line.From, line.To);
        double limit = scale * (Study.Source.MaxAngleRad ?? Infinity) * Study.Source.BaseMva;

        bool IsReference(int bus) =>
            Study.ReferenceBus is { } reference && islands.Of(bus) == islands.Of(reference)
                ? bus == reference
                : double.IsInfinity(limit) && islands.Of(bus) == bus;

        int AddAngle(string name, int bus)
        {
            double reach = IsReference(bus) ? 0 : limit;
            return Program.AddColumn(new Label("angle", name), -reach, reach);
        }

        return [.. Study.Buses.Select(AddAngle)];
    }

    private int AddFlow(int l, IndexedLine line)
    {
        bool hasRatingRows = frame.Assets.AddedColumn(line.Candidate) is not null;
        double ratingMw = hasRatingRows ? Infinity : frame.Assets.FixedLimit(Ratings[l]);
        bool isSurelyBuilt = line.IsAc
            ? IsTied(line) && !(line.IsNewCircuit && hasRatingRows)
            : line.IsPresent(frame.Block.Year);
        FlowRange range = isSurelyBuilt ? line.Range : line.Range.WithZero;
        double lower = Math.Max(-ratingMw, scale * range.LeastMw);
        double upper = Math.Min(ratingMw, scale * range.MostMw);
        int flow = Program.AddColumn(new Label("flow", line.Source.Name), lower, Math.Max(lower, upper));
        Program.AddTerm(frame.Balances[line.From], flow, 1);
        Program.AddTerm(frame.Balances[line.To], flow, -line.Source.Efficiency);
        if (lower > upper)
            Program.AddRow(new Label("empty_range", line.Source.Name), -Infinity, upper, new Term(flow, 1));
        return flow;
    }

    /// <summary>(1i)-(1j).</summary>
    private void AddExpandableRating(int l, IndexedLine line)
    {
        foreach ((string kind, int direction) in new[] { ("forward_rating", 1), ("backward_rating", -1) })
        {
            var label = new Label(kind, line.Source.Name);
            int row = frame.Assets.AddCapacityRow(Program, label, Ratings[l], new Term(Flows[l], direction));
            ExpandableRatings.Add(new LineRow(l, row));
        }
    }

    /// <summary>
    /// (1h). For a circuit that a column switches, it is slack enough to bind nothing until that is 1.
    /// </summary>
    private void AddVoltageLaw(int l, IndexedLine line)
    {
        if (frame.Assets.Columns is { } columns && line.Candidate is { } c && IsSwitched(line))
        {
            double slackMw = columns.OpenSlackMw[c];
            Program.AddTerm(AddKirchhoff(l, -Infinity, slackMw, "kirchhoff_upper"), columns.Built[c], slackMw);
            Program.AddTerm(AddKirchhoff(l, -slackMw, Infinity, "kirchhoff_lower"), columns.Built[c], -slackMw);
            if (!line.Range.HoldsZero)
                AddRangeOnceBuilt(l, line, columns.Built[c]);
        }
        else if (IsTied(line))
        {
            int row = AddKirchhoff(l, 0, 0, "kirchhoff");
            if (!line.IsNewCircuit || frame.Assets.Columns is null)
                return;
            ConditionalRows.Add(row);
            var label = new Label("angle_range", line.Source.Name);
            ConditionalRows.Add(Program.AddRow(label, line.Range.LeastMw, line.Range.MostMw, new Term(Flows[l], 1)));
        }
    }

    /// <summary>Angle limits that force a flow do so only once the circuit is built.</summary>
    private void AddRangeOnceBuilt(int l, IndexedLine line, int built)
    {
        double direction = line.Range.LeastMw > 0 ? 1 : -1;
        double forcedMw = scale * Math.Max(line.Range.LeastMw, -line.Range.MostMw);
        var label = new Label("angle_range", line.Source.Name);
        Program.AddRow(label, 0, Infinity, new Term(Flows[l], direction), new Term(built, -forcedMw));
    }

    /// <summary>Bounds on the flow less what the angles drive.</summary>
    private int AddKirchhoff(int l, double lower, double upper, string kind)
    {
        IndexedLine line = Study.Lines[l];
        double susceptance = 1 / line.Source.ReactancePu;
        Term[] terms = [new(Flows[l], 1), new(Angles[line.From], -susceptance), new(Angles[line.To], susceptance)];
        int row = Program.AddRow(new Label(kind, line.Source.Name), lower, upper, terms);
        Program.AddConstant(row, scale * susceptance * Study.Source.BaseMva * line.ShiftRad);
        Kirchhoffs.Add(new LineRow(l, row));
        return row;
    }
}
