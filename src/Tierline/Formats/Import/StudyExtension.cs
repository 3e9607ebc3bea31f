using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>
/// Adds a feeder's rows to the files of an existing study. Every cell that is there stays, with its separator and
/// decimal mark.
/// </summary>
internal static class StudyExtension
{
    /// <summary>The paper's middle penalty, for a study that gains its first feeder.</summary>
    private const string StartingPenalty = "20";

    private static readonly TableSchema[] Extended =
    [
        StudyTables.FeederLines,
        StudyTables.Feeders,
        StudyTables.LocalParticipants,
    ];

    /// <exception cref="InvalidInputException">
    /// The study, with or without the feeder, is not valid. Nothing has been changed.
    /// </exception>
    public static void AddFeeder(string folder, Study addition, ImportNotes notes)
    {
        var files = new StudyFiles(folder);
        Study study = files.Load().Study.Source;
        Feeder feeder = addition.Feeders[0];
        if (
            study.Feeders.Any(other => other.Name == feeder.Name)
            || study.FeederLines.Any(line => line.Network == feeder.Network)
        )
            throw new InvalidInputException(
                "--feeder",
                $"the study already has a feeder or network {Wording.Quote(feeder.Name)}; expected a new name."
            );
        if (!study.BusNames.Contains(feeder.Bus))
            throw new InvalidInputException(
                "--bus",
                $"{Wording.Quote(feeder.Bus)} is not a bus of the study.{Wording.Suggestion(feeder.Bus, study.BusNames)}"
            );
        if (
            Extended
                .Select(schema => files.Sources[schema.Name])
                .FirstOrDefault(table => table is { Raw.Separator: null }) is
            { } sheet
        )
            throw new InvalidInputException(
                sheet.Raw.Source,
                "rows cannot be added to a workbook without losing its formulas and formats. Save this table as CSV first."
            );

        // The new files are tried on a copy of the study, so that only a valid whole is ever put in place.
        DirectoryInfo trial = Directory.CreateTempSubdirectory("tierline-");
        try
        {
            foreach (InputFile file in files.Sources.Files)
                File.WriteAllBytes(Path.Combine(trial.FullName, Path.GetFileName(file.Path)), file.Bytes);
            List<string> changed =
            [
                .. study.ImbalancePenalty is null
                    ? [AddPenalty(files.Sources, trial.FullName, notes)]
                    : Array.Empty<string>(),
                .. Extended.Select(schema => Append(files.Sources[schema.Name], schema, addition, trial.FullName)),
            ];
            Validate(trial.FullName, folder);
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
            throw new InvalidInputException([
                .. refusal.Problems.Select(problem =>
                    problem with
                    {
                        Source = $"{Path.Combine(folder, Path.GetFileName(problem.Source))}, as it would become",
                    }
                ),
            ]);
        }
    }

    /// <summary>
    /// Copies all the files in before renaming any, so that a full disk changes nothing. In this order each rename
    /// leaves a valid study.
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

    private static string AddPenalty(StudySources sources, string trial, ImportNotes notes)
    {
        InputFile settings = sources.Files.First(file => file.Path == sources.SettingsPath);
        List<string> lines = [.. settings.Text(new InputLog(), sources.CodePage).TrimEnd().Split('\n')];
        string line = $"imbalance_penalty: {StartingPenalty}  # per MWh; a starting value, to be replaced by your own";
        if (
            sources.Settings!.Find(setting => Field.Normalise(setting.Key) == "imbalance_penalty") is
            { Line: int empty }
        )
            lines[empty - 1] = line;
        else
            lines.Add(line);
        File.WriteAllText(Path.Combine(trial, Path.GetFileName(settings.Path)), string.Join('\n', lines) + "\n");
        notes.Changed($"imbalance_penalty, which feeders need, set to {StartingPenalty}");
        return Path.GetFileName(settings.Path);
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
        string Text(Datum cell) =>
            cell.Number is not null && hasDecimalComma ? cell.InFile.Replace('.', ',') : cell.InFile;

        List<string[]> all =
        [
            .. (table?.Raw.Rows ?? []).Select(row =>
                row == table!.Header
                    ? [.. header]
                    : Enumerable
                        .Range(0, Math.Max(row.Cells.Length, row.Line > table.Header.Line ? header.Count : 0))
                        .Select(c => row[c].Text)
                        .ToArray()
            ),
            .. table is null
                ?
                [
                    [.. header],
                ]
                : Array.Empty<string[]>(),
            .. rows.Select(row =>
                Enumerable
                    .Range(0, header.Count)
                    .Select(c => Array.IndexOf(positions, c) is int k and >= 0 ? Text(row[k]) : "")
                    .ToArray()
            ),
        ];
        string name = Path.GetFileName(table?.Raw.Source) ?? schema.Name + ".csv";
        File.Delete(Path.Combine(trial, name));
        CsvWriter.WriteVerbatim(Path.Combine(trial, name), all, table?.Raw.Separator ?? ',');
        return name;
    }

    private static int Appended(List<string> header, string column)
    {
        header.Add(column);
        return header.Count - 1;
    }
}
