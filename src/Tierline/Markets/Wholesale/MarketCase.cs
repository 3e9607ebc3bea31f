using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// A point on a feeder's curve: its welfare per hour at an import, less the value of its fixed demand.
/// </summary>
internal readonly record struct CurvePoint(double ImportMw, double Welfare);

/// <summary>What the wholesale market knows of the local markets in one block. Each array is by feeder.</summary>
/// <param name="Bands">The bands from which imbalance is measured, or null if it does not count.</param>
/// <param name="Curves">Where local markets clear first, the concave curves that they bid, by rising import.</param>
internal readonly record struct FeederTerms(Band[]? Bands = null, CurvePoint[][]? Curves = null);

/// <summary>An operating case with all that its wholesale market needs, but for the plan.</summary>
/// <param name="Study">One future of the study.</param>
/// <param name="Case">The blocks that clear together.</param>
/// <param name="Feeders">By block of the case.</param>
internal sealed record MarketCase(IndexedStudy Study, OperatingCase Case, FeederTerms[] Feeders)
{
    public bool CountsImbalance => Feeders[0].Bands is not null;

    public bool HasCurves => Feeders[0].Curves is not null;

    public override string ToString() => $"the wholesale market of {Study.Describe(Case)}";
}
