using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps;

/// <summary>
/// A sweep's folder while one process has it: its definition, a folder per point, and the table of them all.
/// </summary>
internal sealed class SweepFolder : IDisposable
{
    public const string TableName = "sweep.csv";

    private const string LockName = ".sweep.lock";

    private readonly FileStream inUse;

    /// <summary>Checks the study and the folder, and only then writes anything.</summary>
    /// <exception cref="InvalidInputException">
    /// No point is valid, the folder holds something else, or another sweep is using it.
    /// </exception>
    public SweepFolder(string path, StudyFiles files, SweepDefinition sweep)
    {
        Path = System.IO.Path.GetFullPath(path);
        Files = files;
        Sweep = sweep;
        Sample = FirstValidStudy();
        if (HoldsSomethingElse())
            throw new InvalidInputException(
                path,
                "it holds something other than an earlier sweep, which will not be overwritten. "
                    + "Choose a new or empty folder."
            );
        inUse = Lock(path);

        StudyHasChanged =
            File.Exists(Inside(SweepDefinition.FileName))
            && new InputLog().Attempt(() => SweepDefinition.Read(Path)) is { } earlier
            && earlier.Study.Sha256 != sweep.Study.Sha256;
        WriteText(SweepDefinition.FileName, Json.Text(sweep.ToJson()));
        // From here on the table and the report must not show results that are no longer true.
        File.Delete(Inside(ResultWriter.ReportName));
        File.Delete(Inside(Workbook.FileName));
        WriteTable();
    }

    public string Path { get; }

    public StudyFiles Files { get; }

    public SweepDefinition Sweep { get; }

    /// <summary>The study at its first valid point, for its labels and warnings.</summary>
    public LoadedStudy Sample { get; }

    /// <summary>Since the last run in this folder.</summary>
    public bool StudyHasChanged { get; }

    /// <summary>The points still to do, of which twins share a folder and so count once.</summary>
    public List<int> Unfinished() =>
        [
            .. Enumerable
                .Range(0, Sweep.Count)
                .DistinctBy(Sweep.FolderOf)
                .Where(point => !PointRunner.RecordOf(Sweep, Path, point).IsFinished),
        ];

    public string Inside(string name) => System.IO.Path.Combine(Path, name);

    public void WriteText(string name, string text) =>
        StagedFolder.ReplaceFile(Inside(name), partial => File.WriteAllText(partial, text));

    /// <summary>Merges the points' records into <c>sweep.csv</c>, and returns them.</summary>
    public List<PointRecord> WriteTable()
    {
        List<PointRecord> records =
        [
            .. Enumerable.Range(0, Sweep.Count).Select(point => PointRunner.RecordOf(Sweep, Path, point)),
        ];
        Sheet table = SweepTable.Of(Sample.Study.Source, Sweep, records);
        StagedFolder.ReplaceFile(Inside(TableName), table.WriteCsv);
        if (Sweep.Tables == TableFormat.Xlsx)
            StagedFolder.ReplaceFile(Inside(Workbook.FileName), partial => Workbook.Write(partial, [table]));
        return records;
    }

    public void Dispose() => inUse.Dispose();

    private bool HoldsSomethingElse()
    {
        if (!Directory.Exists(Path))
            return File.Exists(Path);
        return !File.Exists(Inside(SweepDefinition.FileName))
            && new DirectoryInfo(Path)
                .EnumerateFileSystemInfos()
                .Any(entry => !entry.Name.StartsWith(".sweep.", StringComparison.Ordinal));
    }

    private FileStream Lock(string shownPath)
    {
        try
        {
            Directory.CreateDirectory(Path);
            return new FileStream(Inside(LockName), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                shownPath,
                File.Exists(Inside(LockName))
                    ? "another sweep is running in this folder."
                    : $"the folder cannot be written: {fault.Message}"
            );
        }
    }

    /// <summary>
    /// If not even one of the first points is valid, the fault is in the study or the command, and is reported as such.
    /// </summary>
    private LoadedStudy FirstValidStudy()
    {
        const int mostTried = 200;
        var log = new InputLog();
        return Enumerable
            .Range(0, Sweep.Count)
            .Where(point => point < mostTried || point == Sweep.Count - 1 || point % (Sweep.Count / mostTried) == 0)
            .Select(point => log.Attempt(() => Files.Load(Sweep.Overrides(point))))
            .FirstOrDefault(loaded => loaded is not null)
            ?? Files.Load(Sweep.Overrides(0));
    }
}
