using Tierline.Solvers.Modelling;
using Tierline.Solvers.Sparse;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// A grid of fixed topology with its angles eliminated: flows as linear functions of what is withdrawn at its trading
/// points. The points are the buses with upstream bids, then the feeders, then the DC links. Thread-safe.
/// </summary>
internal sealed class ShiftFactors
{
    private readonly IndexedStudy study;
    private readonly SymmetricFactors susceptance;
    private readonly bool[] isReference;
    private readonly (int From, int To, double Susceptance, double ShiftMw)[] branches;
    private readonly int[] pointBus;
    private readonly double[] shiftInjections,
        circulatingMw;
    private readonly double[]?[] rows;

    private ShiftFactors(IndexedStudy study, Islands islands, SymmetricFactors susceptance)
    {
        (this.study, this.susceptance) = (study, susceptance);
        isReference = [.. study.Buses.Select((_, bus) => islands.Of(bus) == bus)];
        branches = Array.ConvertAll(study.Lines, line =>
            (line.From, line.To, Susceptance(line), Susceptance(line) * study.Source.BaseMva * line.ShiftRad)
        );
        BiddersAtBuses =
        [
            .. study
                .Bidders.Index()
                .Where(row => row.Item.Feeder < 0)
                .GroupBy(row => row.Item.Bus, row => row.Index)
                .Select(bus => bus.ToArray()),
        ];
        Links = [.. Enumerable.Range(0, study.Lines.Length).Where(l => !study.Lines[l].IsAc)];
        pointBus =
        [
            .. BiddersAtBuses.Select(bidders => study.Bidders[bidders[0]].Bus),
            .. study.Feeders.Select(feeder => feeder.Bus),
        ];
        Balances =
        [
            .. Enumerable
                .Range(0, isReference.Length)
                .Where(bus => isReference[bus])
                .Select(island => OverPoints(bus => islands.Of(bus) == island ? 1 : 0)),
        ];
        rows = new double[study.Lines.Length][];

        shiftInjections = new double[study.Buses.Length];
        foreach ((int from, int to, _, double shiftMw) in branches)
        {
            shiftInjections[from] += shiftMw;
            shiftInjections[to] -= shiftMw;
        }
        circulatingMw = new double[study.Lines.Length];
        Flows(new double[pointBus.Length + Links.Length], circulatingMw);
    }

    /// <summary>The upstream bidders of each point that is a bus.</summary>
    public int[][] BiddersAtBuses { get; }

    /// <summary>The lines that are DC links.</summary>
    public int[] Links { get; }

    /// <summary>For each island, the row that must come to zero.</summary>
    public double[][] Balances { get; }

    /// <summary>
    /// Null if plans change the topology, angles are limited, a link is unlimited or the susceptance matrix cannot be
    /// factored safely.
    /// </summary>
    public static ShiftFactors? TryCreate(IndexedStudy study)
    {
        if (
            study.Source.MaxAngleRad is not null
            || study.Lines.Any(line => line.IsNewCircuit || (!line.IsAc && double.IsInfinity(line.ExistingMw)))
        )
            return null;
        var islands = new Islands(study.Buses.Length);
        IndexedLine[] present = [.. study.Lines.Where(line => line.TiesAngles(line.ExistingMw))];
        foreach (IndexedLine line in present)
            islands.Join(line.From, line.To);

        // A reference bus gets a unit row of its own, which holds its angle at zero.
        bool IsFree(int bus) => islands.Of(bus) != bus;
        List<Entry> entries =
        [
            .. Enumerable.Range(0, study.Buses.Length).Where(bus => !IsFree(bus)).Select(bus => new Entry(bus, bus, 1)),
        ];
        foreach (IndexedLine line in present)
        {
            Entry[] stamp =
            [
                new(line.From, line.From, Susceptance(line)),
                new(line.To, line.To, Susceptance(line)),
                new(line.From, line.To, -Susceptance(line)),
            ];
            entries.AddRange(stamp.Where(entry => IsFree(entry.Row) && IsFree(entry.Column)));
        }
        return SymmetricFactors.TryFactor(study.Buses.Length, entries) is { } factors
            ? new ShiftFactors(study, islands, factors)
            : null;
    }

    /// <summary>What a line carries when nothing is traded, driven by phase shifters.</summary>
    public double CirculatingMw(int line) => circulatingMw[line];

    /// <summary>A line's flow per MW at each point. Computed when first asked for; do not change it.</summary>
    public double[] Row(int line) => LazyInitializer.EnsureInitialized(ref rows[line], () =>
        {
            (int from, int to, double b, _) = branches[line];
            double[] response = new double[study.Buses.Length];
            (response[from], response[to]) = (b, -b);
            SolveAngles(response);
            double[] row = OverPoints(bus => -response[bus]);
            if (!study.Lines[line].IsAc)
                row[pointBus.Length + Array.IndexOf(Links, line)] = 1;
            return row;
        });

    public void Flows(ReadOnlySpan<double> points, Span<double> flows)
    {
        Span<double> angles =
            shiftInjections.Length <= 4096
                ? stackalloc double[shiftInjections.Length]
                : new double[shiftInjections.Length];
        shiftInjections.CopyTo(angles);
        for (int point = 0; point < pointBus.Length; point++)
            angles[pointBus[point]] -= points[point];
        for (int link = 0; link < Links.Length; link++)
        {
            angles[branches[Links[link]].From] -= points[pointBus.Length + link];
            angles[branches[Links[link]].To] += points[pointBus.Length + link];
        }
        SolveAngles(angles);
        for (int line = 0; line < branches.Length; line++)
            flows[line] =
                (branches[line].Susceptance * (angles[branches[line].From] - angles[branches[line].To]))
                - branches[line].ShiftMw;
        for (int link = 0; link < Links.Length; link++)
            flows[Links[link]] = points[pointBus.Length + link];
    }

    private static double Susceptance(IndexedLine line) =>
        line.TiesAngles(line.ExistingMw) ? 1 / line.Source.ReactancePu : 0;

    private void SolveAngles(Span<double> injections)
    {
        for (int bus = 0; bus < injections.Length; bus++)
            injections[bus] = isReference[bus] ? 0 : injections[bus];
        susceptance.Solve(injections);
    }

    /// <summary>Turns an effect per MW withdrawn at each bus into an effect per MW at each point.</summary>
    private double[] OverPoints(Func<int, double> effect) =>
        [.. pointBus.Select(effect), .. Links.Select(link => effect(branches[link].From) - effect(branches[link].To))];
}
