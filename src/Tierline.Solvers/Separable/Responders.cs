using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Tierline.Solvers.Separable;

/// <summary>
/// The ratio test of one dual step: the variables in the order in which moving prices make them move. One serves all
/// the solvers of a thread.
/// </summary>
internal sealed class Responders
{
    public const double SmallestPivot = 1e-9;

    /// <summary>Steps this short are ties, which the largest pivot should win.</summary>
    private const double TiedStep = 1e-13;

    /// <summary>Divided by a pivot, this ranks a tie before every real step.</summary>
    private const double TieRank = 1e-23;

    [ThreadStatic]
    private static Responders? ofThread;

    private readonly PriorityQueue<int, double> queue = new();
    private readonly List<(int Variable, double Step)> found = [];

    /// <summary>
    /// The step at which some variable could take up the whole excess alone, so none beyond it matters.
    /// </summary>
    private double longestStep;

    public static Responders OfThread => ofThread ??= new Responders();

    /// <summary>The segment along which a resting variable moves if its price falls at this rate.</summary>
    public static int NextSegment(CurveTable curves, int j, double rate) =>
        rate > 0 ? curves.Place[j] : curves.Place[j] - 1;

    /// <summary>Starts a step in which each price falls by its rate per unit.</summary>
    public void Start(CurveTable curves, ReadOnlySpan<double> prices, ReadOnlySpan<double> rates, double excess)
    {
        found.Clear();
        longestStep = double.MaxValue;
        ReadOnlySpan<Lanes> wideRates = MemoryMarshal.Cast<double, Lanes>(rates);
        ReadOnlySpan<Lanes> widePrices = MemoryMarshal.Cast<double, Lanes>(prices);
        ReadOnlySpan<Lanes> above = MemoryMarshal.Cast<double, Lanes>(curves.SlopeAbove);
        ReadOnlySpan<Lanes> below = MemoryMarshal.Cast<double, Lanes>(curves.SlopeBelow);
        Lanes smallest = Vector256.Create(SmallestPivot);
        for (int i = 0; i < wideRates.Length; i++)
        {
            Lanes rate = wideRates[i];
            Lanes slope = Vector256.ConditionalSelect(Vector256.GreaterThan(rate, Lanes.Zero), above[i], below[i]);
            Lanes isNear = Vector256.LessThanOrEqual((widePrices[i] - slope) / rate, Vector256.Create(longestStep));
            Lanes responds = isNear & Vector256.GreaterThan(Vector256.Abs(rate), smallest);
            for (uint lanes = responds.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                int j = (i * Lanes.Count) + BitOperations.TrailingZeroCount(lanes);
                Consider(curves, j, prices[j], rates[j], excess);
            }
        }
        for (int j = wideRates.Length * Lanes.Count; j < rates.Length; j++)
        {
            if (Math.Abs(rates[j]) > SmallestPivot)
                Consider(curves, j, prices[j], rates[j], excess);
        }

        queue.Clear();
        foreach ((int j, double step) in found)
        {
            if (step <= longestStep)
                queue.Enqueue(j, step > TiedStep ? step : TieRank / Math.Abs(rates[j]));
        }
    }

    public bool TryNext(out int variable, out double step) => queue.TryDequeue(out variable, out step);

    /// <summary>Queues a variable again that has passed a segment, if it has another.</summary>
    public void Continue(CurveTable curves, int j, double price, double rate, double stepSoFar)
    {
        double step = StepOf(curves, j, price, rate);
        if (double.IsFinite(step))
            queue.Enqueue(j, Math.Max(stepSoFar, step));
    }

    private static double StepOf(CurveTable curves, int j, double price, double rate) =>
        (price - (rate > 0 ? curves.SlopeAbove[j] : curves.SlopeBelow[j])) / rate;

    private void Consider(CurveTable curves, int j, double price, double rate, double excess)
    {
        double step = StepOf(curves, j, price, rate);
        if (!(step <= longestStep))
            return;
        found.Add((j, step));
        if (Math.Abs(rate) * curves.Length(NextSegment(curves, j, rate)) >= excess)
            longestStep = Math.Max(0, step);
    }
}
