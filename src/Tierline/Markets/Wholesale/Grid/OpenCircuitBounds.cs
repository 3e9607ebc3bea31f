using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>
/// The big-M of each new circuit in one year: the most that the angles at its ends could drive through it while it is
/// unbuilt, under any plan.
/// </summary>
/// <remarks>
/// A line within its rating spans at most rating x reactance + phase shift, so ends joined by existing lines are at
/// most their shortest path apart. Other ends are joined, under any plan, by a path that enters each existing island
/// once and crosses between islands on new circuits: built ones, or unbuilt ones across which the free angle of an
/// island can be chosen to leave no difference. The longest such path bounds them.
/// </remarks>
internal sealed class OpenCircuitBounds
{
    /// <summary>Steps of the longest-path search, after which a looser bound is used.</summary>
    private const int SearchEffort = 200_000;

    private readonly IndexedStudy study;
    private readonly int year;
    private readonly bool isAfterOutage;
    private readonly double[] largestAddedMw;
    private readonly double largestFlowMw;
    private readonly Islands islands;
    private readonly ILookup<int, Arc> existingFromBus;
    private readonly ILookup<int, Arc> crossingsFromIsland;
    private readonly Dictionary<int, double[]> distances = [];
    private readonly Dictionary<(int From, int To), double> longestPaths = [];
    private int effortLeft;

    private OpenCircuitBounds(IndexedStudy study, int year, int? lostLine)
    {
        this.study = study;
        this.year = year;
        isAfterOutage = lostLine is not null;
        largestAddedMw = Array.ConvertAll(study.Candidates, candidate => candidate.Sizes[^1]);
        largestFlowMw = LargestFlow();

        IndexedLine[] present = [.. study.Lines.Where((line, l) => l != lostLine && line.IsPresent(year))];
        IndexedLine[] existing = Array.FindAll(present, line => line.TiesAngles(line.ExistingMw));
        islands = new Islands(study.Buses.Length);
        foreach (IndexedLine line in existing)
            islands.Join(line.From, line.To);
        existingFromBus = existing.SelectMany(BothWays).ToLookup(arc => arc.From);
        crossingsFromIsland = present
            .Where(line => line.IsNewCircuit && islands.Of(line.From) != islands.Of(line.To))
            .SelectMany(BothWays)
            .GroupBy(arc => (arc.From, arc.To))
            .Select(corridor => corridor.MaxBy(arc => arc.Span))
            .ToLookup(arc => islands.Of(arc.From));
    }

    /// <summary>
    /// By candidate: zero for those that are not new circuits, and infinite where no bound can be proved. With a lost
    /// line, it holds for the grid after that outage.
    /// </summary>
    public static double[] SlackMw(IndexedStudy study, int year, int? lostLine = null)
    {
        double[] slack = new double[study.Candidates.Length];
        OpenCircuitBounds? bounds = null;
        foreach ((int l, IndexedLine line) in study.Lines.Index())
        {
            if (line is not { IsNewCircuit: true, Candidate: { } c } || !line.IsPresent(year) || l == lostLine)
                continue;
            bounds ??= new OpenCircuitBounds(study, year, lostLine);
            slack[c] = bounds.SlackMw(line);
        }
        return slack;
    }

    /// <summary>The same, for a method that cannot do without.</summary>
    /// <exception cref="InvalidInputException">No bound can be proved.</exception>
    public static double[] FiniteSlackMw(IndexedStudy study, int year, int? lostLine = null)
    {
        double[] slack = SlackMw(study, year, lostLine);
        int unbounded = Array.FindIndex(slack, mw => !double.IsFinite(mw));
        if (unbounded < 0)
            return slack;
        throw new InvalidInputException(
            "lines",
            $"nothing limits the angle across the new line {Wording.Quote(study.Candidates[unbounded].Name)}, because "
                + "lines without a rating join its ends. Give those a capacity_mw, or use --method search."
        );
    }

    private double SlackMw(IndexedLine line)
    {
        double limit = isAfterOutage
            ? double.PositiveInfinity
            : 2 * (study.Source.MaxAngleRad ?? double.PositiveInfinity);
        double span;
        if (islands.Of(line.From) == islands.Of(line.To))
            span = Math.Min(limit, Distances(line.From)[line.To]);
        else
            span = double.IsFinite(limit) ? limit : LongestPath(line); // Under a limit, an island is not free to shift.
        return (span + Math.Abs(line.ShiftRad)) * study.Source.BaseMva / Math.Abs(line.Source.ReactancePu);
    }

    private Arc[] BothWays(IndexedLine line)
    {
        double flowMw = Math.Min(
            largestFlowMw,
            HighestRatingMw(line) * (isAfterOutage ? Math.Max(1, line.EmergencyFactor) : 1)
        );
        double span = (flowMw * Math.Abs(line.Source.ReactancePu) / study.Source.BaseMva) + Math.Abs(line.ShiftRad);
        return [new(line.From, line.To, span), new(line.To, line.From, span)];
    }

    private double HighestRatingMw(IndexedLine line) =>
        study.BlocksOf(year).Max(block => study.RatingMw(line, block, line.Rating(largestAddedMw)));

    /// <summary>
    /// With positive reactances no flow circles, so no line carries more than all sources, links and phase shifters
    /// together inject.
    /// </summary>
    private double LargestFlow()
    {
        if (study.IsLocalFirst || study.Lines.Any(line => line.IsAc && line.Source.ReactancePu < 0))
            return double.PositiveInfinity;

        double MostOutput(IndexedBidder generator, Block block)
        {
            double addedMw = generator.Candidate is { } c
                ? largestAddedMw[c] * study.Availability(generator, block)
                : 0;
            return (generator.Count * study.WholesaleBid(generator, block).MaxMw) + addedMw;
        }

        double MostDriven(IndexedLine line) =>
            line.IsAc
                ? 2 * Math.Abs(line.ShiftRad) * study.Source.BaseMva / line.Source.ReactancePu
                : HighestRatingMw(line);

        IndexedBidder[] generators = Array.FindAll(study.Bidders, bidder => bidder.Side < 0);
        double generation = study
            .BlocksOf(year)
            .Max(block => generators.Sum(generator => MostOutput(generator, block)));
        return generation + study.Stores.Sum(store => store.PowerMw(largestAddedMw)) + study.Lines.Sum(MostDriven);
    }

    private double[] Distances(int source)
    {
        if (distances.TryGetValue(source, out double[]? known))
            return known;
        double[] distance = new double[study.Buses.Length];
        Array.Fill(distance, double.PositiveInfinity);
        var queue = new PriorityQueue<int, double>([(source, 0)]);
        while (queue.TryDequeue(out int bus, out double reached))
        {
            if (reached >= distance[bus])
                continue;
            distance[bus] = reached;
            foreach (Arc arc in existingFromBus[bus])
                queue.Enqueue(arc.To, reached + arc.Span);
        }
        distances[source] = distance;
        return distance;
    }

    private double LongestPath(IndexedLine line)
    {
        if (longestPaths.TryGetValue((line.From, line.To), out double known))
            return known;
        effortLeft = SearchEffort;
        double longest = LongestPath(line.From, line.To, [islands.Of(line.From)]);
        if (effortLeft < 0)
            longest = crossingsFromIsland.Sum(WidestPassage);
        longestPaths[(line.From, line.To)] = longest;
        return longest;
    }

    /// <summary>
    /// A path leaves an island at most once, so its widest stretch and crossing bound its part of any.
    /// </summary>
    private double WidestPassage(IEnumerable<Arc> crossings) =>
        crossings.Max(arc => arc.Span) + crossings.Max(a => crossings.Max(b => Distances(a.From)[b.From]));

    private double LongestPath(int entry, int goal, HashSet<int> visited)
    {
        if (islands.Of(entry) == islands.Of(goal))
            return Distances(entry)[goal];
        double longest = double.NegativeInfinity;
        foreach (Arc arc in crossingsFromIsland[islands.Of(entry)])
        {
            if (effortLeft-- < 0 || !visited.Add(islands.Of(arc.To)))
                continue;
            double rest = LongestPath(arc.To, goal, visited);
            if (rest >= 0)
                longest = Math.Max(longest, Distances(entry)[arc.From] + arc.Span + rest);
            visited.Remove(islands.Of(arc.To));
        }
        return longest;
    }

    /// <summary>One direction of a line, and the largest angle across it in radians.</summary>
    private readonly record struct Arc(int From, int To, double Span);
}
