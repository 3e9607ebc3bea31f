using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>
/// Finds the limits that flows would break after an outage, without looking at every pair of lines. For each line it
/// keeps the few outages that matter most, and one bound on all the others. Thread-safe once it is filled.
/// </summary>
internal sealed class OutageScreen
{
    private const int KeptPerLine = 10;

    private readonly OutageFactors factors;
    private readonly IndexedLine[] lines;

    /// <summary>By line, the size of flow against which its loss is ranked.</summary>
    private readonly double[] usualMw;

    /// <summary>For each line in turn, its worst outages, falling in what they usually move onto it.</summary>
    private readonly Neighbour[] neighbours;

    /// <summary>By line, the most that any other outage moves onto it at its usual flow.</summary>
    private readonly double[] othersMw;

    private readonly bool[] isEnforced;

    public OutageScreen(OutageFactors factors, IndexedLine[] lines)
    {
        this.factors = factors;
        this.lines = lines;
        double typical = lines.Select(line => line.ExistingMw).Where(IsRated).DefaultIfEmpty(1).Average();
        usualMw = Array.ConvertAll(lines, line => IsRated(line.ExistingMw) ? line.ExistingMw : typical);
        neighbours = new Neighbour[KeptPerLine * lines.Length];
        othersMw = new double[lines.Length];
        isEnforced = new bool[lines.Length];
        foreach (int lost in factors.Outages)
            isEnforced[lost] = true;
    }

    /// <summary>
    /// Takes in an outage for each lane, which moves onto each line its flow in a transfer times a factor.
    /// </summary>
    public void Note(int[] lost, Vector256<double>[] transferFlows, Vector256<double> magnifications)
    {
        Vector256<double> weights = Vector256<double>.Zero;
        foreach ((int lane, int line) in lost.Index())
            weights = weights.WithElement(lane, usualMw[line]);
        for (int l = 0; l < transferFlows.Length; l++)
        {
            Vector256<double> shares = magnifications * transferFlows[l];
            Vector256<double> movedMw = Vector256.Abs(shares) * weights;
            if (!Vector256.GreaterThanAny(movedMw, Vector256.Create(othersMw[l])))
                continue;
            for (int lane = 0; lane < lost.Length; lane++)
            {
                if (movedMw[lane] > othersMw[l] && l != lost[lane])
                    Keep(l, new Neighbour(lost[lane], shares[lane], movedMw[lane]));
            }
        }
    }

    /// <summary>For each line, its worst overload, if that is above <paramref name="marginMw"/>.</summary>
    public List<Overload> Worst(ReadOnlySpan<double> flows, ReadOnlySpan<double> ratings, double marginMw) =>
        Find(flows, ratings, marginMw, worstOnly: true);

    /// <summary>
    /// Every overload above <paramref name="marginMw"/>, which may be negative to find what is tight.
    /// </summary>
    public List<Overload> All(ReadOnlySpan<double> flows, ReadOnlySpan<double> ratings, double marginMw) =>
        Find(flows, ratings, marginMw, worstOnly: false);

    private static bool IsRated(double capacityMw) => capacityMw > 0 && double.IsFinite(capacityMw);

    /// <summary>The first line from this one on whose loss takes a flow past a size, or the number of lines.</summary>
    private static int FirstAbove(double flow, double[] shares, ReadOnlySpan<double> flows, double mostMw, int from)
    {
        ReadOnlySpan<Vector256<double>> wideShares = MemoryMarshal.Cast<double, Vector256<double>>(shares.AsSpan(from));
        ReadOnlySpan<Vector256<double>> wideFlows = MemoryMarshal.Cast<double, Vector256<double>>(flows[from..]);
        var before = Vector256.Create(flow);
        var most = Vector256.Create(mostMw);
        int passed = 0;
        while (
            passed < wideShares.Length
            && Vector256.LessThanOrEqualAll(Vector256.Abs(before + (wideShares[passed] * wideFlows[passed])), most)
        )
            passed++;
        int lost = from + (passed * Vector256<double>.Count);
        while (lost < shares.Length && Math.Abs(flow + (shares[lost] * flows[lost])) <= mostMw)
            lost++;
        return lost;
    }

    private void Keep(int line, Neighbour outage)
    {
        foreach (ref Neighbour kept in neighbours.AsSpan(line * KeptPerLine, KeptPerLine))
        {
            if (outage.UsuallyMovedMw > kept.UsuallyMovedMw)
                (kept, outage) = (outage, kept);
        }
        othersMw[line] = Math.Max(othersMw[line], outage.UsuallyMovedMw);
    }

    private List<Overload> Find(
        ReadOnlySpan<double> flows,
        ReadOnlySpan<double> ratings,
        double marginMw,
        bool worstOnly
    )
    {
        List<Overload> found = [];
        List<int> circuitsInUse = [];
        for (int position = 0; position < factors.Undecided.Lines.Length; position++)
        {
            if (ratings[factors.Undecided.Lines[position]] > 0)
                circuitsInUse.Add(position);
        }
        var state = new FlowState(flows, ratings, circuitsInUse);

        double loading = 0;
        foreach (int lost in factors.Outages)
        {
            loading = Math.Max(loading, Math.Abs(flows[lost]) / usualMw[lost]);
            if (!factors.Bridges[lost])
                continue;
            var pair = new OutagePair(lost, lost);
            double excess = Excess(state, pair, factor: 0, limitMw: 0);
            if (excess > marginMw)
                found.Add(new Overload(pair, excess));
        }

        double[] susceptances = factors.Topology.Susceptances;
        for (int l = 0; l < lines.Length; l++)
        {
            double limitMw = lines[l].EmergencyFactor * ratings[l];
            if (susceptances[l] != 0 && MayPass(l, flows, loading, limitMw + marginMw))
                Scan(state, l, limitMw, marginMw, worstOnly, found);
        }
        return found;
    }

    private bool MayPass(int line, ReadOnlySpan<double> flows, double loading, double limitMw)
    {
        ReadOnlySpan<Neighbour> kept = neighbours.AsSpan(line * KeptPerLine, KeptPerLine);
        double roomMw = limitMw - Math.Abs(flows[line]);
        if (loading * kept[0].UsuallyMovedMw <= roomMw)
            return false;
        foreach (Neighbour outage in kept)
        {
            if (Math.Abs(flows[line] + (outage.Factor * flows[outage.Lost])) > limitMw)
                return true;
        }
        return loading * othersMw[line] > roomMw;
    }

    private void Scan(FlowState state, int line, double limitMw, double marginMw, bool worstOnly, List<Overload> found)
    {
        double[] shares = factors.FactorsOf(line);
        double flow = state.Flows[line];
        Overload? worst = null;
        bool hasUnaffected = false;
        int Next(ReadOnlySpan<double> flows, int from) => FirstAbove(flow, shares, flows, limitMw + marginMw, from);
        for (int lost = Next(state.Flows, 0); lost < shares.Length; lost = Next(state.Flows, lost + 1))
        {
            if (lost == line || !isEnforced[lost])
                continue;
            // The outages that do not touch this line all give it the same limit.
            if (shares[lost] == 0 && hasUnaffected)
                continue;
            hasUnaffected |= shares[lost] == 0;
            var pair = new OutagePair(lost, line);
            double excess = Excess(state, pair, shares[lost], limitMw);
            if (!worstOnly && excess > marginMw)
                found.Add(new Overload(pair, excess));
            else if (excess > (worst?.ExcessMw ?? marginMw))
                worst = new Overload(pair, excess);
        }
        if (worst is { } overload)
            found.Add(overload);
    }

    /// <summary>That of <see cref="OutageFactors.Limit"/>, without building it.</summary>
    private double Excess(FlowState state, OutagePair pair, double factor, double limitMw)
    {
        double flowMw = state.Flows[pair.Limiting] + (factor * state.Flows[pair.Lost]);
        foreach (int position in state.CircuitsInUse)
        {
            int circuit = factors.Undecided.Lines[position];
            Allowance allowance = factors.Undecided.AllowanceOf(position, pair, factor);
            flowMw += allowance.PerFlow * state.Flows[circuit];
            limitMw += allowance.PerRating * state.Ratings[circuit];
        }
        return Math.Abs(flowMw) - limitMw;
    }

    private readonly record struct Neighbour(int Lost, double Factor, double UsuallyMovedMw);

    private readonly ref struct FlowState(
        ReadOnlySpan<double> flows,
        ReadOnlySpan<double> ratings,
        List<int> circuitsInUse
    )
    {
        public ReadOnlySpan<double> Flows { get; } = flows;

        public ReadOnlySpan<double> Ratings { get; } = ratings;

        /// <summary>Positions among the undecided circuits.</summary>
        public List<int> CircuitsInUse { get; } = circuitsInUse;
    }
}
