namespace Tierline.Planning.Search.Years;

/// <summary>A box with its relaxation.</summary>
/// <param name="Box">The states.</param>
/// <param name="Relaxed">The optimum over the cuts.</param>
/// <param name="Premises">What those could rely on.</param>
/// <param name="Fractions">The splits that cut that optimum off.</param>
internal sealed record Bounded(StateBox Box, RelaxedPoint Relaxed, Premises Premises, List<Fraction> Fractions)
{
    /// <summary>The most that the planner's share of rent adds to a score.</summary>
    public double Rent { get; init; }

    /// <summary>The bound that the box came with.</summary>
    public double EarlierBound { get; init; }

    public double Bound => Math.Min(EarlierBound, Relaxed.Bound + Rent);

    public bool IsState => Fractions.Count == 0;

    /// <summary>A box inside this one, with its bound and floors.</summary>
    public Leaf Part(StateBox inside) =>
        new(inside, Math.Min(Bound, Relaxed.Certificate.Maximum(inside) + Rent)) { Floors = Premises.Floors };

    /// <summary>The box without the choices, to build or not, under which no state scores above a level.</summary>
    public StateBox Above(double score)
    {
        LevelRange[] ranges = [.. Box.Ranges];
        double room = Relaxed.Bound + Rent - score;
        for (int c = 0; c < ranges.Length; c++)
        {
            if (!ranges[c].IsUndecided)
                continue;
            double gain = Relaxed.Certificate.BestGain(c, ranges[c].Above(0));
            if (Math.Abs(gain) > room)
                ranges[c] = gain > 0 ? ranges[c].Above(0) : ranges[c].UpTo(0);
        }
        return new StateBox(ranges);
    }
}
