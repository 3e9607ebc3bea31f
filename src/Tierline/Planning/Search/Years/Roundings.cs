using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// Sizes up the sides of a split by what a point would lose, over the cuts, if that candidate alone moved there. That
/// costs a small part of a probe, and ranks splits nearly as well.
/// </summary>
internal sealed class Roundings(Decisions decisions, YearCuts[] years, double moneyUnit)
{
    /// <summary>In money units. A side that seems to lose nothing may still break a limit.</summary>
    private const double SmallestLoss = 1e-3;

    /// <summary>A box's fractions, with these distances.</summary>
    public List<Fraction> Size(Bounded bounded, StagePrices prices)
    {
        List<Fraction> fractions = bounded.Fractions;
        double[] point = bounded.Relaxed.Point;
        var moves = new Move[2 * fractions.Count];
        double[] losses = new double[moves.Length];
        for (int m = 0; m < moves.Length; m++)
        {
            Split split = fractions[m / 2].Split;
            int c = split.Candidate;
            LevelRange side = split.Side(bounded.Box[c], more: m % 2 == 1);
            double share = Math.Clamp(point[c], decisions.Share(c, side.Lowest), decisions.Share(c, side.Highest));
            moves[m] = new Move(c, share - point[c]);
            double chargeBefore = ChargeHull.Of(decisions, c, bounded.Box[c], prices.Charges[c]).At(point[c]);
            losses[m] = ChargeHull.Of(decisions, c, side, prices.Charges[c]).At(share) - chargeBefore;
        }

        BitSet settled = bounded.Premises.Settled;
        foreach ((int future, YearCuts year) in years.Index())
        {
            Floors? floors = bounded.Premises.FloorsOf(future);
            foreach (CaseGroup group in year.Groups)
            {
                double[] falls = group.Pool.Falls(point, settled, floors, group.Ceiling, moves);
                for (int m = 0; m < moves.Length; m++)
                    losses[m] += prices.Weights[future] * falls[m];
            }
        }

        Fraction Sized(Fraction fraction, int k) =>
            fraction with
            {
                ToLess = Distance(losses[2 * k]),
                ToMore = Distance(losses[(2 * k) + 1]),
            };
        return [.. fractions.Select(Sized)];
    }

    /// <summary>
    /// The other candidates make up for more of a large loss, so it counts to the power of three quarters. Roots are
    /// the same on every processor.
    /// </summary>
    private double Distance(double loss)
    {
        double root = Math.Sqrt(Math.Max(SmallestLoss, loss / moneyUnit));
        return root * Math.Sqrt(root);
    }
}
