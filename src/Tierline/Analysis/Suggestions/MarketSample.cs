namespace Tierline.Analysis.Suggestions;

/// <summary>One cleared period. The arrays are by bus or by line.</summary>
/// <param name="Weight">The discounted, probable hours that it stands for.</param>
/// <param name="Prices">Per MWh.</param>
/// <param name="AnglesRad">Only their differences within an AC island mean anything.</param>
/// <param name="FlowsMw">Positive from a line's first bus.</param>
/// <param name="CongestionPrices">What a MW more of rating would gain, before or after any outage.</param>
internal sealed record SampledBlock(
    double Weight,
    double[] Prices,
    double[] AnglesRad,
    double[] FlowsMw,
    double[] CongestionPrices
);

/// <summary>Cleared wholesale markets that stand for the whole horizon and all scenarios.</summary>
internal sealed class MarketSample(string[] buses, IReadOnlyList<SampledBlock> blocks)
{
    private readonly double totalWeight = blocks.Sum(block => block.Weight);

    public string[] Buses => buses;

    public double Mean(Func<SampledBlock, double> figure) =>
        blocks.Sum(block => block.Weight * figure(block)) / totalWeight;

    public double CongestionPrice(int line) => Mean(block => Math.Abs(block.CongestionPrices[line]));

    /// <summary>Of the buses' mean absolute prices.</summary>
    public double MedianPrice() =>
        buses.Select((_, bus) => Mean(block => Math.Abs(block.Prices[bus]))).Order().ElementAt(buses.Length / 2);
}
