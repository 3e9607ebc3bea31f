using System.Runtime.InteropServices;

namespace Tierline.Solvers.Modelling;

/// <summary>What a column or row stands for, in parts that are joined only when a model is exported.</summary>
internal readonly record struct Label(string Kind, string Subject = "");

/// <summary>A coefficient on a column.</summary>
internal readonly record struct Term(int Column, double Coefficient);

/// <summary>One coefficient of the matrix. A row holds each column at most once.</summary>
internal readonly record struct Entry(int Row, int Column, double Value);

/// <summary>Consecutive rows, of which the first is at least the Euclidean norm of the others.</summary>
internal readonly record struct Cone(int FirstRow, int Size);

/// <summary>A variable with its bounds and its coefficient in the objective.</summary>
internal record struct Column(double Lower, double Upper, double Objective, bool IsInteger);

/// <summary>Bounds on a row's activity. In a cone, the member is the activity less <see cref="Lower"/>.</summary>
internal record struct Row(double Lower, double Upper, bool InCone);

/// <summary>
/// A linear objective to <b>maximise</b> under linear rows, second-order cones and integrality.
/// Every solver here takes this form. Not thread-safe while it is being built.
/// </summary>
internal sealed class MathProgram(bool keepNames = false)
{
    public const double Infinity = double.PositiveInfinity;

    private readonly List<Column> columns = [];
    private readonly List<Row> rows = [];
    private readonly List<Entry> entries = [];
    private readonly List<Cone> cones = [];
    private readonly List<string> columnNames = [];
    private readonly List<string> rowNames = [];

    /// <summary>Appended to the names of whatever is added next, such as a year and period.</summary>
    public string Scope { get; set; } = "";

    public Span<Column> Columns => CollectionsMarshal.AsSpan(columns);

    public Span<Row> Rows => CollectionsMarshal.AsSpan(rows);

    public ReadOnlySpan<Entry> Entries => CollectionsMarshal.AsSpan(entries);

    public ReadOnlySpan<Cone> Cones => CollectionsMarshal.AsSpan(cones);

    public string ColumnName(int column) => keepNames ? columnNames[column] : "x";

    public string RowName(int row) => keepNames ? rowNames[row] : "r";

    /// <summary>Makes room for that many more items, which spares hot paths the cost of growing.</summary>
    public void Reserve(int moreColumns, int moreRows, int moreEntries)
    {
        columns.EnsureCapacity(columns.Count + moreColumns);
        rows.EnsureCapacity(rows.Count + moreRows);
        entries.EnsureCapacity(entries.Count + moreEntries);
    }

    public int AddColumn(Label label, double lower, double upper, double objective = 0, bool isInteger = false)
    {
        columns.Add(new Column(lower, upper, objective, isInteger));
        if (keepNames)
            columnNames.Add(Name(label));
        return columns.Count - 1;
    }

    public int AddRow(Label label, double lower, double upper, params ReadOnlySpan<Term> terms)
    {
        rows.Add(new Row(lower, upper, InCone: false));
        if (keepNames)
            rowNames.Add(Name(label));
        foreach (Term term in terms)
            AddTerm(rows.Count - 1, term.Column, term.Coefficient);
        return rows.Count - 1;
    }

    /// <summary>Adds a cone of empty rows and returns the first.</summary>
    public int AddCone(Label label, int size)
    {
        cones.Add(new Cone(rows.Count, size));
        for (int member = 0; member < size; member++)
        {
            int row = AddRow(label, 0, Infinity);
            Rows[row].InCone = true;
        }
        return rows.Count - size;
    }

    public void AddTerm(int row, int column, double coefficient) => entries.Add(new Entry(row, column, coefficient));

    /// <summary>Adds a constant to a row's expression, by moving its bounds the other way.</summary>
    public void AddConstant(int row, double constant)
    {
        Rows[row].Lower -= constant;
        Rows[row].Upper -= constant;
    }

    public void ClearObjective()
    {
        foreach (ref Column column in Columns)
            column.Objective = 0;
    }

    /// <summary>The value of every row at a point.</summary>
    public double[] Activities(double[] values)
    {
        double[] activities = new double[rows.Count];
        foreach (Entry entry in entries)
            activities[entry.Row] += entry.Value * values[entry.Column];
        return activities;
    }

    /// <summary>The terms of every row.</summary>
    public List<Term>[] TermsByRow()
    {
        var terms = new List<Term>[rows.Count];
        for (int row = 0; row < terms.Length; row++)
            terms[row] = [];
        foreach (Entry entry in entries)
            terms[entry.Row].Add(new Term(entry.Column, entry.Value));
        return terms;
    }

    private string Name(Label label) =>
        string.Join('.', new[] { label.Kind, label.Subject, Scope }.Where(part => part.Length > 0));
}
