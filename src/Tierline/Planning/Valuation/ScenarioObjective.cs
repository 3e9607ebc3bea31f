namespace Tierline.Planning.Valuation;

/// <summary>How one future enters a <see cref="ScenarioObjective"/>.</summary>
/// <param name="Reference">The value from which its benefit is measured.</param>
/// <param name="Weight">The weight that its benefit always has.</param>
/// <param name="TailWeight">The further weight, per unit of its part in the tail.</param>
/// <param name="MostInTail">The largest part of the tail that it can be.</param>
internal readonly record struct FutureTerm(
    double Reference,
    double Weight,
    double TailWeight = 0,
    double MostInTail = 0
);

/// <summary>
/// Weighs a plan's values in the futures into one figure to maximise. Every objective has one form: fixed weights, plus
/// the weights of a tail that an adversary fills with the worst futures. So any tail gives an upper bound that is a
/// weighted sum, and a higher value in any future never lowers the objective.
/// </summary>
internal sealed class ScenarioObjective(FutureTerm[] terms)
{
    public IReadOnlyList<FutureTerm> Terms => terms;

    public bool IsLinear => Array.TrueForAll(terms, term => term.TailWeight == 0);

    /// <summary>A tail to start from, in which each future has the same share of its largest part.</summary>
    public double[] EvenTail => Fit(new double[terms.Length]);

    public static ScenarioObjective Expected(IEnumerable<double> probabilities) =>
        new([.. probabilities.Select(probability => new FutureTerm(0, probability))]);

    public static ScenarioObjective Cvar(
        double[] probabilities,
        double[] ofNothing,
        double riskWeight,
        double tailShare
    ) =>
        new([
            .. probabilities.Zip(ofNothing, (p, nothing) =>
                new FutureTerm(nothing, (1 - riskWeight) * p, riskWeight, p / tailShare)
            ),
        ]);

    /// <summary>Minus the largest regret, each times a factor.</summary>
    public static ScenarioObjective Regret(IEnumerable<double> factors, double[] ofOwnBest) =>
        new([.. factors.Zip(ofOwnBest, (factor, best) => new FutureTerm(best, 0, factor, 1))]);

    public double Of(IReadOnlyList<double> values)
    {
        double[] weights = Weights(WorstTail(values));
        return terms.Select((term, f) => weights[f] * (values[f] - term.Reference)).Sum();
    }

    /// <summary>Each future's weight under a tail.</summary>
    public double[] Weights(double[] tail) => [.. terms.Select((term, f) => term.Weight + (term.TailWeight * tail[f]))];

    /// <summary>What to add to the weighted sum of values for a bound on the objective.</summary>
    public double Offset(double[] weights) => -terms.Select((term, f) => weights[f] * term.Reference).Sum();

    /// <summary>The nearby tail that is allowed: within each future's largest part, and adding up to 1.</summary>
    public double[] Fit(double[] tail)
    {
        double[] clamped = [.. tail.Select((part, f) => Math.Clamp(part, 0, terms[f].MostInTail))];
        double sum = clamped.Sum();
        if (IsLinear || sum >= 1)
            return Array.ConvertAll(clamped, part => part / Math.Max(1, sum));
        double room = terms.Sum(term => term.MostInTail) - sum;
        return [.. clamped.Select((part, f) => part + ((1 - sum) * (terms[f].MostInTail - part) / room))];
    }

    private double[] WorstTail(IReadOnlyList<double> values)
    {
        double[] tail = new double[terms.Length];
        double left = 1;
        foreach (
            int f in Enumerable
                .Range(0, terms.Length)
                .OrderBy(f => terms[f].TailWeight * (values[f] - terms[f].Reference))
        )
        {
            tail[f] = Math.Min(left, terms[f].MostInTail);
            left -= tail[f];
        }
        return tail;
    }
}
