using System.Globalization;

namespace Tierline.Solvers.Modelling;

/// <summary>
/// Writes a program in the CPLEX LP format, which Gurobi and SCIP also read. A cone becomes a sum of squares of its own
/// columns, the form that all three recognise as convex.
/// </summary>
internal sealed class LpFile
{
    /// <summary>The format allows 255 characters in a name and 510 on a line.</summary>
    private const int LongestName = 180,
        LineLength = 200;

    private readonly TextWriter writer;
    private readonly HashSet<string> taken = [];
    private readonly List<string> names = [];
    private readonly List<(double Lower, double Upper)> bounds = [];
    private int written;

    private LpFile(TextWriter writer) => this.writer = writer;

    /// <summary>Returns the name that each column has in the file.</summary>
    public static IReadOnlyList<string> Write(MathProgram program, TextWriter writer, IEnumerable<string> header)
    {
        foreach (string line in header)
            writer.Write($"\\ {line.ReplaceLineEndings(" ")}\n");
        var file = new LpFile(writer);
        file.Write(program);
        return file.names[..program.Columns.Length];
    }

    private static string Number(double value) =>
        double.IsFinite(value) ? (value + 0.0).ToString("R", CultureInfo.InvariantCulture)
        : value > 0 ? "+inf"
        : "-inf";

    private void Write(MathProgram program)
    {
        Column[] columns = program.Columns.ToArray();
        foreach ((int j, Column column) in columns.Index())
            AddColumn(program.ColumnName(j), column.Lower, column.Upper);
        if (columns.Length == 0)
            AddColumn("nothing", 0, 0);
        writer.Write("Maximize\n");
        WriteRow("objective", columns.Select((column, j) => new Term(j, column.Objective)), "");

        writer.Write("Subject To\n");
        List<Term>[] terms = program.TermsByRow();
        foreach ((int i, Row row) in program.Rows.ToArray().Index().Where(row => !row.Item.InCone))
        {
            if (row.Lower == row.Upper || double.IsFinite(row.Upper))
                WriteRow(program.RowName(i), terms[i], $"{(row.Lower == row.Upper ? "=" : "<=")} {Number(row.Upper)}");
            if (row.Lower != row.Upper && double.IsFinite(row.Lower))
                WriteRow(program.RowName(i), terms[i], $">= {Number(row.Lower)}");
        }
        foreach (Cone cone in program.Cones)
            WriteCone(program, cone, terms);

        writer.Write("Bounds\n");
        foreach ((string name, (double lower, double upper)) in names.Zip(bounds))
            writer.Write(
                double.IsFinite(lower) || double.IsFinite(upper)
                    ? $" {Number(lower)} <= {name} <= {Number(upper)}\n"
                    : $" {name} free\n"
            );
        writer.Write("Generals\n");
        foreach (string name in names.Take(columns.Length).Where((_, j) => columns[j].IsInteger))
            writer.Write($" {name}\n");
        writer.Write("End\n");
    }

    private void WriteCone(MathProgram program, Cone cone, List<Term>[] terms)
    {
        string name = program.RowName(cone.FirstRow);
        int first = names.Count;
        for (int member = 0; member < cone.Size; member++)
        {
            AddColumn($"{name}.member{member}", member == 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity);
            WriteRow(
                $"define.{names[^1]}",
                [.. terms[cone.FirstRow + member], new Term(first + member, -1)],
                $"= {Number(program.Rows[cone.FirstRow + member].Lower)}"
            );
        }
        Start(name);
        Append("[");
        for (int member = 1; member < cone.Size; member++)
            Append($"{(member > 1 ? "+ " : "")}{names[first + member]} ^2");
        Append($"- {names[first]} ^2 ] <= 0\n");
    }

    private void WriteRow(string name, IEnumerable<Term> terms, string relation)
    {
        Start(name);
        foreach (Term term in terms.Where(term => term.Coefficient != 0).DefaultIfEmpty())
            Append($"{(term.Coefficient < 0 ? '-' : '+')} {Number(Math.Abs(term.Coefficient))} {names[term.Column]}");
        Append(relation + "\n");
    }

    private void Start(string name)
    {
        written = 0;
        Append(Unique(name) + ":");
    }

    private void Append(string text)
    {
        if (written > LineLength)
        {
            writer.Write("\n  ");
            written = 0;
        }
        writer.Write(' ');
        writer.Write(text);
        written += text.Length + 1;
    }

    private void AddColumn(string name, double lower, double upper)
    {
        names.Add(Unique(name));
        bounds.Add((lower, upper));
    }

    /// <summary>
    /// Users' names may hold anything, so all but letters, digits and dots is replaced, and clashes are numbered.
    /// </summary>
    private string Unique(string name)
    {
        string plain = string.Concat(
                name.Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) || c == '.' ? c : '_')
            ),
            unique = plain;
        for (int copy = 2; !taken.Add(unique); copy = Math.Max(copy + 1, copy > 9 ? taken.Count : 0))
            unique = $"{plain}_{copy}";
        return unique;
    }
}
