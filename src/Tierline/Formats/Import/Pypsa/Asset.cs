using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// One row of a component, across its series and the scenarios. It remembers which attributes were asked for, so that
/// all the others can be listed: an attribute is never dropped because nobody thought of it.
/// </summary>
internal sealed class Asset(string component, int position, PypsaContext context)
{
    private readonly HashSet<string> asked = [];
    private readonly HashSet<string> askedAsSeries = [];
    private readonly HashSet<string> askedAsCurve = [];

    private readonly Row[] rows =
    [
        .. context.Network.Scenarios.Select(scenario => new Row(scenario.Tables[component], position, context.Log)),
    ];

    public string Component => component;

    public string Name => rows[0].Name;

    public string? Text(string attribute) => Shared(attribute, row => row.Text(attribute));

    public double Number(string attribute, double fallback) =>
        Shared(attribute, row => row.Number(attribute, fallback));

    /// <summary>A number that may be infinite.</summary>
    public double Limit(string attribute, double fallback) => Shared(attribute, row => row.Limit(attribute, fallback));

    public int Year(string attribute) => Shared(attribute, row => row.Year(attribute));

    public bool Flag(string attribute, bool fallback = false) =>
        Shared(attribute, row => row.Flag(attribute, fallback));

    /// <summary>An attribute in every snapshot and scenario, which must be finite.</summary>
    public Series Series(string attribute, double fallback)
    {
        Series series = Limits(attribute, fallback);
        if (!series.Any(double.IsInfinity))
            return series;
        Refuse(attribute, "expected finite numbers, found infinity.");
        return fallback;
    }

    /// <summary>
    /// The same where it may be infinite. A series beats the static value, which fills its gaps. With NaN for a default
    /// it is a set point, and a gap leaves the asset free.
    /// </summary>
    public Series Limits(string attribute, double fallback)
    {
        asked.Add(attribute);
        askedAsSeries.Add(attribute);
        double[] constants = Array.ConvertAll(rows, row => row.Limit(attribute, fallback));
        double[]?[] columns = [.. context.Network.Scenarios.Select(scenario => Column(scenario, attribute))];
        if (Array.TrueForAll(columns, column => column is null) && constants.Distinct().Count() == 1)
            return constants[0];

        bool fillsGaps = !double.IsNaN(fallback);
        context.Notes.ChangedIf(
            fillsGaps && Array.Exists(columns, column => column?.Any(double.IsNaN) == true),
            $"gaps in the series {attribute} of {component}, filled with the static value"
        );
        double At(int scenario, int row) =>
            columns[scenario] is { } column && !(fillsGaps && double.IsNaN(column[row]))
                ? column[row]
                : constants[scenario];
        return new Series([.. rows.SelectMany((_, scenario) => context.Snapshots.Arrange(row => At(scenario, row)))]);
    }

    /// <summary>An attribute for which a study has one value only.</summary>
    public double Mean(string attribute, double fallback)
    {
        Series series = Series(attribute, fallback);
        context.Notes.ChangedIf(
            !series.IsConstant,
            $"varying {attribute} of {component}, held at its mean in every period",
            "the dispatch no longer follows it, so the cost can be higher or lower"
        );
        return series.Mean;
    }

    public PiecewiseCurve? Curve(string attribute)
    {
        askedAsCurve.Add(attribute);
        return context
            .Network.First.Curves.GetValueOrDefault(new AttributeKey(component, attribute))
            ?.GetValueOrDefault(Name);
    }

    /// <summary>Whether the table gives an attribute a value other than its default that nothing has read.</summary>
    public bool HasUnreadValue(string attribute, double fallback) =>
        !asked.Contains(attribute) && rows.Any(row => Differs(row, attribute, fallback));

    public bool HasUnreadSeries(string attribute, double fallback) =>
        !askedAsSeries.Contains(attribute)
        && context.Network.Scenarios.Any(scenario =>
            Column(scenario, attribute)?.Any(value => !double.IsNaN(value) && value != fallback) == true
        );

    public bool HasUnreadCurve(string attribute) => !askedAsCurve.Contains(attribute) && Curve(attribute) is not null;

    public void Refuse(string attribute, string message) => rows[0].Refuse(attribute, message);

    private static bool Differs(Row row, string attribute, double fallback)
    {
        string text = row.Text(attribute) ?? "";
        if (PandasText.IsMissing(text))
            return false;
        if (PandasText.Flag(text) is { } flag)
            return fallback != (flag ? 1 : 0);
        return PandasText.Number(text, row.Table.Style).Value != fallback;
    }

    /// <summary>An attribute that the scenarios of a study share.</summary>
    private T Shared<T>(string attribute, Func<Row, T> read)
    {
        T[] values = Array.ConvertAll(rows, row => read(row));
        context.Notes.ChangedIf(
            asked.Add(attribute) && values.Distinct().Count() > 1,
            $"{attribute} of {component} that differs by scenario, where all now have that of the first"
        );
        return values[0];
    }

    /// <summary>Null if there is none. A stochastic network pads a scenario that has none with NaN.</summary>
    private double[]? Column(PypsaScenario scenario, string attribute)
    {
        SeriesTable? table = scenario.Series.GetValueOrDefault(new AttributeKey(component, attribute))?.Value;
        if (table is null || !table.ByAsset.TryGetValue(Name, out Lazy<double[]>? column))
            return null;
        int expected = context.Snapshots.RowCount;
        if (table.SnapshotCount != expected)
        {
            string fault =
                $"expected a row for each of the {Count(expected, "snapshot")}, found {table.SnapshotCount}.";
            throw new InvalidInputException(table.Source, fault);
        }
        return Array.TrueForAll(column.Value, double.IsNaN) ? null : column.Value;
    }
}
