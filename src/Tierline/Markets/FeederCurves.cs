using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>
/// The curves that feeders bid when local markets clear first. Each is refined only at the prices that occur, and
/// serves every plan. Threads may work on different cases at once.
/// </summary>
internal sealed class FeederCurves(IndexedStudy study, LocalClearing local, Tolerances tolerances)
{
    /// <summary>
    /// A curve's finest tolerance, as a share of the typical price times its range. Near solver noise.
    /// </summary>
    public const double FinestTolerance = 1e-7;

    /// <summary>This many times the value of lost load drives a feeder to an end of its range.</summary>
    private const double EndPriceFactor = 100;

    private readonly FeederCurve[]?[] curves = new FeederCurve[study.Blocks.Length][];

    /// <summary>By feeder, as they stand.</summary>
    /// <exception cref="InfeasibleStudyException">A local market cannot meet its limits.</exception>
    public CurvePoint[][] Of(Block block, CancellationToken cancellation) =>
        Array.ConvertAll(curves[block.Index] ??= Start(block, cancellation), curve => curve.Points);

    /// <summary>
    /// By how much the true welfare of a case can exceed that of a clearing at these prices, which are by block and
    /// feeder. It is in the case's money.
    /// </summary>
    public double Error(OperatingCase operatingCase, double[][] prices) =>
        Places(operatingCase, prices).Sum(place => place.Weight * place.Curve.Error(place.Price));

    /// <summary>
    /// Asks each feeder whose error at its price may pass its tolerance, which is <paramref name="allowedError"/> per
    /// hour or the finest. True if a curve changed, so that the market must clear again.
    /// </summary>
    public bool Refine(
        OperatingCase operatingCase,
        double[][] prices,
        double allowedError,
        CancellationToken cancellation
    )
    {
        Place[] doubtful =
        [
            .. Places(operatingCase, prices)
                .Where(place =>
                    place.Curve.Error(place.Price) > Tolerance(place.Curve, allowedError)
                    && !place.Curve.Knows(place.Price)
                ),
        ];
        return Ask(doubtful, curve => Tolerance(curve, allowedError), cancellation);
    }

    /// <summary>The most that <see cref="Error"/> is once the curves need no refining.</summary>
    public double Tolerance(OperatingCase operatingCase, double allowedError)
    {
        double OfBlock(Block block) =>
            curves[block.Index]!
                .Zip(study.Feeders, (curve, feeder) => feeder.Source.Count * Tolerance(curve, allowedError))
                .Sum();
        return operatingCase.Blocks.Zip(operatingCase.Shares, (block, share) => share * OfBlock(block)).Sum();
    }

    private double Tolerance(FeederCurve curve, double allowedError) =>
        Math.Max(allowedError, FinestTolerance * tolerances.TypicalPrice * Math.Max(curve.RangeMw, 1));

    private IEnumerable<Place> Places(OperatingCase operatingCase, double[][] prices) =>
        operatingCase.Blocks.SelectMany(
            (block, position) =>
                curves[block.Index]!.Select(
                    (curve, f) =>
                        new Place(curve, block, f, prices[position][f])
                        {
                            Weight = operatingCase.Shares[position] * study.Feeders[f].Source.Count,
                        }
                )
        );

    private FeederCurve[] Start(Block block, CancellationToken cancellation)
    {
        FeederCurve[] fresh = Array.ConvertAll(study.Feeders, _ => new FeederCurve());
        double endPrice = EndPriceFactor * study.Source.ValueOfLostLoad;
        double[] prices = [tolerances.TypicalPrice, endPrice, -endPrice];
        Place[] places = [.. fresh.SelectMany((curve, f) => prices.Select(price => new Place(curve, block, f, price)))];
        Ask(places, _ => 0, cancellation);
        return fresh;
    }

    private bool Ask(Place[] places, Func<FeederCurve, double> tolerance, CancellationToken cancellation)
    {
        (LocalMarket Market, double Price)[] questions = Array.ConvertAll(places, place =>
            (new LocalMarket(study, place.Feeder, place.Block), place.Price)
        );
        bool hasChanged = false;
        foreach ((int i, LocalResponse response) in local.Respond(questions, cancellation).Index())
        {
            var point = new CurvePoint(response.ImportMw, response.Value - FixedDemandValue(questions[i].Market));
            hasChanged |= places[i].Curve.Add(places[i].Price, point, tolerance(places[i].Curve));
        }
        return hasChanged;
    }

    private static double FixedDemandValue(LocalMarket market) =>
        market.Bids.Where((_, k) => market.Bidders[k].IsFixed).Sum(bid => bid.Price * bid.MaxMw);

    private sealed record Place(FeederCurve Curve, Block Block, int Feeder, double Price)
    {
        /// <summary>Turns its money per hour into the case's.</summary>
        public double Weight { get; init; }
    }
}
