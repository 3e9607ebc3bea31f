namespace Tierline.Tests.Support;

internal static class Near
{
    /// <summary>Asserts closeness, naming what was compared.</summary>
    public static void Equal(double expected, double? actual, double tolerance, string what = "The value") =>
        Assert.True(
            actual is { } value && Math.Abs(value - expected) <= tolerance,
            $"{what} is {actual}; expected {expected} within {tolerance}."
        );

    public static void Equal(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
