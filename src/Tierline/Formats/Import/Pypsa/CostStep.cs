using Tierline.Studies;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>A range of an asset's output, or of its size, with one price.</summary>
internal sealed record CostStep(double From, double To, Series Price)
{
    /// <summary>
    /// The steps of a piecewise cost, of which there is at least one. As in PyPSA, the value at a breakpoint prices the
    /// stretch that leads up to it.
    /// </summary>
    /// <exception cref="InvalidInputException">It does not rise from 0.</exception>
    public static List<CostStep> Along(PiecewiseCurve curve, Asset asset)
    {
        (double X, double Y)[] points = [.. curve.X.Zip(curve.Y).Where(point => !double.IsNaN(point.First))];
        List<CostStep> steps =
        [
            .. points
                .Zip(points.Skip(1), (from, to) => new CostStep(from.X, to.X, to.Y))
                .Where(step => step.To != step.From),
        ];
        if (
            steps is [{ From: 0 }, ..]
            && steps.TrueForAll(step => step.To > step.From && double.IsFinite(step.To + step.Price.Max))
        )
            return steps;
        throw new InvalidInputException(
            curve.Source,
            "expected two or more breakpoints that rise from 0, each with a finite cost.",
            column: Wording.Printable(asset.Name)
        );
    }
}
