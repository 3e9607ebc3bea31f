using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Formats;

/// <summary>Reads and writes studies as folders of <c>study.yaml</c> and tables.</summary>
public static class StudyFolder
{
    /// <summary>Reads and validates a study.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="onWarning">Told of whatever is doubtful or is not read, such as an unknown column.</param>
    /// <exception cref="InvalidInputException">
    /// With every problem found, each with its file, line and column.
    /// </exception>
    public static Study Load(string path, Action<InputProblem>? onWarning = null)
    {
        LoadedStudy loaded = new StudyFiles(path).Load();
        foreach (InputProblem warning in loaded.Warnings)
            onWarning?.Invoke(warning);
        return loaded.Study.Source;
    }

    /// <summary>Validates a study and writes it, whole or not at all, into a folder that is new or empty.</summary>
    /// <exception cref="InvalidInputException">The study is not valid, or the folder holds something.</exception>
    /// <exception cref="IOException">It could not be written.</exception>
    public static void Save(Study study, string path) => Save(study, path, []);

    internal static void Save(Study study, string path, IEnumerable<string> comments)
    {
        LoadedStudy.From(study);
        using var folder = StagedFolder.ForNew(path);
        StudyWriter.Write(study, folder.Path, comments);
        folder.Commit();
    }
}
