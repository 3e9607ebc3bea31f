using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// The big-M of each new circuit: the most that the angles at its ends could drive through it while it is unbuilt,
/// under any plan.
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
    private readonly Islands islands;
    private readonly ILookup<int, (int To, double Span)> existing;
    private readonly ILookup<int, (int From, int To, double Span)> crossings;
    private readonly Dictionary<int, double[]> distances = [];
    private readonly double largestFlowMw;
    private int effortLeft;

    private OpenCircuitBounds(IndexedStudy study)
    {
        this.study = study;
        largestFlowMw = LargestFlow();
        islands = new Islands(study.Buses.Length);
        IndexedLine[] built = [.. study.Lines.Where(line => line.TiesAngles(line.ExistingMw))];
        foreach (IndexedLine line in built)
            islands.Join(line.From, line.To);
        existing = built.SelectMany(BothWays).ToLookup(arc => arc.From, arc => (arc.To, arc.Span));
        crossings = study
            .Lines.Where(line => line.IsNewCircuit && islands.Of(line.From) != islands.Of(line.To))
            .SelectMany(BothWays)
            .GroupBy(arc => (arc.From, arc.To))
            .Select(corridor => corridor.MaxBy(arc => arc.Span))
            .ToLookup(arc => islands.Of(arc.From));
    }

    /// <summary>By candidate; zero for those that are not new circuits.</summary>
    /// <exception cref="InvalidInputException">No bound can be proved.</exception>
    public static double[] SlackMw(IndexedStudy study)
    {
        if (!study.Lines.Any(line => line.IsNewCircuit))
            return new double[study.Candidates.Length];
        var bounds = new OpenCircuitBounds(study);
        return Array.ConvertAll(study.Candidates, candidate =>
            study.Lines[candidate.Line] is { IsNewCircuit: true } line ? bounds.SlackMw(line) : 0
        );
    }

    private double SlackMw(IndexedLine line)
    {
        double limit = 2 * (study.Source.MaxAngleRad ?? double.PositiveInfinity);
        // Under an angle limit an island is not free to shift, so only the limit itself bounds a crossing.
        double span =
            islands.Of(line.From) == islands.Of(line.To) ? Math.Min(limit, Distances(line.From)[line.To])
            : double.IsFinite(limit) ? limit
            : LongestPath(line);
        double slack = (span + Math.Abs(line.ShiftRad)) * study.Source.BaseMva / Math.Abs(line.Source.ReactancePu);
        return double.IsFinite(slack)
            ? slack
            : throw new InvalidInputException(
                "lines",
                $"nothing limits the angle across the new line {Wording.Quote(line.Source.Name)}, because the grid has unlimited lines together with negative reactances or unlimited DC links. "
                    + "Give a capacity_mw to the lines that join its ends, or set max_angle_rad."
            );
    }

    private (int From, int To, double Span)[] BothWays(IndexedLine line)
    {
        double rating = Math.Min(
            largestFlowMw,
            line.ExistingMw + (line.Candidate < 0 ? 0 : study.Candidates[line.Candidate].Sizes[^1])
        );
        double span = (rating * Math.Abs(line.Source.ReactancePu) / study.Source.BaseMva) + Math.Abs(line.ShiftRad);
        return [(line.From, line.To, span), (line.To, line.From, span)];
    }

    /// <summary>
    /// With positive reactances no flow circles, so no line carries more than all sources, links and phase shifters
    /// together inject.
    /// </summary>
    private double LargestFlow()
    {
        if (study.Lines.Any(line => line.IsAc && line.Source.ReactancePu < 0))
            return double.PositiveInfinity;
        double generation = study.Blocks.Max(block =>
            study.Bidders.Where(bidder => bidder.Side < 0).Sum(bidder => study.WholesaleBid(bidder, block).MaxMw)
        );
        double[] largest = Array.ConvertAll(study.Candidates, candidate => candidate.Sizes[^1]);
        return generation
            + study.Lines.Sum(line =>
                line.IsAc
                    ? 2 * Math.Abs(line.ShiftRad) * study.Source.BaseMva / line.Source.ReactancePu
                    : line.Rating(largest)
            );
    }

    private double[] Distances(int source)
    {
        if (distances.TryGetValue(source, out double[]? known))
            return known;
        double[] distance = distances[source] = new double[study.Buses.Length];
        Array.Fill(distance, double.PositiveInfinity);
        var queue = new PriorityQueue<int, double>([(source, 0)]);
        while (queue.TryDequeue(out int bus, out double reached))
        {
            if (reached >= distance[bus])
                continue;
            distance[bus] = reached;
            foreach ((int to, double span) in existing[bus])
                queue.Enqueue(to, reached + span);
        }
        return distance;
    }

    private double LongestPath(IndexedLine line)
    {
        effortLeft = SearchEffort;
        double longest = LongestPath(line.From, line.To, [islands.Of(line.From)]);
        // Each island is left at most once, so its widest crossing and its widest stretch bound its part of any path.
        return effortLeft >= 0
            ? longest
            : crossings.Sum(arcs =>
                arcs.Max(arc => arc.Span) + arcs.Max(a => arcs.Max(b => Distances(a.From)[b.From]))
            );
    }

    private double LongestPath(int entry, int goal, HashSet<int> visited)
    {
        if (islands.Of(entry) == islands.Of(goal))
            return Distances(entry)[goal];
        double longest = double.NegativeInfinity;
        foreach ((int from, int to, double span) in crossings[islands.Of(entry)])
        {
            if (effortLeft-- < 0 || !visited.Add(islands.Of(to)))
                continue;
            double rest = LongestPath(to, goal, visited);
            if (rest >= 0)
                longest = Math.Max(longest, Distances(entry)[from] + span + rest);
            visited.Remove(islands.Of(to));
        }
        return longest;
    }
}
