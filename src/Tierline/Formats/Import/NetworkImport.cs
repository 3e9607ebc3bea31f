using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>Turns other tools' files into a study, or into a feeder of one. The format is told from the path.</summary>
internal static class NetworkImport
{
    /// <summary>Writes a new study folder. Its <c>study.yaml</c> keeps the notes as comments.</summary>
    public static Study AsStudy(string source, string folder, int segments, ImportNotes notes)
    {
        Study study = Directory.Exists(source)
            ? PypsaImport.ToStudy(source, notes)
            : GridImport.ToStudy(ReadNetwork(source, notes), segments, notes);
        try
        {
            StudyFolders.LoadedStudy.From(study);
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException([
                .. refusal.Problems.Select(problem => new InputProblem(
                    source,
                    null,
                    null,
                    $"it would not make a valid study. In {Locate(study, problem)}: {problem.Message}"
                )),
            ]);
        }
        StudyFolder.Save(
            study,
            folder,
            notes.Lines.Prepend($"Imported from {Path.GetFileName(Path.TrimEndingDirectorySeparator(source))}.")
        );
        return study;
    }

    /// <summary>Adds a radial network to a study, and returns what was added.</summary>
    public static Study AsFeeder(
        string source,
        string folder,
        string feeder,
        string bus,
        int segments,
        ImportNotes notes
    )
    {
        if (Directory.Exists(source))
            throw new InvalidInputException(
                source,
                "a feeder is imported from a MATPOWER or pandapower file, not from a PyPSA folder."
            );
        Study addition = FeederImport.ToFeeder(ReadNetwork(source, notes), feeder, bus, segments, notes);
        StudyExtension.AddFeeder(folder, addition, notes);
        return addition;
    }

    private static PowerNetwork ReadNetwork(string source, ImportNotes notes) =>
        Path.GetExtension(source).ToLowerInvariant() switch
        {
            // Only comments and names can be outside ASCII, and neither is used, so any code page will do.
            ".m" => MatpowerReader.Read(
                source,
                InputFile.Read(source).Text(new InputLog(), System.Text.Encoding.Latin1),
                notes
            ),
            ".json" => PandapowerReader.Read(source, notes),
            _ => throw new InvalidInputException(
                source,
                File.Exists(source)
                    ? "expected a MATPOWER .m file, a pandapower .json file or a PyPSA folder."
                    : "there is no such file or folder."
            ),
        };

    private static string Locate(Study study, InputProblem problem) =>
        (problem.Source, problem.Line - 1) switch
        {
            ("lines", int row) => $"the line {Wording.Quote(study.Lines[row].Name)}",
            ("participants", int row) => $"the participant {Wording.Quote(study.Participants[row].Name)}",
            ("candidates", int row) => $"the candidate {Wording.Quote(study.Candidates[row].Line)}",
            _ => problem.Source,
        } + (problem.Column is null ? "" : $", {problem.Column}");
}
