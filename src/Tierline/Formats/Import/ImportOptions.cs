namespace Tierline.Formats.Import;

/// <summary>What becomes of the least outputs of generators and the least flows of DC lines.</summary>
internal enum Minimums
{
    Keep,
    Drop,
}

internal enum LengthUnit
{
    Km,
    Mi,
}

/// <summary>How a case is read, and what is added to it.</summary>
internal sealed record ImportOptions
{
    public const int DefaultSegments = 10;

    private const double KmPerMile = 1.609344;

    /// <summary>The steps that a curved cost is cut into.</summary>
    public int Segments { get; init; } = DefaultSegments;

    /// <summary>A table of prices, or a MATPOWER case with the same generators.</summary>
    public string? CostsPath { get; init; }

    public Minimums Minimums { get; init; }

    /// <summary>Whether each generator goes into the group of its fuel.</summary>
    public bool GroupByFuel { get; init; }

    /// <summary>That of the lengths in a RAW file. Null leaves them out.</summary>
    public LengthUnit? LengthUnit { get; init; }

    /// <summary>Whether a RAW file's impedance correction tables are applied.</summary>
    public bool CorrectImpedances { get; init; }

    public double? KmPerLengthUnit =>
        LengthUnit switch
        {
            Import.LengthUnit.Km => 1,
            Import.LengthUnit.Mi => KmPerMile,
            _ => null,
        };
}
