using Tierline.Solvers.Separable;

namespace Tierline.Tests.Solvers;

public sealed class SeparableSolverTests
{
    [Fact]
    public void ASolveEndsAtItsNextPivotOnceItIsCancelled()
    {
        using var stop = new CancellationTokenSource();
        Corner[] Earning(double slope) => [new Corner(0, 0, slope), new Corner(1, slope, slope)];
        var solver = new SeparableSolver([Earning(3), Earning(2)], 1e-9) { Cancellation = stop.Token };
        solver.AddRow(new RowCoefficients([1, 1]), 0, 1.5);
        Near.Equal(4, solver.Solve()?.Gain, 1e-12);

        stop.Cancel();
        solver.SetBounds(0, 0, 0.5);
        Assert.Throws<OperationCanceledException>(() => solver.Solve());
    }
}
