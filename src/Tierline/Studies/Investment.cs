namespace Tierline.Studies;

/// <summary>One expansion of a plan.</summary>
/// <param name="Line">A candidate's name: a line, or the store or generator that <see cref="Kind"/> says it is.</param>
/// <param name="Year">The year from which the capacity counts.</param>
/// <param name="AddedMw">The capacity added.</param>
public sealed record Investment(string Line, int Year, double AddedMw)
{
    /// <summary>The asset's name, whatever its kind.</summary>
    public string Asset => Line;

    /// <summary>The table in which the asset is listed.</summary>
    public AssetKind Kind { get; init; }

    /// <summary>The scenario in which alone it is built. Null if it is built in all.</summary>
    public string? Scenario { get; init; }
}
