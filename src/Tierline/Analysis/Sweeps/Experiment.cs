using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps;

/// <summary>A named sweep: a study folder and a table of points.</summary>
internal sealed record Experiment(string Name, string Study, string Points, string About)
{
    private static readonly TableSchema Schema = new(
        "experiments",
        "",
        new Field("experiment", null, ""),
        new Field("study", null, ""),
        new Field("points", null, ""),
        new Field("about", "none", "")
    );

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
            if (
                !name.All(c => char.IsLetterOrDigit(c) || c is '-' or '_')
                || experiments.Exists(other => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            )
                row.Refuse(
                    "experiment",
                    $"expected a unique name of letters, digits, - and _, since it names a folder; found {Wording.Quote(name)}."
                );
            experiments.Add(
                new Experiment(name, Beside(row.Name("study")), Beside(row.Name("points")), row.Text("about") ?? "")
            );
        }
        log.ThrowIfErrors();
        return experiments;
    }
}
