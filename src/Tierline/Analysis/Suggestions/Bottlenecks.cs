using Tierline.Studies;

namespace Tierline.Analysis.Suggestions;

/// <summary>
/// Finds congested lines in rounds. Each round takes the worst, relieves them and clears the market again, which shows
/// the lines that bind behind them: of two in series, only one has a congestion price at a time.
/// </summary>
internal sealed class Bottlenecks(Study study, Routes routes, CandidateMaker maker, MarketSampler sampler)
{
    /// <summary>A relieved line's rating over its own: about that with an uprate and a second circuit.</summary>
    private const double Relief = 2.5;

    /// <summary>Per MWh. A mean congestion price below this is the solver's noise.</summary>
    private const double LeastPrice = 1e-6;

    /// <summary>Parallel circuits bind together if they reach their ratings within this share of one angle.</summary>
    private const double SameAngle = 0.1;

    /// <summary>
    /// A line far less congested than the worst waits a round, since what is behind that may matter more.
    /// </summary>
    private const double LeastShareOfWorst = 0.05;

    private readonly HashSet<string> offered = [.. study.Candidates.Select(candidate => candidate.Asset)];
    private readonly HashSet<int> relieved = [];

    /// <summary>How many more second circuits it may suggest.</summary>
    public required int CircuitsLeft { get; set; }

    /// <summary>The bottlenecks that got none for that reason alone.</summary>
    public int CircuitsForgone { get; private set; }

    public int GuessedCount { get; private set; }

    /// <summary>The congested links for which no cost could be found.</summary>
    public List<string> Unpriced { get; } = [];

    /// <param name="first">The markets of the grid as it is.</param>
    /// <param name="count">The most suggestions.</param>
    public List<Suggestion> Find(MarketSample first, int count)
    {
        List<Suggestion> found = [];
        MarketSample sample = first;
        while (true)
        {
            int[] congested = Congested(sample);
            if (congested.Length == 0)
                return found;

            // Half of what is left is kept for the bottlenecks behind these.
            int quota = found.Count + ((count - found.Count + 1) / 2);
            foreach (int line in congested.Where(line => !relieved.Contains(line)).TakeWhile(_ => found.Count < quota))
            {
                int[] twins = TwinsOf(line);
                relieved.UnionWith(twins);
                bool isNext = twins.Sum(first.CongestionPrice) <= LeastPrice;
                found.AddRange(Remedies(twins, sample).Select(remedy => remedy with { IsNextBottleneck = isNext }));
            }
            if (found.Count >= count)
                return found[..count];
            sample = sampler.Clear([.. study.Lines.Select((line, l) => relieved.Contains(l) ? Relieved(line) : line)]);
        }
    }

    private static Line Relieved(Line line) =>
        line with
        {
            CapacityMw = Math.Min(Limits.Power, line.CapacityMw!.Value * Relief),
        };

    /// <summary>The worst of the lines not yet relieved, by falling congestion rent.</summary>
    private int[] Congested(MarketSample sample)
    {
        double Rent(int line) => sample.CongestionPrice(line) * study.Lines[line].CapacityMw ?? 0;
        int[] lines =
        [
            .. Enumerable
                .Range(0, study.Lines.Length)
                .Where(l => !relieved.Contains(l) && sample.CongestionPrice(l) > LeastPrice && Rent(l) > 0)
                .OrderByDescending(Rent),
        ];
        return [.. lines.TakeWhile(line => Rent(line) >= LeastShareOfWorst * Rent(lines[0]))];
    }

    /// <summary>
    /// A line, and then the parallel circuits that reach their ratings at about the same angle as it does.
    /// </summary>
    private int[] TwinsOf(int position)
    {
        Line line = study.Lines[position];
        double AngleAtRating(Line circuit) => circuit.ReactancePu * circuit.CapacityMw ?? 0;
        bool IsTwin(Line other) =>
            other.Kind == LineKind.Ac
            && (
                (other.FromBus, other.ToBus) == (line.FromBus, line.ToBus)
                || (other.ToBus, other.FromBus) == (line.FromBus, line.ToBus)
            )
            && Math.Abs((AngleAtRating(other) / AngleAtRating(line)) - 1) < SameAngle;
        IEnumerable<int> others = Enumerable
            .Range(0, study.Lines.Length)
            .Where(l => l != position && !relieved.Contains(l));
        return line.Kind == LineKind.Ac ? [position, .. others.Where(l => IsTwin(study.Lines[l]))] : [position];
    }

    /// <summary>
    /// Twins bind together, so one more circuit beside them does what takes an uprate of each. Lines of which the user
    /// has made a candidate already get nothing.
    /// </summary>
    private List<Suggestion> Remedies(int[] twins, MarketSample sample)
    {
        Line[] lines = Array.ConvertAll(twins, l => study.Lines[l]);
        if (lines.Any(line => offered.Contains(line.Name) || offered.Contains(CandidateMaker.SecondName(line))))
            return [];
        if (routes.Of(lines[0]) is not { } route)
        {
            Unpriced.Add(lines[0].Name);
            return [];
        }
        GuessedCount += route.IsGuessed ? 1 : 0;
        double price = twins.Sum(sample.CongestionPrice);
        List<Suggestion> uprates = [.. lines.Select(line => CandidateMaker.Uprate(line, route, price))];
        if (!SecondCircuitCanHelp(twins[0], sample))
            return uprates;
        if (CircuitsLeft == 0)
        {
            CircuitsForgone++;
            return uprates;
        }
        CircuitsLeft--;
        Suggestion circuit = maker.SecondCircuit(lines[0], route, price);
        bool isUprateCheaper = uprates is [Suggestion only] && only.Candidate.FixedCost < circuit.Candidate.FixedCost;
        return isUprateCheaper ? [uprates[0], circuit] : [circuit];
    }

    /// <summary>
    /// A copy of a line earns about what the line does, so it is no use beside one that carries power towards lower
    /// prices. Nor beside one whose outage is skipped as splitting the grid, since each would then have to carry all.
    /// </summary>
    private bool SecondCircuitCanHelp(int position, MarketSample sample)
    {
        Line line = study.Lines[position];
        if (line.Kind == LineKind.Dc)
            return false;
        int from = Array.IndexOf(sample.Buses, line.FromBus);
        int to = Array.IndexOf(sample.Buses, line.ToBus);
        if (sample.Mean(block => block.FlowsMw[position] * (block.Prices[to] - block.Prices[from])) <= 0)
            return false;
        bool wouldLoseExemption =
            study is { Security: SecurityRule.NMinusOne, SplittingOutages: SplittingOutages.Skip }
            && line.Contingency
            && (line.EmergencyFactor ?? study.EmergencyFactor) <= 1
            && IsOnlyPath(position, sample.Buses);
        return !wouldLoseExemption;
    }

    private bool IsOnlyPath(int position, string[] buses)
    {
        var positions = buses.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
        var islands = new Islands(buses.Length);
        foreach (
            Line other in study.Lines.RemoveAt(position).Where(line => line is { Kind: LineKind.Ac, CapacityMw: not 0 })
        )
            islands.Join(positions[other.FromBus], positions[other.ToBus]);
        Line line = study.Lines[position];
        return islands.Join(positions[line.FromBus], positions[line.ToBus]);
    }
}
