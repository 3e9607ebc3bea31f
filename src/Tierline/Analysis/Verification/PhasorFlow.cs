using System.Numerics;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// A feeder's AC power flow in complex voltages and currents, which shares no formula with the markets' branch-flow
/// model. Per unit on 1 MVA.
/// </summary>
internal sealed record PhasorFlow(Complex[] Voltages, Complex[] Currents)
{
    private const int MostSweeps = 5000;

    public Complex Import => Voltages[0] * Complex.Conjugate(Currents[0]);

    /// <summary>Null if it does not converge.</summary>
    public static PhasorFlow? Solve(Feeder feeder, RootedTree tree, Complex[] withdrawals)
    {
        Complex[] voltages = [.. withdrawals.Select(_ => (Complex)feeder.RootVoltage)],
            currents = new Complex[voltages.Length];
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            for (int node = 0; node < currents.Length; node++)
                currents[node] = Complex.Conjugate(withdrawals[node] / voltages[node]);
            for (int node = currents.Length - 1; node > 0; node--)
                currents[tree.Parent[node]] += currents[node];
            double change = 0;
            for (int node = 1; node < voltages.Length; node++)
            {
                Complex next =
                    voltages[tree.Parent[node]]
                    - (
                        new Complex(tree.LineTo(node).ResistanceOhm, tree.LineTo(node).ReactanceOhm)
                        / (feeder.BaseKv * feeder.BaseKv)
                        * currents[node]
                    );
                change = Math.Max(change, Complex.Abs(next - voltages[node]));
                voltages[node] = next;
            }
            if (change < 1e-13)
                return new PhasorFlow(voltages, currents);
        }
        return null;
    }

    /// <summary>The larger of the active powers that enter the line to a node at its two ends.</summary>
    public double LoadingMw(RootedTree tree, int node) =>
        Math.Max(
            (Voltages[tree.Parent[node]] * Complex.Conjugate(Currents[node])).Real,
            -(Voltages[node] * Complex.Conjugate(Currents[node])).Real
        );
}
