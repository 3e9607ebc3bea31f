namespace Tierline.Formats.Import.Series;

/// <summary>When each row of a table of series is, in the file's order.</summary>
/// <param name="Column">The column that messages about the times point to.</param>
/// <param name="Clock">As they are written. Without dates, they count from <see cref="Undated"/>.</param>
internal sealed record RowTimes(string Column, DateTime[] Clock)
{
    /// <summary>The start of a year in which no real series lies.</summary>
    public static readonly DateTime Undated = new(1001, 1, 1);

    /// <summary>The same for a series that has a 29 February.</summary>
    public static readonly DateTime UndatedLeap = new(1004, 1, 1);

    /// <summary>Each row's offset from UTC, where the file gives them.</summary>
    public TimeSpan[]? Offsets { get; init; }

    /// <summary>
    /// Whether the rows of each day are numbered, so that a change of the clocks shows only at the next midnight.
    /// </summary>
    public bool IsNumberedByDay { get; init; }

    public bool IsDated => Clock[0].Year > UndatedLeap.Year + Studies.Limits.Years;

    /// <summary>The time in UTC where that is known, and otherwise on the clock.</summary>
    public DateTime Instant(int row) => Clock[row] - (Offsets?[row] ?? TimeSpan.Zero);

    public RowTimes Reversed() =>
        this with
        {
            Clock = [.. Clock.Reverse()],
            Offsets = Offsets is null ? null : [.. Offsets.Reverse()],
        };
}
