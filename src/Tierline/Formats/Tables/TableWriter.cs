namespace Tierline.Formats.Tables;

/// <summary>Writes a table cell by cell, each row in the order of the columns.</summary>
internal abstract class TableWriter : IDisposable
{
    public abstract TableWriter Text(string text);

    public abstract TableWriter Whole(int value);

    /// <summary>
    /// A computed figure, which a text format rounds to that many decimals. Null and infinity are left empty.
    /// </summary>
    public abstract TableWriter Number(double? value, int decimals = 9);

    public abstract void EndRow();

    /// <summary>Finishes the file. Without this, it is not to be used.</summary>
    public abstract void Complete();

    public abstract void Dispose();
}
