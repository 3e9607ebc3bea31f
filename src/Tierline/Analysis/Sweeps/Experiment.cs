using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps;

/// <summary>A named sweep or comparison: a study folder, and a table of its points or designs.</summary>
internal sealed record Experiment(string Name, string Study, string TablePath, string About)
{
    private static readonly TableSchema Schema = new(
        "experiments",
        "",
        new Field("experiment", null, ""),
        new Field("study", null, ""),
        new Field("points", "none", ""),
        new Field("designs", "none", ""),
        new Field("time_limit", "none", ""),
        new Field("about", "none", "")
    );

    /// <summary>Whether <see cref="TablePath"/> holds designs, and not a sweep's points.</summary>
    public bool IsComparison { get; init; }

    /// <summary>For each of its searches, unless the user gives another.</summary>
    public TimeSpan? TimeLimit { get; init; }

    public string Title => About.Length > 0 ? $"{Name} ({About})" : Name;

    /// <summary>
    /// Reads a list of experiments, or a folder's <c>experiments.csv</c>. Its paths are relative to it.
    /// </summary>
    /// <exception cref="InvalidInputException">With every bad row.</exception>
    public static List<Experiment> ReadAll(string path, InputLog log)
    {
        path = Directory.Exists(path) ? Path.Combine(path, "experiments.csv") : path;
        string Beside(string relative) => Path.Combine(Path.GetDirectoryName(path) ?? "", relative);
        List<Experiment> experiments = [];
        foreach (TableRow row in Table.Read(InputFile.Read(path), Schema, log).Rows)
        {
            string name = row.Name("experiment");
            bool isPlain = name.All(c => char.IsLetterOrDigit(c) || c is '-' or '_');
            bool isTaken = experiments.Exists(other => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (!isPlain || isTaken)
            {
                const string expected = "expected a unique name of letters, digits, - and _, since it names a folder";
                row.Refuse("experiment", $"{expected}; found {Wording.Quote(name)}.");
            }
            bool isComparison = !row["designs"].IsEmpty;
            if (isComparison == !row["points"].IsEmpty)
                row.Refuse("points", "expected the name of a table either here or under designs.");
            string table = Beside(row.Name(isComparison ? "designs" : "points"));
            experiments.Add(
                new Experiment(name, Beside(row.Name("study")), table, row.Text("about") ?? "")
                {
                    IsComparison = isComparison,
                    TimeLimit = TimeLimitIn(row),
                }
            );
        }
        log.ThrowIfErrors();
        return experiments;
    }

    private static TimeSpan? TimeLimitIn(TableRow row)
    {
        if (row.OptionalNumber("time_limit") is not { } seconds)
            return null;
        if (seconds is >= 0 and <= int.MaxValue)
            return TimeSpan.FromSeconds(seconds);
        row.Refuse(
            "time_limit",
            $"expected 0 to {Wording.Number(int.MaxValue)} seconds, found {Wording.Number(seconds)}."
        );
        return null;
    }
}
