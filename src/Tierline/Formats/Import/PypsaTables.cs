using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>
/// The files of a PyPSA CSV folder: a table per component, and a table per attribute that varies over the snapshots.
/// </summary>
internal sealed class PypsaTables
{
    private static readonly TableSchema Anything = new("table", "") { IsOpen = true };

    private readonly string folder;
    private readonly Dictionary<string, Table?> opened = [];

    public PypsaTables(string folder, InputLog log)
    {
        (this.folder, Log) = (folder, log);
        if (Open("snapshots") is not { Rows.Count: > 0 } table)
        {
            Snapshots = [("1", 8760)];
            return;
        }
        if (table.IndexOf("timestep") >= 0)
            throw new InvalidInputException(
                table.Raw.Source,
                "the network has several investment periods, which are not imported. Export one of them, and set the years in study.yaml."
            );
        string? weight = Array.Find(["objective", "weightings"], column => table.IndexOf(column) >= 0);
        string? name = Array.Find(["snapshot", "name"], column => table.IndexOf(column) >= 0);
        Snapshots =
        [
            .. table.Rows.Select(
                (row, index) =>
                    (
                        name is null ? $"{index + 1}" : row.Name(name, mayBeDate: true),
                        weight is null ? 1 : row.Number(weight)
                    )
            ),
        ];
    }

    public InputLog Log { get; }

    public IReadOnlyList<(string Name, double Hours)> Snapshots { get; }

    /// <summary>The rows of a component that has these columns, or none if it has no file.</summary>
    public List<TableRow> Rows(string component, params string[] columns) =>
        Open(
            component,
            new TableSchema(component, "", [.. columns.Prepend("name").Select(column => new Field(column, null, ""))])
            {
                IsOpen = true,
            }
        )?.Rows
        ?? [];

    /// <summary>
    /// An attribute in every snapshot: from its own file if that has a column for the row, and otherwise constant.
    /// </summary>
    public double[] Series(string component, TableRow row, string attribute, double fallback)
    {
        string name = row.Text("name") ?? "";
        if (Open($"{component}-{attribute}") is not { } table || table.IndexOf(name) < 1)
            return [.. Snapshots.Select(_ => row.OptionalNumber(attribute) ?? fallback)];
        return table.Rows.Count == Snapshots.Count
            ? [.. table.Rows.Select(snapshot => snapshot.Number(name))]
            : throw new InvalidInputException(
                table.Raw.Source,
                $"expected a row for each of the {Snapshots.Count} snapshots, found {table.Rows.Count}."
            );
    }

    /// <summary>The files that nothing has asked for, with their rows or, for a series, their columns.</summary>
    public IEnumerable<(string Name, int Count)> Unread() =>
        Directory
            .GetFiles(folder, "*.csv")
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Order(StringComparer.Ordinal)
            .Where(name =>
                !opened.ContainsKey(name)
                && name is not ("network" or "carriers" or "sub_networks" or "line_types" or "transformer_types")
            )
            .ToList()
            .Select(name =>
                (
                    Name: name,
                    Rows: CsvReader
                        .Read(name, InputFile.Read(Path.Combine(folder, name + ".csv")).Text(Log), _ => false)
                        .Rows
                )
            )
            .Select(file =>
                (
                    file.Name,
                    file.Rows.Count == 0
                        ? 0
                        : (
                            file.Name.Contains('-', StringComparison.Ordinal)
                                ? file.Rows[0].Cells.Length
                                : file.Rows.Count
                        ) - 1
                )
            );

    private Table? Open(string name, TableSchema? schema = null)
    {
        string path = Path.Combine(folder, name + ".csv");
        if (!opened.TryGetValue(name, out Table? table))
            table = opened[name] = File.Exists(path) ? Table.Read(InputFile.Read(path), schema ?? Anything, Log) : null;
        return table;
    }
}
