namespace Tierline.Solvers.Separable;

/// <summary>
/// A corner of a curve, and the slopes of the segment that starts there (ignored at the last corner).
/// </summary>
internal readonly record struct Corner(double At, double Gain, double GainSlope, double Loss, double LossSlope);

/// <summary>
/// For each variable, a concave gain and a convex loss, both piecewise linear between the same finite corners.
/// Corners are numbered through all the curves, and segment k runs from corner k to corner k + 1. Immutable.
/// </summary>
internal sealed class ConcaveCurves
{
    public ConcaveCurves(IReadOnlyList<IReadOnlyList<Corner>> curves)
    {
        Start = new int[curves.Count + 1];
        for (int j = 0; j < curves.Count; j++)
            Start[j + 1] = Start[j] + curves[j].Count;
        Corners = [.. curves.SelectMany(curve => curve)];
    }

    /// <summary>Each curve's first corner, and last the number of corners.</summary>
    public int[] Start { get; }

    public Corner[] Corners { get; }

    public int Count => Start.Length - 1;
}
