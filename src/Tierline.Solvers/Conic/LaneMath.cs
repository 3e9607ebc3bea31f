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

    /// <summary>
    /// The dot product of entries from <paramref name="from"/> up to, not including, <paramref name="to"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Dot(Lanes* a, Lanes* b, nint from, nint to)
    {
        Lanes sum = Lanes.Zero;
        for (nint i = from; i < to; i++)
            sum += a[i] * b[i];
        return sum;
    }

    public static Lanes MaxAbs(Lanes* a, nint count)
    {
        Lanes most = Lanes.Zero;
        for (nint i = 0; i < count; i++)
            most = Max(most, Abs(a[i]));
        return most;
    }

    public static void Clear(Lanes* a, int count) => new Span<Lanes>(a, count).Clear();

    public static void Copy(Lanes* from, Lanes* to, int count) =>
        new Span<Lanes>(from, count).CopyTo(new Span<Lanes>(to, count));

    /// <summary>y += factor x.</summary>
    public static void AddScaled(Lanes* y, Lanes factor, Lanes* x, nint count)
    {
        for (nint i = 0; i < count; i++)
            y[i] += factor * x[i];
    }
}
