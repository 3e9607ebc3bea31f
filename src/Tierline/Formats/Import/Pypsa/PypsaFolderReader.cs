using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// Reads a PyPSA CSV folder: <c>lines.csv</c> is a component, <c>lines-s_max_pu.csv</c> a series, and
/// <c>generators-marginal_cost-pw.csv</c> a piecewise attribute.
/// </summary>
internal sealed class PypsaFolderReader(string folder, InputLog log)
{
    /// <exception cref="InvalidInputException">It is no such folder, or a table has no usable shape.</exception>
    public PypsaNetwork Read()
    {
        if (!File.Exists(Path.Combine(folder, "buses.csv")))
            throw new InvalidInputException(folder, "expected a PyPSA folder, which has a buses.csv.");

        var data = new PypsaScenario("", 1);
        List<string> extras = [];
        foreach (string path in Directory.GetFiles(folder).Order(StringComparer.Ordinal))
        {
            string file = Path.GetFileName(path);
            if (file.StartsWith('.') || file is "meta.json" or "crs.json")
                continue;
            string[] parts = file.EndsWith(".csv", StringComparison.Ordinal)
                ? Path.GetFileNameWithoutExtension(file).Split('-')
                : [];
            switch (parts)
            {
                case [string component] when AttributeCatalogue.IsTable(component):
                    data.Tables[component] = ReadStatic(path, component);
                    break;
                case [string component, string attribute] when AttributeCatalogue.IsTable(component):
                    data.Series[new AttributeKey(component, attribute)] = new(() => ReadSeries(path));
                    break;
                case [string component, string attribute, "pw"] when AttributeCatalogue.IsTable(component):
                    data.Curves[new AttributeKey(component, attribute)] = ReadCurves(path, attribute);
                    break;
                default:
                    extras.Add(file);
                    break;
            }
        }
        return new PypsaNetwork(folder, [data])
        {
            Extras = extras,
            IsGeographic = NetworkNumber(data, "srid") is null or PypsaNetwork.GeographicSrid,
            ValueOfLostLoad = NetworkNumber(data, "value_of_lost_load"),
        };
    }

    private double? NetworkNumber(PypsaScenario data, string attribute)
    {
        if (data.Tables.GetValueOrDefault("network") is not { Names.Length: > 0 } network)
            return null;
        double value = new Row(network, 0, log).Number(attribute, double.NaN);
        return double.IsNaN(value) ? null : value;
    }

    private static string Text(Cell cell) => SpreadsheetText.Unprotect(cell.Text);

    /// <summary>The headers, of which only the first may be empty or come twice.</summary>
    private static string[] Header(RawTable raw)
    {
        if (raw.Rows.Count == 0)
            return [];
        string[] header = Array.ConvertAll(raw.Rows[0].Cells, Text);
        HashSet<string> seen = [];
        foreach (string name in header.Skip(1).Where(name => name.Length > 0 && !seen.Add(name)))
        {
            string fault = $"the column {Quote(name)} appears twice; expected it once.";
            throw new InvalidInputException(raw.Source, fault, raw.Rows[0].Line);
        }
        foreach (RawRow row in raw.Rows.Skip(1))
        {
            for (int column = 1; column < row.Cells.Length; column++)
            {
                if (row[column].IsEmpty || !raw.Rows[0][column].IsEmpty)
                    continue;
                string fault = $"{Quote(row[column].Text)} stands in a column with no header.";
                throw new InvalidInputException(raw.Source, fault, row.Line, $"{column + 1}");
            }
        }
        return header;
    }

    /// <summary>
    /// PyPSA takes the first column for the names, whatever its header. One that only counts the rows, or is an
    /// attribute, gives way to a column called <c>name</c>.
    /// </summary>
    private static int NameColumn(string[] header, string component)
    {
        int named = Array.FindIndex(header, cell => Field.Normalise(cell) == "name");
        return named > 0 && !AttributeCatalogue.IsIndexHeader(component, header[0]) ? named : 0;
    }

    private RawTable ReadRaw(string path) =>
        CsvReader.Read(path, InputFile.Read(path).Text(log), cell => cell is "name" or "bus" or "bus0" or "snapshot");

    private StaticTable ReadStatic(string path, string component)
    {
        RawTable raw = ReadRaw(path);
        string[] header = Header(raw);
        RawRow[] rows = [.. raw.Rows.Skip(1)];
        int names = NameColumn(header, component);
        var table = new StaticTable(path, Array.ConvertAll(rows, row => Text(row[names])))
        {
            Lines = Array.ConvertAll(rows, row => row.Line),
            Style = NumberStyle.Of(raw),
        };
        foreach ((int column, string name) in header.Index())
        {
            // The first column of the snapshots may be their name, their investment period, or a mere count.
            if (name.Length > 0 && (column != names || component == "snapshots"))
                table.Columns[name] = Array.ConvertAll(rows, row => Text(row[column]));
        }
        return table;
    }

    private SeriesTable ReadSeries(string path)
    {
        RawTable raw = ReadRaw(path);
        var style = NumberStyle.Of(raw);
        RawRow[] rows = [.. raw.Rows.Skip(1)];
        var table = new SeriesTable(path, rows.Length);
        foreach ((int column, string asset) in Header(raw).Index().Skip(1).Where(cell => cell.Item.Length > 0))
            table.ByAsset[asset] = new(() => Numbers(path, rows, column, asset, style));
        return table;
    }

    /// <summary>Two header rows name the asset and the axis of each column, and a third may name the index.</summary>
    private Dictionary<string, PiecewiseCurve> ReadCurves(string path, string attribute)
    {
        RawTable raw = ReadRaw(path);
        if (raw.Rows is not [RawRow assets, RawRow axes, ..])
            throw new InvalidInputException(path, "expected two header rows: the assets' names, and then the axes.");
        var style = NumberStyle.Of(raw);
        RawRow[] rows = [.. raw.Rows.Skip(2)];
        Dictionary<string, PiecewiseCurve> curves = [];
        foreach (
            IGrouping<string, int> columns in Enumerable
                .Range(1, assets.Cells.Length - 1)
                .GroupBy(column => Text(assets[column]))
        )
        {
            ILookup<bool, int> isValue = columns.ToLookup(column => axes[column].Text == attribute);
            if (isValue[false].ToArray() is not [int x] || isValue[true].ToArray() is not [int y])
            {
                string fault = $"expected two columns for {Quote(columns.Key)}, one of them {Quote(attribute)}.";
                throw new InvalidInputException(path, fault, axes.Line);
            }
            curves[columns.Key] = new PiecewiseCurve(
                path,
                Numbers(path, rows, x, columns.Key, style),
                Numbers(path, rows, y, columns.Key, style)
            );
        }
        return curves;
    }

    private static double[] Numbers(string path, RawRow[] rows, int column, string asset, NumberStyle style) =>
        Array.ConvertAll(rows, row =>
        {
            Parsed<double> number = PandasText.Number(row[column].Text, style);
            return number.Fault is null
                ? number.Value
                : throw new InvalidInputException(path, number.Fault, row.Line, Printable(asset));
        });
}
