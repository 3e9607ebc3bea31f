using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>
/// Adds rows to the files of an existing study. Every cell that is there stays, with its separator and decimal mark.
/// </summary>
internal static class StudyExtension
{
    /// <param name="files">The study.</param>
    /// <param name="addition">Holds the new rows.</param>
    /// <param name="tables">
    /// Those to extend, in an order in which each that is put in place leaves a valid study.
    /// </param>
    /// <param name="settings">A new text for <c>study.yaml</c>, which is put in place first.</param>
    /// <exception cref="InvalidInputException">The study would not be valid. Nothing has been changed.</exception>
    public static void AddRows(
        StudyFiles files,
        Study addition,
        IReadOnlyList<TableSchema> tables,
        string? settings = null
    )
    {
        IEnumerable<Table?> existing = tables.Select(schema => files.Sources[schema.Name]);
        if (existing.FirstOrDefault(table => table is { Raw.Separator: null }) is { } sheet)
            throw new InvalidInputException(
                sheet.Raw.Source,
                "rows cannot be added to a workbook without losing its formulas and formats. "
                    + "Save this table as CSV first."
            );

        // The new files are tried on a copy of the study, so that only a valid whole is ever put in place.
        DirectoryInfo trial = Directory.CreateTempSubdirectory("tierline-");
        try
        {
            foreach (InputFile file in files.Sources.Files)
                File.WriteAllBytes(Path.Combine(trial.FullName, Path.GetFileName(file.Path)), file.Bytes);
            List<string> changed = [];
            if (settings is not null)
            {
                changed.Add(Path.GetFileName(files.Sources.SettingsPath));
                File.WriteAllText(Path.Combine(trial.FullName, changed[0]), settings);
            }
            changed.AddRange(
                tables.Select(schema => Append(files.Sources[schema.Name], schema, addition, trial.FullName))
            );
            Validate(trial.FullName, files.Sources.Folder);
            Replace(changed, trial.FullName, files.Folder);
        }
        finally
        {
            trial.Delete(recursive: true);
        }
    }

    private static void Validate(string trial, string folder)
    {
        try
        {
            new StudyFiles(trial).Load();
        }
        catch (InvalidInputException refusal)
        {
            string Becoming(string source) => $"{Path.Combine(folder, Path.GetFileName(source))}, as it would become";
            throw new InvalidInputException([
                .. refusal.Problems.Select(problem => problem with { Source = Becoming(problem.Source) }),
            ]);
        }
    }

    /// <summary>
    /// Copies all the files in before renaming any, so that a full disk changes nothing.
    /// </summary>
    private static void Replace(List<string> names, string from, string to)
    {
        if (names is [.. var earlier, string last])
        {
            StagedFolder.ReplaceFile(Path.Combine(to, last), partial =>
            {
                File.Copy(Path.Combine(from, last), partial);
                Replace(earlier, from, to);
            });
        }
    }

    /// <summary>Writes the longer table into the trial folder, and returns its file's name.</summary>
    private static string Append(Table? table, TableSchema schema, Study addition, string trial)
    {
        (string[] columns, List<Datum[]> rows) = StudyWriter.Table(addition, schema);
        List<string> header = [.. table?.Header.Cells.Select(cell => cell.Text) ?? []];
        int[] positions = Array.ConvertAll(columns, column =>
            table?.IndexOf(column) is int known and >= 0 ? known : Appended(header, column)
        );
        bool hasDecimalComma = table?.Numbers.UsesDecimalComma ?? false;
        string[] NewRow(Datum[] row)
        {
            string[] cells = [.. header.Select(_ => "")];
            foreach ((Datum cell, int position) in row.Zip(positions))
                cells[position] =
                    cell.Number is not null && hasDecimalComma ? cell.InFile.Replace('.', ',') : cell.InFile;
            return cells;
        }

        List<string[]> all = table is null
            ?
            [
                [.. header],
            ]
            : table.Raw.Rows.ConvertAll(row => Widened(row, table.Header, header));
        all.AddRange(rows.Select(NewRow));
        string name = Path.GetFileName(table?.Raw.Source) ?? schema.Name + ".csv";
        File.Delete(Path.Combine(trial, name));
        CsvWriter.WriteVerbatim(Path.Combine(trial, name), all, table?.Raw.Separator ?? ',');
        return name;
    }

    /// <summary>A row that is there, under the new header. Titles above the header keep their length.</summary>
    private static string[] Widened(RawRow row, RawRow oldHeader, List<string> header)
    {
        if (row == oldHeader)
            return [.. header];
        int width = Math.Max(row.Cells.Length, row.Line > oldHeader.Line ? header.Count : 0);
        return [.. Enumerable.Range(0, width).Select(column => row[column].Text)];
    }

    private static int Appended(List<string> header, string column)
    {
        header.Add(column);
        return header.Count - 1;
    }
}
