using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Tierline.Solvers.Separable;

/// <summary>Dense kernels with one fixed order of summation, so that results do not depend on the processor.</summary>
internal static class DenseVector
{
    /// <summary>y += factor x, over the length of y.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        Span<Lanes> wideY = MemoryMarshal.Cast<double, Lanes>(y);
        ReadOnlySpan<Lanes> wideX = MemoryMarshal.Cast<double, Lanes>(x)[..wideY.Length];
        Lanes wideFactor = Vector256.Create(factor);
        for (int i = 0; i < wideY.Length; i++)
            wideY[i] += wideFactor * wideX[i];
        for (int i = wideY.Length * Lanes.Count; i < y.Length; i++)
            y[i] += factor * x[i];
    }

    public static double SumOfSizes(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double entry in x)
            sum += Math.Abs(entry);
        return sum;
    }

    /// <summary>The largest size of an entry, or NaN if one is.</summary>
    public static double Largest(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double entry in x)
            largest = Math.Max(largest, Math.Abs(entry));
        return largest;
    }

    /// <summary>The dot product, over the length of a.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Lanes> wideA = MemoryMarshal.Cast<double, Lanes>(a),
            wideB = MemoryMarshal.Cast<double, Lanes>(b)[..wideA.Length];
        Lanes even = Lanes.Zero,
            odd = Lanes.Zero;
        int pairs = wideA.Length / 2 * 2;
        for (int i = 0; i < pairs; i += 2)
        {
            even += wideA[i] * wideB[i];
            odd += wideA[i + 1] * wideB[i + 1];
        }
        even += odd;
        double sum = even[0] + even[1] + even[2] + even[3];
        for (int i = pairs * Lanes.Count; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
