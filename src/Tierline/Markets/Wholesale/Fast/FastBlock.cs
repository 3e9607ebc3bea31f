using Tierline.Markets.Wholesale.Grid;
using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>A limit that a point breaks, and how badly against others.</summary>
internal readonly record struct Breach(RowKey Key, double ExcessMw, double Rank);

/// <summary>One block of the fast form: finds the limits that its variables break, and makes their rows.</summary>
internal sealed class FastBlock
{
    private const double OverloadMw = 10 * SeparableSolver.PrimalTolerance;

    private readonly IndexedStudy study;
    private readonly ShiftFactors factors;
    private readonly Block block;
    private readonly int position;
    private readonly int[] candidateLines;
    private readonly int[] rangedLines;
    private readonly double[] flows;
    private readonly double[] mismatches;
    private readonly double[] ratings;

    /// <summary>The variables for which the flows were last computed.</summary>
    private readonly double[] flowsOf;
    private double networkScale = double.NaN;

    public FastBlock(MarketCase market, ShiftFactors factors, int position)
    {
        this.factors = factors;
        this.position = position;
        study = market.Study;
        block = market.Case.Blocks[position];
        int[] Lines(Func<IndexedLine, int, bool> isWanted) =>
            [.. Enumerable.Range(0, study.Lines.Length).Where(l => isWanted(study.Lines[l], l))];
        candidateLines = Lines((line, _) => line.Candidate is not null);
        rangedLines = Lines((line, l) => factors.TiedLines[l] && NeedsRange(line));
        flows = new double[study.Lines.Length];
        ratings = new double[study.Lines.Length];
        mismatches = new double[factors.Points.Links.Length];
        flowsOf = new double[factors.VariableCount];
    }

    public int FirstVariable => position * factors.VariableCount;

    /// <summary>The bounds of a line's flow.</summary>
    public MovingLimit LimitOf(int l)
    {
        IndexedLine line = study.Lines[l];
        return MovingLimit.Of(Rating(l)) with
        {
            Range = line.IsPresent(block.Year) ? line.Range : FlowRange.Any,
            IsNetwork = true,
        };
    }

    public void MoveTo(AssetState state)
    {
        if (state.NetworkScale != networkScale)
        {
            networkScale = state.NetworkScale;
            Array.Fill(flowsOf, double.NaN);
            for (int l = 0; l < ratings.Length; l++)
                ratings[l] = networkScale * Rating(l).Existing;
        }
        foreach (int l in candidateLines)
            ratings[l] = networkScale * Rating(l).At(state.AddedMw);
    }

    /// <summary>Adds what the variables break.</summary>
    public void FindBreaches(ReadOnlySpan<double> allVariables, AssetState state, List<Breach> found)
    {
        ReadOnlySpan<double> variables = allVariables.Slice(FirstVariable, factors.VariableCount);
        if (!AreKnown(variables))
        {
            factors.Flows(variables, networkScale, flows, mismatches);
            variables.CopyTo(flowsOf);
        }
        FindOverloads(found);
        FindMismatches(state, found);
        FindOverusedStores(variables, state, found);
        foreach (Overload overload in state.Outages?.Screen.Worst(flows, ratings, OverloadMw) ?? [])
        {
            var key = new RowKey(RowKind.Outage, position, overload.Pair.Limiting, overload.Pair.Lost);
            found.Add(BreachOf(key, overload.ExcessMw, ratings[overload.Pair.Limiting]));
        }
    }

    public MarketRow RowOf(RowKey key, AssetState state) =>
        key.Kind switch
        {
            RowKind.Rating => NetworkRow(key, factors.Flow(key.Subject), LimitOf(key.Subject)),
            RowKind.VoltageLaw => NetworkRow(key, factors.Mismatch(key.Subject), VoltageLaw(key.Subject)),
            RowKind.Outage => OutageRow(key, state.Outages!.Limit(key.Pair)),
            _ => StorePowerRow(key),
        };

    private static Breach BreachOf(RowKey key, double excessMw, double limitMw) =>
        new(key, excessMw, excessMw / (limitMw + excessMw));

    /// <summary>Whether its angle limits could bind before its rating does.</summary>
    private bool NeedsRange(IndexedLine line)
    {
        double mostMw = line.Candidate is null ? study.RatingMw(line, block, line.ExistingMw) : double.PositiveInfinity;
        return line.Range.LeastMw > -mostMw || line.Range.MostMw < mostMw;
    }

    private bool AreKnown(ReadOnlySpan<double> variables) => variables.SequenceEqual(flowsOf);

    private Capacity Rating(int l) => Capacity.Of(study, study.Lines[l], block);

    private void FindOverloads(List<Breach> found)
    {
        for (int l = 0; l < flows.Length; l++)
        {
            double excessMw = Math.Abs(flows[l]) - ratings[l];
            if (!(excessMw <= OverloadMw))
                found.Add(BreachOf(new RowKey(RowKind.Rating, position, l), excessMw, ratings[l]));
        }
        foreach (int l in rangedLines)
        {
            FlowRange range = study.Lines[l].Range;
            double excessMw = Math.Max(
                flows[l] - (networkScale * range.MostMw),
                (networkScale * range.LeastMw) - flows[l]
            );
            if (excessMw > OverloadMw)
                found.Add(BreachOf(new RowKey(RowKind.Rating, position, l), excessMw, Math.Abs(flows[l])));
        }
    }

    private void FindMismatches(AssetState state, List<Breach> found)
    {
        for (int link = 0; link < mismatches.Length; link++)
        {
            int l = factors.Points.Links[link];
            IndexedLine line = study.Lines[l];
            if (!line.IsAc || line.Candidate is not { } c || state.Built[c] == 0 || !line.IsPresent(block.Year))
                continue;
            double slackMw = state.Built[c] == 1 ? 0 : state.OpenSlackMw![c] * (1 - state.Built[c]);
            double excessMw = Math.Abs(mismatches[link]) - slackMw;
            if (excessMw > OverloadMw)
                found.Add(BreachOf(new RowKey(RowKind.VoltageLaw, position, l), excessMw, slackMw));
        }
    }

    private void FindOverusedStores(ReadOnlySpan<double> variables, AssetState state, List<Breach> found)
    {
        for (int s = 0; s < study.Stores.Length; s++)
        {
            double powerMw = study.Stores[s].PowerMw(state.AddedMw);
            double excessMw = variables[factors.Points.Charge(s)] + variables[factors.Points.Discharge(s)] - powerMw;
            if (excessMw > OverloadMw)
                found.Add(BreachOf(new RowKey(RowKind.StorePower, position, s), excessMw, powerMw));
        }
    }

    private MovingLimit VoltageLaw(int circuit) => new(0, []) { Switch = study.Lines[circuit].Candidate };

    private MarketRow NetworkRow(RowKey key, FlowRow flow, MovingLimit limit) =>
        new(
            key,
            new RowCoefficients(flow.PerPoint, FirstVariable),
            limit with
            {
                Centre = -flow.CirculatingMw,
                IsNetwork = true,
            }
        );

    private MarketRow OutageRow(RowKey key, OutageLimit limit)
    {
        double[] perPoint = new double[factors.VariableCount];
        double circulatingMw = 0;
        foreach (LineTerm term in limit.Flows)
        {
            FlowRow flow = factors.Flow(term.Line);
            DenseVector.AddScaled(perPoint, term.Coefficient, flow.PerPoint);
            circulatingMw += term.Coefficient * flow.CirculatingMw;
        }
        Capacity[] capacities = Array.ConvertAll(limit.Ratings, term => Rating(term.Line).Times(term.Coefficient));
        return NetworkRow(key, new FlowRow(perPoint, circulatingMw), MovingLimit.Of(capacities));
    }

    private MarketRow StorePowerRow(RowKey key)
    {
        var coefficients = new RowCoefficients([1, 1], FirstVariable + factors.Points.Charge(key.Subject));
        return new MarketRow(
            key,
            coefficients,
            MovingLimit.Of(Capacity.Of(study, study.Stores[key.Subject], block.Year))
        );
    }
}
