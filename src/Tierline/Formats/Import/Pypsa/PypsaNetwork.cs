using Tierline.Formats.Tables;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>A network as PyPSA saved it, in a folder or a netCDF file, before anything is made of it.</summary>
/// <param name="Source">The folder or the file.</param>
/// <param name="Scenarios">One, without a name, unless the network is stochastic. All list the same assets.</param>
internal sealed record PypsaNetwork(string Source, IReadOnlyList<PypsaScenario> Scenarios)
{
    /// <summary>The EPSG code of longitude and latitude, which PyPSA assumes.</summary>
    public const int GeographicSrid = 4326;

    public bool IsGeographic { get; init; } = true;

    /// <summary>Not PyPSA's own, but kept among the network's attributes by an export from here.</summary>
    public double? ValueOfLostLoad { get; init; }

    /// <summary>Whatever else was there that could hold data, such as a workbook in the folder.</summary>
    public IReadOnlyList<string> Extras { get; init; } = [];

    /// <summary>Holds what all scenarios share, such as the snapshots.</summary>
    public PypsaScenario First => Scenarios[0];
}

/// <summary>An attribute of a component, as in <c>generators</c> and <c>p_max_pu</c>.</summary>
internal readonly record struct AttributeKey(string Component, string Attribute);

/// <summary>
/// The tables of one scenario. Series are read on demand, since a solved network's are mostly results.
/// </summary>
internal sealed record PypsaScenario(string Name, double Weight)
{
    public Dictionary<string, StaticTable> Tables { get; } = [];

    public Dictionary<AttributeKey, Lazy<SeriesTable>> Series { get; } = [];

    /// <summary>The piecewise attributes, by asset.</summary>
    public Dictionary<AttributeKey, Dictionary<string, PiecewiseCurve>> Curves { get; } = [];
}

/// <summary>A component's table: a row for each asset, and its cells as text.</summary>
/// <param name="Source">Where it is, for messages.</param>
/// <param name="Names">The first column.</param>
internal sealed record StaticTable(string Source, string[] Names)
{
    public OrderedDictionary<string, string[]> Columns { get; } = [];

    /// <summary>Each row's line, in a text file.</summary>
    public int[]? Lines { get; init; }

    /// <summary>
    /// How its numbers are written, where a spreadsheet may have saved it in another style than pandas'.
    /// </summary>
    public NumberStyle? Style { get; init; }

    public string Cell(string column, int row) => Columns.TryGetValue(column, out string[]? cells) ? cells[row] : "";
}

/// <summary>An attribute by asset and snapshot. NaN is a missing value.</summary>
internal sealed record SeriesTable(string Source, int SnapshotCount)
{
    public Dictionary<string, Lazy<double[]>> ByAsset { get; } = [];
}

/// <summary>
/// The breakpoints of a piecewise attribute. NaN pads a curve that is shorter than others of its table.
/// </summary>
internal sealed record PiecewiseCurve(string Source, double[] X, double[] Y);
