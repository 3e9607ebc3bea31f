using Tierline.Solvers.Separable;
using Tierline.Studies;

namespace Tierline.Tests.Solvers;

public sealed class BasisInverseTests
{
    private const int MostRows = 24;

    private readonly PortableRandom random = new(1);
    private readonly BasisInverse inverse = new();

    [Fact]
    public void TheLengthsOfItsRowsStayUpToDate()
    {
        double[] row = new double[MostRows];
        for (int change = 0; change < 200; change++)
        {
            if (inverse.Size < MostRows)
                inverse.Grow(RandomVector(change % 2 == 0 ? 1 : 20));
            int constraint = random.Below(inverse.Size);
            if (change % 3 == 0)
                Remove(constraint);
            else
                Pivot(RandomVector(1), enteringSlack: null);

            for (int position = 0; position < inverse.Size; position++)
            {
                inverse.Row(position, row);
                double expected = row.Take(inverse.Size).Sum(entry => entry * entry);
                bool isSlack = Enumerable.Range(0, inverse.Size).Any(i => inverse.PositionOfSlack(i) == position);
                Near.Equal(1, inverse.SquaredLength(position, isSlack) / expected, 1e-6, $"After change {change}");
            }
        }
    }

    private double[] RandomVector(int oneEntryIn) =>
        [.. Enumerable.Range(0, MostRows).Select(_ => random.Below(oneEntryIn) == 0 ? random.Normal() : 0)];

    private void Remove(int constraint)
    {
        if (inverse.PositionOfSlack(constraint) is null)
            Pivot([.. Enumerable.Range(0, MostRows).Select(i => i == constraint ? -1.0 : 0)], constraint);
        inverse.Shrink(constraint);
    }

    private void Pivot(double[] column, int? enteringSlack)
    {
        double[] transformed = new double[MostRows];
        inverse.Multiply(column, transformed);
        int position = Enumerable.Range(0, inverse.Size).MaxBy(at => Math.Abs(transformed[at]));
        inverse.Replace(position, transformed, enteringSlack);
    }
}
