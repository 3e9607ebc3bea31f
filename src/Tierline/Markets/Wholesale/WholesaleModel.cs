using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Wholesale;

/// <summary>The columns through which a plan reaches a block, by candidate.</summary>
/// <param name="Added">The MW added so far.</param>
/// <param name="Built">1 once built. Only new circuits need one.</param>
/// <param name="OpenSlackMw">See <see cref="OpenCircuitBounds"/>.</param>
internal sealed record ExpansionColumns(int[] Added, int[] Built, double[] OpenSlackMw);

/// <summary>
/// The wholesale market of one block, (1) and (C.1), added to a program. Its objective is welfare per hour less the
/// value of all fixed demand: that constant would cost several digits of precision, so fixed demand's column is the
/// amount shed.
/// </summary>
internal sealed class WholesaleModel
{
    private readonly MathProgram program;
    private readonly IndexedStudy study;

    /// <summary>For a grid whose candidates have gained <paramref name="addedMw"/>.</summary>
    public WholesaleModel(MathProgram program, IndexedStudy study, Block block, double[] addedMw)
        : this(program, study, block, line => line.TiesAngles(line.Rating(addedMw)))
    {
        foreach ((int index, IndexedLine line) in study.Lines.Index())
        {
            double rating = line.Rating(addedMw);
            AddFlow(index, rating);
            // An absent line keeps a free row, so that one basis serves every plan.
            if (line.IsAc)
                AddKirchhoff(
                    index,
                    line.TiesAngles(rating) ? 0 : -Infinity,
                    line.TiesAngles(rating) ? 0 : Infinity,
                    "kirchhoff"
                );
        }
    }

    /// <summary>For a grid whose expansion is itself made of columns.</summary>
    public WholesaleModel(MathProgram program, IndexedStudy study, Block block, ExpansionColumns expansion)
        : this(program, study, block, line => line.IsNewCircuit || line.TiesAngles(line.ExistingMw))
    {
        foreach ((int index, IndexedLine line) in study.Lines.Index())
        {
            AddFlow(index, line.Candidate < 0 ? line.ExistingMw : Infinity);
            if (line.Candidate >= 0)
                AddExpandableRating(index, expansion.Added[line.Candidate]);
            if (line.IsNewCircuit)
                AddSwitchedKirchhoff(index, expansion.Built[line.Candidate], expansion.OpenSlackMw[line.Candidate]);
            else if (line.TiesAngles(line.ExistingMw))
                AddKirchhoff(index, 0, 0, "kirchhoff");
        }
    }

    private WholesaleModel(MathProgram program, IndexedStudy study, Block block, Func<IndexedLine, bool> mayTieAngles)
    {
        (this.program, this.study) = (program, study);
        program.Reserve(
            study.Bidders.Length + study.Buses.Length + study.Lines.Length + (3 * study.Feeders.Length),
            study.Buses.Length + study.Lines.Length,
            study.Bidders.Length + (5 * study.Lines.Length)
        );
        Bids = Array.ConvertAll(study.Bidders, bidder => study.WholesaleBid(bidder, block));
        Balances = Array.ConvertAll(study.Buses, bus => program.AddRow(new Label("balance", bus), 0, 0));
        FeederBalances = Array.ConvertAll(study.Feeders, feeder =>
            program.AddRow(new Label("feeder_balance", feeder.Source.Name), 0, 0)
        );
        Nominations = [.. study.Feeders.Select(AddNomination)];
        BidColumns = [.. study.Bidders.Select(AddBid)];
        Angles = AddAngles(mayTieAngles);
        Flows = new int[study.Lines.Length];
    }

    public Bid[] Bids { get; }

    /// <summary>Rows by bus: withdrawals + outflows - inflows = 0, so that the dual is the price.</summary>
    public int[] Balances { get; }

    public int[] FeederBalances { get; }

    public int[] Nominations { get; }

    public int[] BidColumns { get; }

    /// <summary>In radians times the base MVA.</summary>
    public int[] Angles { get; }

    public int[] Flows { get; }

    /// <summary>The rows of Kirchhoff's voltage law, with their lines.</summary>
    public List<(int Line, int Row)> Kirchhoffs { get; } = [];

    /// <summary>The rows that hold a candidate's flow within its expanded rating, with their lines.</summary>
    public List<(int Line, int Row)> ExpandableRatings { get; } = [];

    public double ClearedMw(int bidder, double[] values) =>
        study.Bidders[bidder].IsFixed ? Bids[bidder].MaxMw - values[BidColumns[bidder]] : values[BidColumns[bidder]];

    /// <summary>
    /// Adds each nomination's distance from its band, and returns the columns, which do not enter the objective.
    /// </summary>
    public int[] AddDeviations(Band[] bands) =>
        [
            .. study.Feeders.SelectMany(
                (feeder, f) =>
                {
                    string name = feeder.Source.Name;
                    int above = program.AddColumn(new Label("above_band", name), 0, Infinity),
                        below = program.AddColumn(new Label("below_band", name), 0, Infinity);
                    program.AddRow(
                        new Label("band", name),
                        bands[f].LowMw,
                        bands[f].HighMw,
                        new Term(Nominations[f], 1),
                        new Term(above, -1),
                        new Term(below, 1)
                    );
                    return new[] { above, below };
                }
            ),
        ];

    /// <summary>(C.1b)-(C.1e).</summary>
    private int AddNomination(IndexedFeeder feeder, int index)
    {
        int column = program.AddColumn(
            new Label("nomination", feeder.Source.Name),
            feeder.LowestNomination,
            feeder.HighestNomination
        );
        program.AddTerm(FeederBalances[index], column, -1);
        program.AddTerm(Balances[feeder.Bus], column, 1);
        return column;
    }

    /// <summary>(1f)-(1g) and (C.1f)-(C.1g).</summary>
    private int AddBid(IndexedBidder bidder, int index)
    {
        (Bid bid, int row) = (Bids[index], bidder.Feeder < 0 ? Balances[bidder.Bus] : FeederBalances[bidder.Feeder]);
        int column = bidder.IsFixed
            ? program.AddColumn(new Label("shed", bidder.Source.Name), 0, bid.MaxMw - bid.MinMw, -bid.Price)
            : program.AddColumn(
                new Label("cleared", bidder.Source.Name),
                bid.MinMw,
                bid.MaxMw,
                bidder.Side * bid.Price
            );
        program.AddTerm(row, column, bidder.IsFixed ? -1 : bidder.Side);
        program.AddConstant(row, bidder.IsFixed ? bid.MaxMw : 0);
        return column;
    }

    /// <summary>(1k)-(1l). Under an angle limit, an island without the reference bus floats within the limit.</summary>
    private int[] AddAngles(Func<IndexedLine, bool> mayTieAngles)
    {
        var islands = new Islands(study.Buses.Length);
        foreach (IndexedLine line in study.Lines.Where(mayTieAngles))
            islands.Join(line.From, line.To);
        double limit = (study.Source.MaxAngleRad ?? Infinity) * study.Source.BaseMva;
        bool IsReference(int bus) =>
            study.ReferenceBus is { } reference && islands.Of(bus) == islands.Of(reference)
                ? bus == reference
                : double.IsInfinity(limit) && islands.Of(bus) == bus;
        return
        [
            .. study.Buses.Select(
                (name, bus) =>
                    program.AddColumn(
                        new Label("angle", name),
                        IsReference(bus) ? 0 : -limit,
                        IsReference(bus) ? 0 : limit
                    )
            ),
        ];
    }

    private void AddFlow(int index, double ratingMw)
    {
        IndexedLine line = study.Lines[index];
        Flows[index] = program.AddColumn(new Label("flow", line.Source.Name), -ratingMw, ratingMw);
        program.AddTerm(Balances[line.From], Flows[index], 1);
        program.AddTerm(Balances[line.To], Flows[index], -1);
    }

    /// <summary>(1i)-(1j).</summary>
    private void AddExpandableRating(int index, int added)
    {
        IndexedLine line = study.Lines[index];
        foreach ((string kind, int direction) in new[] { ("forward_rating", 1), ("backward_rating", -1) })
            ExpandableRatings.Add(
                (
                    index,
                    program.AddRow(
                        new Label(kind, line.Source.Name),
                        -Infinity,
                        line.ExistingMw,
                        new Term(Flows[index], direction),
                        new Term(added, -1)
                    )
                )
            );
    }

    /// <summary>(1h), as bounds on the flow less what the angles drive.</summary>
    private int AddKirchhoff(int index, double lower, double upper, string kind)
    {
        IndexedLine line = study.Lines[index];
        double susceptance = 1 / line.Source.ReactancePu;
        int row = program.AddRow(
            new Label(kind, line.Source.Name),
            lower,
            upper,
            new Term(Flows[index], 1),
            new Term(Angles[line.From], -susceptance),
            new Term(Angles[line.To], susceptance)
        );
        program.AddConstant(row, susceptance * study.Source.BaseMva * line.ShiftRad);
        Kirchhoffs.Add((index, row));
        return row;
    }

    /// <summary>(1h) once the circuit is built, and slack enough to bind nothing until then.</summary>
    private void AddSwitchedKirchhoff(int index, int built, double slackMw)
    {
        program.AddTerm(AddKirchhoff(index, -Infinity, slackMw, "kirchhoff_upper"), built, slackMw);
        program.AddTerm(AddKirchhoff(index, -slackMw, Infinity, "kirchhoff_lower"), built, -slackMw);
    }
}
