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
/// After the loss of k, line l carries f(l) + LODF(l, k) f(k), plus what the changes of flow on undecided circuits
/// drive through it. Each of those ends within its own emergency rating, so a limit takes their flows out and is
/// widened by the most that they could put back. A line's factors are kept only once it comes near a limit.
/// </remarks>
internal sealed class OutageFactors
{
    /// <summary>A smaller factor is rounding error.</summary>
    public const double NegligibleFactor = 1e-11;

    private readonly IndexedLine[] lines;
    private readonly double[] ownShares;
    private readonly double[]?[] factorsOfLine;
    private readonly double[]?[] effectsOfCircuit;

    public OutageFactors(IndexedStudy study, OutageGrid grid)
    {
        var topology = new Topology(study, grid.Tied);
        lines = study.Lines;
        Key = grid;
        Topology = topology;
        UndecidedCircuits = [.. Enumerable.Range(0, lines.Length).Where(l => grid.Undecided[l])];
        Bridges = topology.FindBridges();
        int[] canFail =
        [
            .. Enumerable.Range(0, lines.Length).Where(l => topology.TiedLines[l] && lines[l].Source.Contingency),
        ];
        bool skipsSplitting = study.Source.SplittingOutages == SplittingOutages.Skip || !study.IsSecure;
        Skipped = Array.FindAll(canFail, l => skipsSplitting && Bridges[l]);
        Outages = [.. canFail.Except(Skipped)];
        factorsOfLine = new double[lines.Length][];
        effectsOfCircuit = new double[UndecidedCircuits.Length][];

        ownShares = new double[lines.Length];
        Screen = new OutageScreen(this, lines);
        foreach (int lost in Outages.Where(l => !Bridges[l]))
        {
            double[] flows = FlowsOfTransfer(lost);
            ownShares[lost] = flows[lost];
            CheckDetermined(lost);
            Screen.Note(lost, flows, 1 / (1 - ownShares[lost]));
        }
    }

    /// <summary>Equal for any two that give the same limits.</summary>
    public OutageGrid Key { get; }

    public Topology Topology { get; }

    /// <summary>Lines that are there in the year, and could be built, but are not in the topology.</summary>
    public int[] UndecidedCircuits { get; }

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
        foreach ((int position, int circuit) in UndecidedCircuits.Index())
        {
            double effect = Effect(position, pair, factor);
            if (Math.Abs(effect) <= NegligibleFactor)
                continue;
            flows.Add(new LineTerm(circuit, -effect));
            ratings.Add(new LineTerm(circuit, Math.Abs(effect) * lines[circuit].EmergencyFactor));
        }
        return new OutageLimit(pair, [.. flows], [.. ratings]);
    }

    /// <summary>The flow on a pair's limiting line, after the loss, per MW on one of the undecided circuits.</summary>
    public double Effect(int position, OutagePair pair, double factor)
    {
        double[] transfer = Volatile.Read(ref effectsOfCircuit[position]) ?? FindEffects(position);
        return -(transfer[pair.Limiting] + (factor * transfer[pair.Lost]));
    }

    private double[] FindEffects(int position) =>
        LazyInitializer.EnsureInitialized(ref effectsOfCircuit[position], () =>
            FlowsOfTransfer(UndecidedCircuits[position])
        );

    private double[] FlowsOfTransfer(int line)
    {
        double[] angles = Topology.Transfer(line);
        double[] flows = new double[lines.Length];
        for (int l = 0; l < flows.Length; l++)
            flows[l] = Topology.Susceptances[l] * (angles[lines[l].From] - angles[lines[l].To]);
        return flows;
    }

    /// <summary>
    /// By symmetry, one transfer across the limiting line gives its share of a transfer across any other.
    /// </summary>
    private double[] FindFactors(int limiting)
    {
        double[] angles = Topology.Transfer(limiting);
        double[] factors = new double[lines.Length];
        foreach (int lost in Outages.Where(lost => lost != limiting && !Bridges[lost]))
        {
            double share = Topology.Susceptances[limiting] * (angles[lines[lost].From] - angles[lines[lost].To]);
            double factor = share / (1 - ownShares[lost]);
            factors[lost] = Math.Abs(factor) > NegligibleFactor ? factor : 0;
        }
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
