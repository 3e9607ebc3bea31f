using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>A limit after an outage that binds at some time. Sums are means over the scenarios.</summary>
/// <param name="Pair">The lost and the limiting line.</param>
/// <param name="FirstYear">From 1.</param>
/// <param name="Hours">Over the whole horizon.</param>
/// <param name="HighestPrice">Per MW and hour.</param>
/// <param name="ValuePerMw">The present value of one MW more of the limit.</param>
internal sealed record BindingTotal(
    OutagePair Pair,
    int FirstYear,
    double Hours,
    double HighestPrice,
    double ValuePerMw
);

/// <summary>Adds up the outages that bind, and those that are skipped, in a study with security.</summary>
internal sealed class OutageTally
{
    private readonly Dictionary<OutagePair, BindingTotal> binding = [];
    private readonly Dictionary<int, double> strandedMw = [];

    /// <summary>The costliest first.</summary>
    public IEnumerable<BindingTotal> Binding => binding.Values.OrderByDescending(total => total.ValuePerMw);

    /// <summary>Each line whose loss is left out, with the most that it carries, the largest first.</summary>
    public IEnumerable<KeyValuePair<int, double>> Skipped => strandedMw.OrderByDescending(line => line.Value);

    public void Add(BlockOutcome outcome)
    {
        IndexedStudy future = outcome.Study;
        int year = outcome.Block.Year;
        double hours = future.Probability * future.Hours(outcome.Block) * future.Timeline.YearsOf(year).Count();
        double weight = future.Probability * future.Weight(outcome.Block);
        foreach (BindingOutage outage in outcome.Wholesale.BindingOutages)
        {
            double price = Math.Abs(outage.Price);
            BindingTotal known = binding.GetValueOrDefault(outage.Pair) ?? new BindingTotal(outage.Pair, year, 0, 0, 0);
            binding[outage.Pair] = known with
            {
                FirstYear = Math.Min(known.FirstYear, year),
                Hours = known.Hours + hours,
                HighestPrice = Math.Max(known.HighestPrice, price),
                ValuePerMw = known.ValuePerMw + (weight * price),
            };
        }
        foreach (int line in outcome.Wholesale.SkippedOutages)
            strandedMw[line] = Math.Max(strandedMw.GetValueOrDefault(line), Math.Abs(outcome.Wholesale.FlowsMw[line]));
    }
}
