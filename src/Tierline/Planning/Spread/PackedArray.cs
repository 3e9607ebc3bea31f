using System.Buffers;
using MemoryPack;
using Tierline.Planning.Valuation;

namespace Tierline.Planning.Spread;

/// <summary>
/// Arrays as bytes, by the parts of MemoryPack that need no reflection, which a native program lacks.
/// </summary>
internal static class PackedArray
{
    static PackedArray()
    {
        MemoryPackFormatterProvider.Register<CaseCut>();
        MemoryPackFormatterProvider.Register<PackedCase>();
    }

    public static byte[] Pack<T>(T[] items)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using MemoryPackWriterOptionalState state = MemoryPackWriterOptionalStatePool.Rent(null);
        var writer = new MemoryPackWriter<ArrayBufferWriter<byte>>(ref bytes, state);
        writer.WriteArray(items);
        writer.Flush();
        return bytes.WrittenSpan.ToArray();
    }

    public static T[] Unpack<T>(byte[] bytes)
    {
        using MemoryPackReaderOptionalState state = MemoryPackReaderOptionalStatePool.Rent(null);
        using var reader = new MemoryPackReader(bytes, state);
        return reader.ReadArray<T>()!;
    }
}
