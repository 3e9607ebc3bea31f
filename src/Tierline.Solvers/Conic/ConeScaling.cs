using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// The Nesterov-Todd scaling W of the current slacks s and duals z, for which W z = W⁻¹ s = λ, and all else that
/// depends on the cones. J is diag(1, -1, ..., -1), and the tail of a cone's vector is all but its first entry.
/// </summary>
internal sealed unsafe class ConeScaling(ConicPattern pattern, LaneMemory memory)
{
    private const double RootHalf = 0.70710678118654752;

    /// <summary>A squared length whose reciprocal could overflow the products that it enters.</summary>
    private const double VanishingTail = 1e-100;

    private readonly int[] coneStart = pattern.ConeStart;
    private readonly nint inequalities = pattern.InequalityCount;

    // For an inequality, 1/s and 1/z. For a cone, s and z scaled to unit J-norm.
    private readonly Lanes* sUnit = memory.Allocate(pattern.RowCount);
    private readonly Lanes* zUnit = memory.Allocate(pattern.RowCount);
    private readonly Lanes* w = memory.Allocate(pattern.RowCount);
    private readonly Lanes* lambda = memory.Allocate(pattern.RowCount);
    private readonly Lanes* reflector = memory.Allocate(pattern.RowCount);
    private readonly Lanes* left = memory.Allocate(pattern.RowCount);
    private readonly Lanes* right = memory.Allocate(pattern.RowCount);
    private readonly Lanes* eta = memory.Allocate(pattern.ConeCount);
    private readonly Lanes* sInverseNorm = memory.Allocate(pattern.ConeCount);
    private readonly Lanes* zInverseNorm = memory.Allocate(pattern.ConeCount);

    /// <summary>
    /// W², which is diagonal once each cone is turned by <see cref="RotateAll"/>. Zero for equalities.
    /// </summary>
    public Lanes* Eigenvalues { get; } = memory.Allocate(pattern.RowCount);

    /// <summary>W⁻² for the inequalities.</summary>
    public Lanes* InverseEigenvalues { get; } = memory.Allocate(pattern.InequalityCount);

    /// <summary>The number of complementary pairs.</summary>
    public int Degree => pattern.InequalityCount + pattern.ConeCount;

    /// <summary>Writes the cones' identity element.</summary>
    public void Identity(Lanes* v)
    {
        Clear(v, pattern.RowCount);
        Shift(v, Lanes.One);
    }

    /// <summary>Moves a vector along the identity until it is well inside every cone.</summary>
    public void ShiftInside(Lanes* v)
    {
        Lanes outside = Lanes.Zero;
        for (nint i = 0; i < inequalities; i++)
            outside = Max(outside, -v[i]);
        for (int cone = 0; cone < pattern.ConeCount; cone++)
            outside = Max(outside, Sqrt(Dot(v, v, coneStart[cone] + 1, coneStart[cone + 1])) - v[coneStart[cone]]);
        Shift(v, outside + Lanes.One);
    }

    public void Update(Lanes* s, Lanes* z)
    {
        Lanes* sInverse = sUnit;
        Lanes* zInverse = zUnit;
        Lanes* squared = Eigenvalues;
        Lanes* inverseSquared = InverseEigenvalues;
        for (nint i = 0, end = inequalities; i < end; i++)
        {
            Lanes slack = s[i];
            Lanes dual = z[i];
            Lanes inverse = Lanes.One / (slack * dual);
            sInverse[i] = dual * inverse;
            zInverse[i] = slack * inverse;
            squared[i] = slack * (slack * inverse);
            inverseSquared[i] = dual * (dual * inverse);
        }
        for (int cone = 0; cone < pattern.ConeCount; cone++)
            UpdateCone(cone, s, z);
    }

    /// <summary>
    /// Turns one cone's entries, which lie <paramref name="stride"/> apart, into W's eigenbasis, in place or not. W² as
    /// a dense block would lose its small eigenvalue to rounding long before the solve converges.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Rotate(int cone, Lanes* from, Lanes* to, nint stride) =>
        Rotate(reflector + coneStart[cone], coneStart[cone + 1] - coneStart[cone], from, to, stride);

    /// <summary>Turns every cone of a vector with an entry for each row.</summary>
    public void RotateAll(Lanes* v)
    {
        Lanes* u = reflector;
        int[] start = coneStart;
        for (int cone = 1; cone < start.Length; cone++)
        {
            nint head = start[cone - 1];
            Rotate(u + head, start[cone] - head, v + head, v + head, 1);
        }
    }

    public void RotateAllBack(Lanes* v)
    {
        Lanes* u = reflector;
        int[] start = coneStart;
        for (int cone = 1; cone < start.Length; cone++)
        {
            nint head = start[cone - 1];
            RotateBack(u + head, start[cone] - head, v + head);
        }
    }

    /// <summary>
    /// Mehrotra's target: s + W(λ \ (W⁻¹ds ∘ W dz - centring x identity)), with ∘ the Jordan product and \ its inverse.
    /// </summary>
    public void CorrectedTarget(Lanes* s, Lanes* ds, Lanes* dz, Lanes centring, Lanes* target)
    {
        Lanes* zInverse = zUnit;
        for (nint i = 0, end = inequalities; i < end; i++)
            target[i] = MultiplyAdd(MultiplyAdd(ds[i], dz[i], -centring), zInverse[i], s[i]);
        for (int cone = 0; cone < pattern.ConeCount; cone++)
        {
            nint head = coneStart[cone];
            nint end = coneStart[cone + 1];
            Boost(head, end, ds, left, -Lanes.One);
            Boost(head, end, dz, right, Lanes.One);
            Lanes product = Dot(left, right, head, end) - centring;
            for (nint i = head + 1; i < end; i++)
                left[i] = (left[head] * right[i]) + (right[head] * left[i]);

            Lanes quotient =
                ((lambda[head] * product) - Dot(lambda, left, head + 1, end)) * sInverseNorm[cone] * zInverseNorm[cone];
            Lanes inverseHead = Lanes.One / lambda[head];
            left[head] = quotient;
            for (nint i = head + 1; i < end; i++)
                left[i] = (left[i] - (quotient * lambda[i])) * inverseHead;
            Boost(head, end, left, right, Lanes.One);
            for (nint i = head; i < end; i++)
                target[i] = s[i] + (eta[cone] * right[i]);
        }
    }

    /// <summary>Writes ds = -target - W²dz.</summary>
    public void SlackStep(Lanes* target, Lanes* dz, Lanes* ds)
    {
        Lanes* squared = Eigenvalues;
        for (nint i = 0, end = inequalities; i < end; i++)
            ds[i] = MultiplyAdd(-squared[i], dz[i], -target[i]);
        Lanes* u = reflector;
        int[] start = coneStart;
        for (int cone = 1; cone < start.Length; cone++)
        {
            nint head = start[cone - 1];
            Rotate(u + head, start[cone] - head, dz + head, ds + head, 1);
        }
        nint first = start[0];
        Multiply(ds + first, squared + first, start[^1] - first);
        RotateAllBack(ds);
        for (nint i = first, end = start[^1]; i < end; i++)
            ds[i] = -target[i] - ds[i];
    }

    /// <summary>
    /// The reciprocal of the longest step along (ds, dz) that stays in the cones, or zero if there is no limit.
    /// </summary>
    public Lanes InverseStep(Lanes* ds, Lanes* dz)
    {
        Lanes slack = Lanes.Zero;
        Lanes dual = Lanes.Zero;
        Lanes* sInverse = sUnit;
        Lanes* zInverse = zUnit;
        for (nint i = 0, end = inequalities; i < end; i++)
        {
            slack = Max(slack, -ds[i] * sInverse[i]);
            dual = Max(dual, -dz[i] * zInverse[i]);
        }
        for (int cone = 0; cone < pattern.ConeCount; cone++)
        {
            slack = Max(slack, InverseStep(coneStart[cone], coneStart[cone + 1], sUnit, ds) * sInverseNorm[cone]);
            dual = Max(dual, InverseStep(coneStart[cone], coneStart[cone + 1], zUnit, dz) * zInverseNorm[cone]);
        }
        return Max(slack, dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes InverseStep(nint head, nint end, Lanes* unit, Lanes* direction)
    {
        Lanes along = (unit[head] * direction[head]) - Dot(unit, direction, head + 1, end);
        Lanes share = (along + direction[head]) / (unit[head] + Lanes.One);
        Lanes across = Lanes.Zero;
        for (nint i = head + 1; i < end; i++)
        {
            Lanes entry = direction[i] - (share * unit[i]);
            across += entry * entry;
        }
        return Sqrt(across) - along;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(Lanes* u, nint size, Lanes* from, Lanes* to, nint stride)
    {
        Lanes along = u[1] * from[stride];
        for (nint i = 2; i < size; i++)
            along = MultiplyAdd(u[i], from[i * stride], along);
        along *= -u[0];
        for (nint i = 2; i < size; i++)
            to[i * stride] = MultiplyAdd(along, u[i], from[i * stride]);
        Lanes head = from[0];
        Lanes second = MultiplyAdd(along, u[1], from[stride]);
        to[0] = (head + second) * RootHalf;
        to[stride] = (head - second) * RootHalf;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotateBack(Lanes* u, nint size, Lanes* v)
    {
        Lanes second = (v[0] - v[1]) * RootHalf;
        v[0] = (v[0] + v[1]) * RootHalf;
        Lanes along = MultiplyAdd(u[1], second, Dot(u, v, 2, size)) * -u[0];
        v[1] = MultiplyAdd(along, u[1], second);
        for (nint i = 2; i < size; i++)
            Add(v + i, along, u[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Norm(Lanes* v, nint head, nint end)
    {
        Lanes tail = Sqrt(Dot(v, v, head + 1, end));
        return Sqrt((v[head] - tail) * (v[head] + tail));
    }

    private void Shift(Lanes* v, Lanes amount)
    {
        for (nint i = 0; i < inequalities; i++)
            v[i] += amount;
        for (int cone = 0; cone < pattern.ConeCount; cone++)
            v[coneStart[cone]] += amount;
    }

    private void UpdateCone(int cone, Lanes* s, Lanes* z)
    {
        nint head = coneStart[cone];
        nint end = coneStart[cone + 1];
        Lanes sNorm = Norm(s, head, end);
        Lanes zNorm = Norm(z, head, end);
        Lanes inverse = Lanes.One / (sNorm * zNorm);
        Lanes sScale = zNorm * inverse;
        Lanes zScale = sNorm * inverse;
        sInverseNorm[cone] = sScale;
        zInverseNorm[cone] = zScale;
        for (nint i = head; i < end; i++)
        {
            sUnit[i] = s[i] * sScale;
            zUnit[i] = z[i] * zScale;
        }

        Lanes etaSquared = sNorm * zScale;
        eta[cone] = Sqrt(etaSquared);
        Lanes gamma = Sqrt((Lanes.One + Dot(sUnit, zUnit, head, end)) * 0.5);
        Lanes toW = All(0.5) / gamma;
        Lanes size = eta[cone] * zNorm;
        Lanes toLambda = size / (sUnit[head] + zUnit[head] + gamma + gamma);
        lambda[head] = gamma * size;
        for (nint i = head + 1; i < end; i++)
        {
            w[i] = (sUnit[i] - zUnit[i]) * toW;
            lambda[i] = (((gamma + zUnit[head]) * sUnit[i]) + ((gamma + sUnit[head]) * zUnit[i])) * toLambda;
            Eigenvalues[i] = etaSquared;
        }
        Diagonalise(head, end, etaSquared);
    }

    /// <summary>
    /// Completes a cone's w from its tail, and finds its rotation and the two eigenvalues that are not η².
    /// </summary>
    private void Diagonalise(nint head, nint end, Lanes etaSquared)
    {
        Lanes tailSquared = Dot(w, w, head + 1, end);
        Lanes tail = Sqrt(tailSquared);
        w[head] = Sqrt(Lanes.One + tailSquared);

        // The Householder reflection that takes w's tail to minus its sign times the first axis; none if the tail
        // vanishes.
        Lanes first = w[head + 1];
        Lanes sign = Vector256.CopySign(Lanes.One, first);
        Lanes length = tail * (tail + Abs(first));
        reflector[head] = Select(Above(length, All(VanishingTail)), Lanes.One / length, Lanes.Zero);
        reflector[head + 1] = first + (sign * tail);
        for (nint i = head + 2; i < end; i++)
            reflector[i] = w[i];

        Lanes stretch = (w[head] + tail) * (w[head] + tail);
        Lanes large = etaSquared * stretch;
        Lanes small = etaSquared / stretch;
        Lanes positive = Above(sign, Lanes.Zero);
        Eigenvalues[head] = Select(positive, small, large);
        Eigenvalues[head + 1] = Select(positive, large, small);
    }

    /// <summary>Multiplies by W / η when <paramref name="sign"/> is 1, and by its inverse when it is -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Boost(nint head, nint end, Lanes* v, Lanes* result, Lanes sign)
    {
        Lanes along = Dot(w, v, head + 1, end);
        Lanes share = (sign * v[head]) + (along / (Lanes.One + w[head]));
        result[head] = (w[head] * v[head]) + (sign * along);
        for (nint i = head + 1; i < end; i++)
            result[i] = v[i] + (share * w[i]);
    }
}
