using System.Globalization;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Numbers and truth values as pandas writes and reads them.</summary>
internal static class PandasText
{
    public static bool IsMissing(string text) =>
        text is "" or "nan" or "NaN" or "-nan" or "NA" or "N/A" or "n/a" or "<NA>" or "null" or "NULL" or "None";

    /// <summary>A missing value is NaN.</summary>
    public static Parsed<double> Number(string text, NumberStyle? style)
    {
        if (IsMissing(text))
            return new(double.NaN);
        if (text.TrimStart('+', '-').ToLowerInvariant() is "inf" or "infinity")
            return new(text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity);
        return (style ?? NumberStyle.Alone).Parse(text);
    }

    /// <summary>Null if it is neither true nor false.</summary>
    public static bool? Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "1" or "1.0" => true,
            "false" or "0" or "0.0" => false,
            _ => null,
        };

    public static string Of(double value) =>
        double.IsNaN(value) ? ""
        : double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf")
        : (value + 0.0).ToString("R", CultureInfo.InvariantCulture);
}
