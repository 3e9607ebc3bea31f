using System.Runtime.CompilerServices;

namespace Tierline.Solvers.Conic;

/// <summary>Hands out zeroed, aligned vectors that stay in place for as long as this object lives.</summary>
internal sealed unsafe class LaneMemory
{
    private const int CacheLineBytes = 64;

    private readonly List<byte[]> blocks = [];

    public Lanes* Allocate(int count)
    {
        byte[] block = GC.AllocateArray<byte>((count * sizeof(Lanes)) + CacheLineBytes, pinned: true);
        blocks.Add(block);
        nuint address = (nuint)Unsafe.AsPointer(ref block[0]);
        return (Lanes*)((address + CacheLineBytes - 1) & ~(nuint)(CacheLineBytes - 1));
    }
}
