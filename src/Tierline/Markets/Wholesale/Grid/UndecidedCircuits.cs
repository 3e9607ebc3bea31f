using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>What one undecided circuit does to a limit after an outage, whether or not it is built.</summary>
/// <param name="PerFlow">Its flow before the outage enters the limit's flow with this factor.</param>
/// <param name="PerRating">And its rating widens the limit with this one.</param>
internal readonly record struct Allowance(double PerFlow, double PerRating);

/// <summary>
/// The new circuits that may still be added to a topology, and how far they can relieve it. Thread-safe.
/// </summary>
/// <remarks>
/// After an outage, the change of flow on each built circuit drives some flow through the limiting line. That change
/// has two bounds. The circuit ends within its emergency rating, which is tight beside the lost line. And it takes
/// only a share of the lost flow, which is tiny far from it.
/// </remarks>
internal sealed class UndecidedCircuits
{
    /// <summary>The second bound is used where it is below this share of the first.</summary>
    private const double FarShare = 0.25;

    /// <summary>More circuits than this are so entangled that the second bound would not repay its cost.</summary>
    private const int MostForShares = 64;

    private const int Sweeps = 8;

    private readonly IndexedStudy study;
    private readonly Topology topology;
    private readonly bool hasShares;
    private readonly double[]?[] anglesOfCircuit;
    private readonly double[]?[] changesOfOutage;

    public UndecidedCircuits(IndexedStudy study, Topology topology, BitSet undecided)
    {
        this.study = study;
        this.topology = topology;
        Lines = [.. Enumerable.Range(0, study.Lines.Length).Where(l => undecided[l])];
        anglesOfCircuit = new double[Lines.Length][];
        changesOfOutage = new double[study.Lines.Length][];
        bool StaysInIsland(int l) => topology.IslandOf[study.Lines[l].From] == topology.IslandOf[study.Lines[l].To];
        hasShares =
            Lines.Length <= MostForShares
            && Array.TrueForAll(Lines, StaysInIsland)
            && !Array.Exists(study.Lines, line => line.IsAc && line.Source.ReactancePu < 0);
    }

    /// <summary>Lines that are there in the year, and could be built, but are not in the topology.</summary>
    public int[] Lines { get; }

    /// <summary>That of the circuit at a position, where the limiting line takes this share of the lost flow.</summary>
    public Allowance AllowanceOf(int position, OutagePair pair, double factor)
    {
        double effect = -(FlowOfTransfer(position, pair.Limiting) + (factor * FlowOfTransfer(position, pair.Lost)));
        if (Math.Abs(effect) <= OutageFactors.NegligibleFactor)
            return default;
        double emergency = study.Lines[Lines[position]].EmergencyFactor;
        double change = hasShares && !pair.IsSplitting ? ChangesAfter(pair.Lost)[position] : double.PositiveInfinity;
        return change < FarShare * emergency
            ? new Allowance(0, Math.Abs(effect) * change)
            : new Allowance(-effect, Math.Abs(effect) * emergency);
    }

    private double FlowOfTransfer(int position, int line) => topology.Susceptances[line] * Across(line, position);

    /// <summary>The angle across a line when one MW is sent between the ends of the circuit at a position.</summary>
    private double Across(int line, int position)
    {
        double[] angles = Volatile.Read(ref anglesOfCircuit[position]) ?? FindAngles(position);
        return angles[study.Lines[line].From] - angles[study.Lines[line].To];
    }

    private double[] FindAngles(int position) =>
        LazyInitializer.EnsureInitialized(ref anglesOfCircuit[position], () => topology.Transfer(Lines[position]));

    /// <summary>
    /// By position, the most that a built circuit's flow changes after a loss, as a share of its rating.
    /// </summary>
    private double[] ChangesAfter(int lost) => Volatile.Read(ref changesOfOutage[lost]) ?? FindChanges(lost);

    private double[] FindChanges(int lost)
    {
        IndexedLine line = study.Lines[lost];
        double mostLostMw = line.ExistingMw + (line.Candidate is { } own ? study.Candidates[own].Sizes[^1] : 0);
        double ChangeOf(double share, int position)
        {
            IndexedLine circuit = study.Lines[Lines[position]];
            bool isComparable = circuit.RatingProfile == line.RatingProfile && double.IsFinite(mostLostMw);
            double leastMw = study.Candidates[circuit.Candidate!.Value].Sizes[0];
            return isComparable ? share * mostLostMw / leastMw : double.PositiveInfinity;
        }
        return LazyInitializer.EnsureInitialized(ref changesOfOutage[lost], () => [.. SharesOf(lost).Select(ChangeOf)]);
    }

    /// <summary>
    /// By position, the most of a lost line's flow that a circuit can take, whichever others are built. With Z the
    /// impedances between the circuits' ends on the grid without that line, and phi the angles that its flow opens
    /// there, the shares s of those built solve (x + Z) s = phi. None is above 1, and each row then lowers that bound.
    /// </summary>
    private double[] SharesOf(int lost)
    {
        double[] angles = topology.Transfer(lost);
        double OfLoss(int line) => angles[study.Lines[line].From] - angles[study.Lines[line].To];
        double magnification = 1 / (1 - (topology.Susceptances[lost] * OfLoss(lost)));
        double[] opened = Array.ConvertAll(Lines, OfLoss);
        double Impedance(int i, int j) =>
            Across(Lines[i], j) + (topology.Susceptances[lost] * magnification * opened[i] * opened[j]);
        double[][] sizes = [.. Lines.Select((_, i) => Lines.Select((_, j) => Math.Abs(Impedance(i, j))).ToArray())];

        double[] shares = Array.ConvertAll(Lines, _ => 1.0);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int i = 0; i < shares.Length; i++)
            {
                double driving = Math.Abs(magnification * opened[i]);
                for (int j = 0; j < shares.Length; j++)
                    driving += j == i ? 0 : sizes[i][j] * shares[j];
                shares[i] = Math.Min(shares[i], driving / (study.Lines[Lines[i]].Source.ReactancePu + sizes[i][i]));
            }
        }
        return shares;
    }
}
