using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Tierline.Solvers.Separable;

/// <summary>Dense kernels with one fixed order of summation, so that results do not depend on the processor.</summary>
internal static class DenseVector
{
    /// <summary>The nearest length at or above this one that the kernels take without a remainder.</summary>
    public static int Padded(int length) => (length + Lanes.Count - 1) & -Lanes.Count;

    /// <summary>y += factor x, over the length of y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        ref double target = ref MemoryMarshal.GetReference(y);
        ref double source = ref MemoryMarshal.GetReference(x[..y.Length]);
        Lanes wideFactor = Vector256.Create(factor);
        nuint length = (nuint)y.Length;
        nuint i = 0;
        for (; i + (nuint)Lanes.Count <= length; i += (nuint)Lanes.Count)
            (Vector256.LoadUnsafe(ref target, i) + (wideFactor * Vector256.LoadUnsafe(ref source, i))).StoreUnsafe(
                ref target,
                i
            );
        for (; i < length; i++)
            Unsafe.Add(ref target, i) += factor * Unsafe.Add(ref source, i);
    }

    /// <summary>The same for a padded length, which also adds to some sums what that does to y's squares.</summary>
    public static void AddScaledWithSquares(Span<double> y, double factor, ReadOnlySpan<double> x, Span<double> squares)
    {
        Span<Lanes> wideY = MemoryMarshal.Cast<double, Lanes>(y);
        ReadOnlySpan<Lanes> wideX = MemoryMarshal.Cast<double, Lanes>(x)[..wideY.Length];
        Span<Lanes> wideSquares = MemoryMarshal.Cast<double, Lanes>(squares)[..wideY.Length];
        for (int i = 0; i < wideY.Length; i++)
        {
            Lanes before = wideY[i];
            Lanes change = factor * wideX[i];
            Lanes after = before + change;
            wideY[i] = after;
            wideSquares[i] += change * (before + after);
        }
    }

    /// <summary>x *= factor, for a padded length.</summary>
    public static void Scale(Span<double> x, double factor)
    {
        foreach (ref Lanes entries in MemoryMarshal.Cast<double, Lanes>(x))
            entries *= factor;
    }

    public static double SumOfSizes(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Lanes> wide = MemoryMarshal.Cast<double, Lanes>(x);
        Lanes sums = Lanes.Zero;
        foreach (Lanes entries in wide)
            sums += Vector256.Abs(entries);
        double sum = Total(sums);
        foreach (double entry in x[(wide.Length * Lanes.Count)..])
            sum += Math.Abs(entry);
        return sum;
    }

    /// <summary>The largest size of an entry, or NaN if one is.</summary>
    public static double Largest(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double entry in x)
        {
            if (Math.Abs(entry) > largest || double.IsNaN(entry))
                largest = Math.Abs(entry);
        }
        return largest;
    }

    /// <summary>The lowest entry, or infinity if there is none. No entry may be NaN.</summary>
    public static double Smallest(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Lanes> wide = MemoryMarshal.Cast<double, Lanes>(x);
        Lanes lowest = wide.Length % 2 == 1 ? wide[^1] : Vector256.Create(double.PositiveInfinity);
        for (int i = 1; i < wide.Length; i += 2)
            lowest = Vector256.MinNative(lowest, Vector256.MinNative(wide[i - 1], wide[i]));
        double smallest = Least(lowest);
        foreach (double entry in x[(wide.Length * Lanes.Count)..])
            smallest = double.MinNative(smallest, entry);
        return smallest;
    }

    /// <summary>The <see cref="Smallest"/> of y + factor x, over the length of y.</summary>
    public static double SmallestAfter(ReadOnlySpan<double> y, double factor, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Lanes> wideY = MemoryMarshal.Cast<double, Lanes>(y);
        ReadOnlySpan<Lanes> wideX = MemoryMarshal.Cast<double, Lanes>(x)[..wideY.Length];
        Lanes lowest = Vector256.Create(double.PositiveInfinity);
        for (int i = 0; i < wideY.Length; i++)
            lowest = Vector256.MinNative(lowest, wideY[i] + (factor * wideX[i]));
        double smallest = Least(lowest);
        for (int i = wideY.Length * Lanes.Count; i < y.Length; i++)
            smallest = double.MinNative(smallest, y[i] + (factor * x[i]));
        return smallest;
    }

    /// <summary>The dot product, over the length of a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double left = ref MemoryMarshal.GetReference(a);
        ref double right = ref MemoryMarshal.GetReference(b[..a.Length]);
        nuint width = (nuint)Lanes.Count;
        nuint length = (nuint)a.Length;
        nuint i = 0;
        Lanes even = Lanes.Zero;
        Lanes odd = Lanes.Zero;
        for (; i + (2 * width) <= length; i += 2 * width)
        {
            even += Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i);
            odd += Vector256.LoadUnsafe(ref left, i + width) * Vector256.LoadUnsafe(ref right, i + width);
        }
        if (i + width <= length)
        {
            even += Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i);
            i += width;
        }
        double sum = Total(even + odd);
        for (; i < length; i++)
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Lanes lanes)
    {
        Vector128<double> halves = lanes.GetLower() + lanes.GetUpper();
        return halves[0] + halves[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(Lanes lanes)
    {
        Vector128<double> halves = Vector128.MinNative(lanes.GetLower(), lanes.GetUpper());
        return double.MinNative(halves[0], halves[1]);
    }
}
