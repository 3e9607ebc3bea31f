namespace Tierline.Formats.Tables;

/// <summary>What a column holds, for the formats that must be told.</summary>
internal enum ColumnKind
{
    Text,
    Whole,
    Number,
}

/// <summary>Writes a table cell by cell, each row in the order of the columns.</summary>
internal abstract class TableWriter : IDisposable
{
    public abstract TableWriter Text(string text);

    public abstract TableWriter Whole(int value);

    /// <summary>Null is left empty.</summary>
    public TableWriter Whole(int? value) => value is { } whole ? Whole(whole) : Empty(1);

    /// <summary>
    /// A computed figure, which a text format rounds to that many decimals. Null and infinity are left empty.
    /// </summary>
    public abstract TableWriter Number(double? value, int decimals = 9);

    /// <summary>Leaves this many figures empty.</summary>
    public TableWriter Empty(int cells)
    {
        for (int cell = 0; cell < cells; cell++)
            Number(null);
        return this;
    }

    public abstract void EndRow();

    /// <summary>Finishes the file. Without this, it is not to be used.</summary>
    public abstract void Complete();

    public abstract void Dispose();
}
