using MemoryPack;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Spread;

/// <summary>What rank 0 may ask of another rank.</summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(RollCall))]
[MemoryPackUnion(1, typeof(YearErrand))]
[MemoryPackUnion(2, typeof(RunErrand))]
internal abstract partial record Errand
{
    public byte[] Pack() => MemoryPackSerializer.Serialize(this);

    /// <summary>A native program cannot find a union's formatter by reflection.</summary>
    static partial void StaticConstructor() => MemoryPackFormatterProvider.Register<CaseQuestion>();
}

/// <summary>To fail unless the rank has this program and study.</summary>
[MemoryPackable]
internal sealed partial record RollCall(string Fingerprint) : Errand;

/// <summary>To ask the cases of one year that the rank holds a question, and give their answers in order.</summary>
[MemoryPackable]
internal sealed partial record YearErrand(Series Series, int Future, int Year, CaseQuestion Question) : Errand;

/// <summary>To give a run of cases its final clearing, as a <see cref="PackedCase"/> each.</summary>
[MemoryPackable]
internal sealed partial record RunErrand(int Future, int Run, Choice[] Plan) : Errand;

/// <summary>The questions of one <see cref="MarketValues"/>, for which a rank keeps its solvers warm.</summary>
internal readonly record struct Series(long Number, bool IsMeanFuture, Stake Stake, double AllowedCurveError);
