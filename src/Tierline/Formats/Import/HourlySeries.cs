using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>
/// A table with a row for each hour: the names and values of its series, and the columns that only tell the time.
/// </summary>
internal sealed record HourlySeries(string[] Names, double[][] Values, string[] TimeColumns)
{
    private static readonly TableSchema Schema = new(
        "series",
        "",
        [
            .. "year month day hour hours period date time datetime timestamp snapshot index weekday"
                .Split(' ')
                .Select(name => new Field(name, "absent", "")),
        ]
    )
    {
        IsOpen = true,
    };

    /// <exception cref="InvalidInputException">With every cell that is not a number.</exception>
    public static HourlySeries Read(string path, InputLog log)
    {
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        // A column in which nothing is a number is a label. One bad cell in a series is an error.
        string[] names =
        [
            .. table.OtherColumns.Where(column =>
                table.Rows.Exists(row => table.Numbers.Parse(row[column], allowPercent: true).Fault is null)
            ),
        ];
        if (names.Length == 0 || table.Rows.Count is < 2 or > Limits.Periods)
            log.Error(
                path,
                table.Header.Line,
                null,
                $"expected a header, at least one column of numbers, and a row for each of 2 to {Wording.Number(Limits.Periods)} hours."
            );
        if (
            names.Any(name => table.Numbers.Parse(name).Fault is null)
            && table.Header.Cells.All(cell => cell.IsEmpty || table.Numbers.Parse(cell).Fault is null)
        )
            log.Warning(path, table.Header.Line, null, "this row of numbers is taken as the header.");
        foreach (TableRow row in table.Rows.Where(row => row.OptionalNumber("hours") is not (null or 1)).Take(1))
            row.Refuse("hours", "expected every row to stand for 1 hour.");
        double[][] values = Array.ConvertAll(names, name =>
            table.Rows.Select(row => row.Number(name, allowPercent: true)).ToArray()
        );
        log.ThrowIfErrors();
        return new HourlySeries(
            names,
            values,
            [.. table.Header.Cells.Select(cell => cell.Text).Where(text => text.Length > 0).Except(names)]
        );
    }
}
