using Tierline.Formats.StudyFolders;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Formats.Export;

/// <summary>Writes the grid and bids of one year, with a plan built, for other tools. Thread-safe.</summary>
public static class GridExport
{
    /// <summary>
    /// Writes one period as a MATPOWER case, with the wholesale market's dispatch as its operating point.
    /// </summary>
    /// <param name="study">The study, which is validated first.</param>
    /// <param name="path">A new <c>.m</c> file.</param>
    /// <param name="options">By default, the last year with nothing built.</param>
    /// <returns>What the case cannot hold, or holds in another way, in sentences.</returns>
    /// <exception cref="InvalidInputException">The study or the options are not valid, or the file exists.</exception>
    /// <exception cref="IOException">It could not be written.</exception>
    /// <exception cref="InvalidOperationException">A solver failed.</exception>
    public static IReadOnlyList<string> ToMatpower(Study study, string path, ExportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        return ToMatpower(LoadedStudy.From(study).Study, path, options ?? new ExportOptions());
    }

    /// <summary>Writes a year's periods as the snapshots of a PyPSA CSV folder.</summary>
    /// <param name="study">The study, which is validated first.</param>
    /// <param name="path">A folder that is new or empty.</param>
    /// <param name="options">By default, the last year with nothing built.</param>
    /// <returns>What the folder cannot hold, or holds in another way, in sentences.</returns>
    /// <exception cref="InvalidInputException">
    /// The study or the options are not valid, or the folder holds something.
    /// </exception>
    /// <exception cref="IOException">It could not be written.</exception>
    public static IReadOnlyList<string> ToPypsa(Study study, string path, ExportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        return ToPypsa(LoadedStudy.From(study).Study, path, options ?? new ExportOptions());
    }

    internal static IReadOnlyList<string> ToMatpower(IndexedStudy study, string path, ExportOptions options)
    {
        if (Path.Exists(path))
            throw new InvalidInputException(path, "it exists, and will not be overwritten. Choose a new name.");
        var grid = new YearGrid(GridState.Choose(study, options, needsOnePeriod: true));
        string text = new MatpowerWriter(grid, OperatingPoint.Of(grid)).Write(Path.GetFileNameWithoutExtension(path));
        StagedFolder.ReplaceFile(path, partial => File.WriteAllText(partial, text));
        return grid.Notes;
    }

    internal static IReadOnlyList<string> ToPypsa(IndexedStudy study, string path, ExportOptions options)
    {
        var grid = new YearGrid(GridState.Choose(study, options, needsOnePeriod: false));
        using var folder = StagedFolder.ForNew(path);
        new PypsaWriter(grid, folder.Path).Write();
        folder.Commit();
        return grid.Notes;
    }
}
