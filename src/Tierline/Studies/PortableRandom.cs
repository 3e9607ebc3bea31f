namespace Tierline.Studies;

/// <summary>
/// Random numbers that are the same on every platform and runtime: the SplitMix64 generator,
/// and nothing but the arithmetic that IEEE 754 defines exactly, which rules out <see cref="Math.Log(double)"/>.
/// </summary>
internal sealed class PortableRandom(ulong seed)
{
    private ulong state = seed;

    /// <summary>From 0 up to, not including, 1.</summary>
    public double Uniform()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return ((z ^ (z >> 31)) >> 11) / (double)(1UL << 53);
    }

    /// <summary>From 0 up to, not including, the count.</summary>
    public int Below(int count) => (int)(Uniform() * count);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        while (true)
        {
            (double u, double v) = ((2 * Uniform()) - 1, (2 * Uniform()) - 1);
            if ((u * u) + (v * v) is > 0 and < 1 and double s)
                return u * Math.Sqrt(-2 * Log(s) / s);
        }
    }

    /// <summary>
    /// With x = m 2^e and m from 1 to 2, ln m = 2 artanh((m - 1) / (m + 1)), whose series converges fast.
    /// </summary>
    private static double Log(double x)
    {
        int exponent = Math.ILogB(x);
        double m = Math.ScaleB(x, -exponent),
            t = (m - 1) / (m + 1),
            sum = 0;
        for (int k = 39; k > 0; k -= 2)
            sum = (sum * t * t) + (1.0 / k);
        return (2 * t * sum) + (exponent * 0.6931471805599453);
    }
}
