using Tierline.Markets.Wholesale.Grid;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>A limit after an outage, and its rows: one, or one for each direction if columns widen it.</summary>
internal sealed record OutageRows(OutageLimit Limit, int[] Rows);

/// <summary>The limits after outages in one block. A limit gets rows only once it is seen to matter.</summary>
internal sealed class OutagePart(BlockFrame frame, NetworkPart network, OutageFactors factors)
{
    /// <summary>The worst overloads usually cure the rest, so only this many are added at a time.</summary>
    private const int LimitsPerRound = 60;

    private const double OverloadMw = 10 * LinearSolver.Tolerance;

    private readonly List<OutageRows> limits = [];
    private readonly HashSet<OutagePair> pairs = [];

    public IReadOnlyList<OutageRows> Limits => limits;

    /// <summary>Adds a limit, unless it is there already or does not exist on this topology.</summary>
    public bool Add(OutagePair pair)
    {
        if (!factors.Has(pair) || !pairs.Add(pair))
            return false;
        OutageLimit limit = factors.Limit(pair);
        Term[] flows = Array.ConvertAll(limit.Flows, term => new Term(network.Flows[term.Line], term.Coefficient));
        double fixedMw = 0;
        List<Term> added = [];
        foreach (LineTerm term in limit.Ratings)
        {
            Capacity rating = network.Ratings[term.Line].Times(term.Coefficient);
            fixedMw += frame.Assets.FixedLimit(rating);
            if (frame.Assets.AddedColumn(rating.Candidate) is { } column)
                added.Add(new Term(column, rating.PerAddedMw));
        }

        var label = new Label("after_outage");
        Term[] negated = [.. added.Select(term => term with { Coefficient = -term.Coefficient })];
        int[] rows =
            added.Count == 0
                ? [frame.Program.AddRow(label, -fixedMw, fixedMw, flows)]
                :
                [
                    frame.Program.AddRow(label, -Infinity, fixedMw, [.. flows, .. negated]),
                    frame.Program.AddRow(label, -fixedMw, Infinity, [.. flows, .. added]),
                ];
        limits.Add(new OutageRows(limit, rows));
        return true;
    }

    /// <summary>Adds the limits that a point breaks most. False if it breaks none that is missing.</summary>
    public bool AddBroken(double[] values)
    {
        double[] flows = network.FlowsMw(values);
        double[] ratings = network.RatingsMw();
        List<Overload> overloads = factors.Screen.Worst(flows, ratings, OverloadMw);
        // A limit that is there, and is met only to the solver's tolerance, must not hide a smaller overload.
        if (overloads.Count > 0 && overloads.TrueForAll(overload => pairs.Contains(overload.Pair)))
            overloads = factors.Screen.All(flows, ratings, OverloadMw);
        Overload[] missing = [.. overloads.Where(overload => !pairs.Contains(overload.Pair))];
        foreach (Overload overload in missing.OrderByDescending(overload => overload.ExcessMw).Take(LimitsPerRound))
            Add(overload.Pair);
        return missing.Length > 0;
    }

    /// <summary>Adds every limit on which a point rests, since any of them may carry a price.</summary>
    public void AddTight(double[] values)
    {
        foreach (
            Overload overload in factors.Screen.All(network.FlowsMw(values), network.RatingsMw(), -OptimalFace.OnBound)
        )
            Add(overload.Pair);
    }
}
