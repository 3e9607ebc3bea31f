using System.Runtime.Intrinsics;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>The lines of an AC grid, and the new circuits that may still be added to it.</summary>
internal sealed record OutageGrid(BitSet Tied, BitSet Undecided);

/// <summary>
/// What the loss of each line does to the others, on a topology to which some undecided circuits may still be added.
/// Its limits hold whichever of those are built, and are exact if none is. Thread-safe.
/// </summary>
/// <remarks>
/// After the loss of k, line l carries f(l) + LODF(l, k) f(k), and each undecided circuit has its
/// <see cref="Allowance"/>. A line's factors are kept only once it comes near a limit.
/// </remarks>
internal sealed class OutageFactors
{
    /// <summary>A smaller factor is rounding error.</summary>
    public const double NegligibleFactor = 1e-11;

    private readonly IndexedLine[] lines;
    private readonly (int From, int To)[] ends;

    /// <summary>The outages that split nothing.</summary>
    private readonly int[] meshed;
    private readonly double[] ownShares;
    private readonly double[]?[] factorsOfLine;

    public OutageFactors(IndexedStudy study, OutageGrid grid)
    {
        var topology = new Topology(study, grid.Tied);
        lines = study.Lines;
        ends = Array.ConvertAll(lines, line => (line.From, line.To));
        Key = grid;
        Topology = topology;
        Undecided = new UndecidedCircuits(study, topology, grid.Undecided);
        Bridges = topology.FindBridges();
        int[] canFail =
        [
            .. Enumerable.Range(0, lines.Length).Where(l => topology.TiedLines[l] && lines[l].Source.Contingency),
        ];
        bool skipsSplitting = study.Source.SplittingOutages == SplittingOutages.Skip || !study.IsSecure;
        Skipped = Array.FindAll(canFail, l => skipsSplitting && Bridges[l]);
        Outages = [.. canFail.Except(Skipped)];
        factorsOfLine = new double[lines.Length][];

        ownShares = new double[lines.Length];
        Screen = new OutageScreen(this, lines);
        meshed = Array.FindAll(Outages, l => !Bridges[l]);
        FillScreen();
    }

    /// <summary>Equal for any two that give the same limits.</summary>
    public OutageGrid Key { get; }

    public Topology Topology { get; }

    public UndecidedCircuits Undecided { get; }

    public Bridges Bridges { get; }

    /// <summary>The lines whose loss is enforced.</summary>
    public int[] Outages { get; }

    /// <summary>Those whose loss is left out because it would split an island.</summary>
    public int[] Skipped { get; }

    public OutageScreen Screen { get; }

    /// <summary>Whether a pair from another topology is a limit on this one.</summary>
    public bool Has(OutagePair pair) =>
        Array.BinarySearch(Outages, pair.Lost) >= 0
        && Topology.TiedLines[pair.Limiting]
        && (!pair.IsSplitting || Bridges[pair.Lost]);

    /// <summary>By lost line, the share of its flow that moves onto this line. Do not change it.</summary>
    public double[] FactorsOf(int limiting) =>
        Volatile.Read(ref factorsOfLine[limiting])
        ?? LazyInitializer.EnsureInitialized(ref factorsOfLine[limiting], () => FindFactors(limiting));

    public OutageLimit Limit(OutagePair pair)
    {
        List<LineTerm> flows = [new(pair.Limiting, 1)];
        List<LineTerm> ratings = [];
        double factor = FactorsOf(pair.Limiting)[pair.Lost];
        if (factor != 0)
            flows.Add(new LineTerm(pair.Lost, factor));
        if (!pair.IsSplitting)
            ratings.Add(new LineTerm(pair.Limiting, lines[pair.Limiting].EmergencyFactor));
        foreach ((int position, int circuit) in Undecided.Lines.Index())
        {
            Allowance allowance = Undecided.AllowanceOf(position, pair, factor);
            if (allowance.PerFlow != 0)
                flows.Add(new LineTerm(circuit, allowance.PerFlow));
            if (allowance.PerRating != 0)
                ratings.Add(new LineTerm(circuit, allowance.PerRating));
        }
        return new OutageLimit(pair, [.. flows], [.. ratings]);
    }

    /// <summary>
    /// Sends one MW between the ends of each line that may be lost, as many at once as a vector holds.
    /// </summary>
    private void FillScreen()
    {
        var angles = new Vector256<double>[Topology.IslandOf.Length];
        var flows = new Vector256<double>[lines.Length];
        double[] susceptances = Topology.Susceptances;
        Span<double> magnifications = stackalloc double[Vector256<double>.Count];
        foreach (int[] lost in meshed.Chunk(Vector256<double>.Count))
        {
            Topology.Transfers(lost, angles);
            for (int l = 0; l < flows.Length; l++)
                flows[l] = susceptances[l] * (angles[ends[l].From] - angles[ends[l].To]);
            magnifications.Clear();
            foreach ((int lane, int line) in lost.Index())
            {
                ownShares[line] = flows[line][lane];
                CheckDetermined(line);
                magnifications[lane] = 1 / (1 - ownShares[line]);
            }
            Screen.Note(lost, flows, Vector256.Create<double>(magnifications));
        }
    }

    /// <summary>
    /// By symmetry, one transfer across the limiting line gives its share of a transfer across any other.
    /// </summary>
    private double[] FindFactors(int limiting)
    {
        double[] angles = Topology.Transfer(limiting);
        double[] factors = new double[lines.Length];
        double susceptance = Topology.Susceptances[limiting];
        foreach (int lost in meshed)
        {
            double share = susceptance * (angles[ends[lost].From] - angles[ends[lost].To]);
            double factor = share / (1 - ownShares[lost]);
            factors[lost] = Math.Abs(factor) > NegligibleFactor ? factor : 0;
        }
        factors[limiting] = 0;
        return factors;
    }

    private void CheckDetermined(int lost)
    {
        const double rounding = 1e-13;
        if (Math.Abs(1 - ownShares[lost]) > rounding)
            return;
        throw new InvalidInputException(
            "lines",
            $"the flows after the loss of {Wording.Quote(lines[lost].Source.Name)} cannot be computed, because the "
                + "reactances around it cancel or are vastly larger than its own. Set its contingency to no."
        );
    }
}
