namespace Tierline.Studies;

/// <summary>
/// The largest input that is accepted. Each is above what real studies need, and low enough that a typing slip is
/// refused at once.
/// </summary>
internal static class Limits
{
    public const int FileBytes = 256 << 20;
    public const int UnzippedWorkbookBytes = 256 << 20;
    public const int SettingsBytes = 1 << 20;
    public const int SettingsNesting = 8;
    public const int SettingsAliases = 100;
    public const int Rows = 2_000_000;
    public const int Columns = 16_384;
    public const int Cells = 30_000_000;
    public const int Years = 200;
    public const int Periods = 50_000;
    public const int YearsTimesPeriods = 1_000_000;
    public const int SizesPerCandidate = 10_000;
    public const int Scenarios = 1000;
    public const int SweepPoints = 100_000;

    /// <summary>
    /// MW or MVAr, after scale and growth. Beyond it, double precision cannot resolve the solvers' tolerance.
    /// </summary>
    public const double Power = 1e9;

    /// <summary>Per MWh, which leaves room for currencies with very small units.</summary>
    public const double Price = 1e12;

    public const double Cost = 1e18;

    /// <summary>
    /// Per unit. It lets through the closed switches that grid files write as lines of almost no reactance.
    /// </summary>
    public const double SmallestReactance = 1e-10;

    /// <summary>A factor, an impedance, a voltage or a number of hours.</summary>
    public const double Other = 1e9;
}
