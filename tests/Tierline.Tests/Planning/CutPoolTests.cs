using Tierline.Planning.Search.Years;
using Tierline.Planning.Valuation;
using Tierline.Solvers.Separable;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Planning;

public sealed class CutPoolTests
{
    private const int Dimensions = 5;
    private const int Capacity = 37;

    private readonly PortableRandom random = new(1);

    [Fact]
    public void AnswersAsItsCutsDoOneByOneWhileTheyAreReplaced()
    {
        var pool = new CutPool(Capacity, Dimensions);
        Floors?[] allFloors = [null, new Floors([0.3]), new Floors([-0.2])];
        for (int round = 0; round < 10 * Capacity; round++)
        {
            pool.Add(RandomCut());
            pool.Use(pool.Cuts[random.Below(pool.Cuts.Count)]);
            // The premises stay for a few rounds, so that cuts are also added under ones that the pool has seen.
            var settled = new BitSet(1, _ => round / 3 % 2 == 0);
            Floors? floors = allFloors[round / 5 % allFloors.Length];
            double[] point = RandomPoint();
            double LowestAt(double[] at) => Math.Min(1, pool.Cuts.Min(cut => cut.Height(at, settled, floors)));

            Cut? lowest = pool.Lowest(point, settled, floors, height: 1);
            Near.Equal(LowestAt(point), lowest?.Height(point, settled, floors) ?? 1, 1e-12);
            Assert.Null(pool.Lowest(point, settled, floors, LowestAt(point) - 1e-9));

            var move = new Move(random.Below(Dimensions), random.Normal());
            double[] moved = [.. point];
            moved[move.Coordinate] += move.Step;
            Near.Equal([LowestAt(point) - LowestAt(moved)], pool.Falls(point, settled, floors, 1, [move]), 1e-12);
        }
        Assert.InRange(pool.Cuts.Count, Capacity / 2, Capacity);
    }

    private double[] RandomPoint() =>
        [.. Enumerable.Range(0, Dimensions).Select(_ => random.Below(3) == 0 ? 0 : random.Normal())];

    private Cut RandomCut() =>
        new(random.Normal(), new RowCoefficients(RandomPoint()))
        {
            PerFloor = random.Below(2) == 0 ? new RowCoefficients([random.Uniform()]) : null,
            Needs = random.Below(2) == 0 ? new BitSet(1, _ => true) : null,
        };
}
