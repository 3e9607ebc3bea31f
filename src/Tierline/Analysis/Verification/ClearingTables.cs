namespace Tierline.Analysis.Verification;

/// <summary>The large tables of one stored clearing, whose names share a prefix. They advance together.</summary>
internal sealed class ClearingTables(string folder, string prefix) : IDisposable
{
    private readonly List<BlockRows> opened = [];

    public bool AnyExists => Named("prices").Exists || Named("flows").Exists || Named("dispatch").Exists;

    public StoredTable Named(string name) => new(folder, prefix + name);

    /// <summary>A table whose rows are told apart, within a block, by one or two columns.</summary>
    public BlockRows Open(string name, params string[] keyColumns)
    {
        opened.Add(new BlockRows(Named(name), keyColumns));
        return opened[^1];
    }

    public void Begin(Moment moment) => opened.ForEach(table => table.Begin(moment));

    public void End() => opened.ForEach(table => table.End());

    public void Dispose() => opened.ForEach(table => table.Dispose());
}
