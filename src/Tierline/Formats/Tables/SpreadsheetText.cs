namespace Tierline.Formats.Tables;

/// <summary>
/// Keeps a name from running as a formula when a CSV file is opened in a spreadsheet, by putting an apostrophe before
/// it. A name that already has apostrophes before such a start gains one more, so that every name reads back unchanged.
/// </summary>
internal static class SpreadsheetText
{
    public static string Protect(string text) => StartsAFormula(text) ? "'" + text : text;

    public static string Unprotect(string text) => text.StartsWith('\'') && StartsAFormula(text) ? text[1..] : text;

    private static bool StartsAFormula(string text) =>
        text.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
