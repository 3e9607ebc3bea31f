using Tierline.Solvers.Modelling;

namespace Tierline.Solvers.Sparse;

/// <summary>The LDL factors of one sparse symmetric matrix. Immutable and thread-safe.</summary>
internal sealed class SymmetricFactors
{
    /// <summary>A pivot that has shrunk by this factor has lost too many digits to go on without pivoting.</summary>
    private const double SmallestPivotShare = 1e-8;

    private readonly EliminationPlan plan;
    private readonly double[] values;

    private SymmetricFactors(EliminationPlan plan, double[] values) => (this.plan, this.values) = (plan, values);

    /// <summary>Factors the sum of the entries, each given for one triangle. Null if a pivot is unsafe.</summary>
    public static SymmetricFactors? TryFactor(int size, IReadOnlyList<Entry> entries)
    {
        var plan = new EliminationPlan(size, entries.Select(entry => (entry.Row, entry.Column)));
        double[] values = new double[plan.SlotCount],
            magnitude = new double[size];
        foreach (Entry entry in entries)
        {
            values[plan.Slot(entry.Row, entry.Column)] += entry.Value;
            magnitude[entry.Row] = Math.Max(magnitude[entry.Row], Math.Abs(entry.Value));
        }

        for (int step = 0, update = 0; step < size; step++)
        {
            int node = plan.Order[step];
            double pivot = values[plan.Slot(node, node)];
            if (!(Math.Abs(pivot) > SmallestPivotShare * magnitude[node]))
                return null;
            for (int i = plan.Start[step]; i < plan.Start[step + 1]; i++)
            {
                double entry = values[i];
                values[i] /= pivot;
                for (int j = plan.Start[step]; j <= i; j++)
                    values[plan.Target[update++]] -= entry * values[j];
            }
        }
        return new SymmetricFactors(plan, values);
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> x)
    {
        int[] order = plan.Order;
        int[] start = plan.Start;
        int[] node = plan.Node;
        for (int step = 0; step < order.Length; step++)
        {
            double value = x[order[step]];
            if (value == 0)
                continue;
            for (int i = start[step]; i < start[step + 1]; i++)
                x[node[i]] -= values[i] * value;
        }
        for (int step = order.Length - 1; step >= 0; step--)
        {
            double value = x[order[step]] / values[node.Length + order[step]];
            for (int i = start[step]; i < start[step + 1]; i++)
                value -= values[i] * x[node[i]];
            x[order[step]] = value;
        }
    }

    /// <summary>The same for one right-hand side in each lane.</summary>
    public void Solve(Span<Lanes> x)
    {
        int[] order = plan.Order;
        int[] start = plan.Start;
        int[] node = plan.Node;
        for (int step = 0; step < order.Length; step++)
        {
            Lanes value = x[order[step]];
            if (value == Lanes.Zero)
                continue;
            for (int i = start[step]; i < start[step + 1]; i++)
                x[node[i]] -= values[i] * value;
        }
        for (int step = order.Length - 1; step >= 0; step--)
        {
            Lanes value = x[order[step]] / values[node.Length + order[step]];
            for (int i = start[step]; i < start[step + 1]; i++)
                value -= values[i] * x[node[i]];
            x[order[step]] = value;
        }
    }
}
