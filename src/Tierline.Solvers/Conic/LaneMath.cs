using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Tierline.Solvers.Conic;

/// <summary>Arithmetic on vectors whose four lanes belong to four problems. No operation mixes lanes.</summary>
internal static unsafe class LaneMath
{
    public const int Width = 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes All(double value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Max(Lanes a, Lanes b) => Vector256.MaxNative(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Min(Lanes a, Lanes b) => Vector256.MinNative(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Abs(Lanes a) => Vector256.Abs(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Sqrt(Lanes a) => Vector256.Sqrt(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Above(Lanes a, Lanes b) => Vector256.GreaterThan(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Select(Lanes mask, Lanes yes, Lanes no) => Vector256.ConditionalSelect(mask, yes, no);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Lanes mask) => mask.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(Lanes* vector, int index, int lane) => ref ((double*)(vector + index))[lane];

    /// <summary>a x b + c, rounded once where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MultiplyAdd(Lanes a, Lanes b, Lanes c) => Vector256.MultiplyAddEstimate(a, b, c);

    /// <summary>Adds a x b in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Lanes* sum, Lanes a, Lanes b) => *sum = MultiplyAdd(a, b, *sum);

    /// <summary>Subtracts a x b in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(Lanes* sum, Lanes a, Lanes b) => *sum = MultiplyAdd(-a, b, *sum);

    /// <summary>
    /// The dot product of a few entries, from <paramref name="from"/> up to, not including, <paramref name="to"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Dot(Lanes* a, Lanes* b, nint from, nint to)
    {
        Lanes sum = Lanes.Zero;
        for (nint i = from; i < to; i++)
            sum = MultiplyAdd(a[i], b[i], sum);
        return sum;
    }

    /// <summary>The dot product of whole vectors, in four sums that need not wait for each other.</summary>
    public static Lanes Dot(Lanes* a, Lanes* b, nint count)
    {
        Lanes first = Lanes.Zero;
        Lanes second = Lanes.Zero;
        Lanes third = Lanes.Zero;
        Lanes fourth = Lanes.Zero;
        nint rest = count % 4;
        for (Lanes* end = a + count - rest; a < end; a += 4, b += 4)
        {
            first = MultiplyAdd(a[0], b[0], first);
            second = MultiplyAdd(a[1], b[1], second);
            third = MultiplyAdd(a[2], b[2], third);
            fourth = MultiplyAdd(a[3], b[3], fourth);
        }
        return first + second + third + fourth + Dot(a, b, 0, rest);
    }

    public static Lanes MaxAbs(Lanes* a, nint count)
    {
        Lanes most = Lanes.Zero;
        for (Lanes* end = a + count; a < end; a++)
            most = Max(most, Abs(*a));
        return most;
    }

    public static void Clear(Lanes* a, int count) => new Span<Lanes>(a, count).Clear();

    public static void Copy(Lanes* from, Lanes* to, int count) =>
        new Span<Lanes>(from, count).CopyTo(new Span<Lanes>(to, count));

    /// <summary>y += factor x.</summary>
    public static void AddScaled(Lanes* y, Lanes factor, Lanes* x, nint count)
    {
        for (Lanes* end = y + count; y < end; y++, x++)
            Add(y, factor, *x);
    }

    /// <summary>y = factor x.</summary>
    public static void SetScaled(Lanes* y, Lanes factor, Lanes* x, nint count)
    {
        for (Lanes* end = y + count; y < end; y++, x++)
            *y = factor * *x;
    }

    /// <summary>y *= x, entry by entry.</summary>
    public static void Multiply(Lanes* y, Lanes* x, nint count)
    {
        for (Lanes* end = y + count; y < end; y++, x++)
            *y *= *x;
    }

    /// <summary>y = x in the lanes of the mask.</summary>
    public static void Blend(Lanes* y, Lanes mask, Lanes* x, nint count)
    {
        for (Lanes* end = y + count; y < end; y++, x++)
            *y = Select(mask, *x, *y);
    }
}
