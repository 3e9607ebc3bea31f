using Tierline.Solvers;
using Tierline.Studies;
using static System.IO.Path;

namespace Tierline.Formats;

/// <summary>
/// A folder that is filled out of sight, beside its target, and then takes the target's place in one step.
/// Until then the target is untouched, whatever happens to the process or the disk.
/// </summary>
internal sealed class StagedFolder : IDisposable
{
    private const string Mark = ".tierline-partial-";

    /// <summary>Held while a target changes, and while <see cref="Unfinished"/> does.</summary>
    private static readonly Lock Changing = new();

    /// <summary>The staging folders and partial files of this process.</summary>
    private static readonly HashSet<string> Unfinished = [];

    private readonly string target;
    private readonly string root;
    private readonly Func<string, bool> isReplaceable;
    private readonly FileStream inUse;

    private StagedFolder(string target, Func<string, bool> isReplaceable, string[]? leftovers)
    {
        this.target = target;
        this.isReplaceable = isReplaceable;
        string parent = Directory
            .CreateDirectory(
                GetDirectoryName(target) ?? throw new IOException("The root of a drive cannot be replaced.")
            )
            .FullName;
        string prefix = $".{GetFileName(target)}{Mark}";
        foreach (
            string abandoned in (leftovers ?? LeftoversIn(parent)).Where(path =>
                GetFileName(path).StartsWith(prefix, StringComparison.Ordinal)
            )
        )
            CleanUp(abandoned);
        root = Directory.CreateDirectory(Begin(Combine(parent, prefix + GetRandomFileName()))).FullName;
        inUse = new FileStream(Combine(root, "lock"), FileMode.CreateNew, FileAccess.Write, FileShare.None);
        Path = Directory.CreateDirectory(Combine(root, "new")).FullName;
    }

    /// <summary>Where to write.</summary>
    public string Path { get; }

    /// <summary>For a target that must be new or empty.</summary>
    /// <exception cref="InvalidInputException">It is not, or cannot be written.</exception>
    public static StagedFolder ForNew(string path) =>
        Create(
            path,
            _ => false,
            _ => false,
            "the folder is not empty, and nothing in it will be overwritten. Choose a new one."
        );

    /// <summary>
    /// For a target that may also hold earlier results, which a file that <paramref name="isMarker"/> accepts shows.
    /// What <paramref name="isReplaceable"/> accepts there is dropped, and all else is carried over. Whoever
    /// stages many folders side by side passes <paramref name="leftovers"/>, to spare each the search for them.
    /// </summary>
    /// <exception cref="InvalidInputException">It holds other things and no results, or cannot be written.</exception>
    public static StagedFolder ForResults(
        string path,
        Func<string, bool> isMarker,
        Func<string, bool> isReplaceable,
        string[]? leftovers = null
    ) =>
        Create(
            path,
            isMarker,
            isReplaceable,
            "the folder holds files that are not earlier results of this command, "
                + "and they will not be overwritten. Choose a new or empty one.",
            leftovers
        );

    /// <summary>The staging folders in a folder, which may be in use or abandoned.</summary>
    public static string[] LeftoversIn(string parent) => Directory.GetDirectories(parent, $"*{Mark}*");

    /// <summary>
    /// Replaces one file in one step, by way of a hidden neighbour that <paramref name="write"/> is to create.
    /// </summary>
    public static void ReplaceFile(string path, Action<string> write)
    {
        string partial = Combine(
            Directory.CreateDirectory(GetDirectoryName(GetFullPath(path))!).FullName,
            $".{GetFileName(path)}{Mark}{GetRandomFileName()}"
        );
        try
        {
            write(Begin(partial));
            FlushToDisk(partial);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
            End(partial);
        }
    }

    /// <summary>
    /// For a process that is about to end at once. Waits for a target that is being swapped, removes all that is half
    /// written, and from then on blocks every other thread that would stage or commit anything.
    /// </summary>
    public static void AbandonAll()
    {
        // A thread that is still writing may add a file to a folder while it is being emptied.
        const int attempts = 3;
        Changing.Enter();
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            foreach (string path in Unfinished.Where(Exists))
                TryDelete(path);
        }
    }

    public void Commit()
    {
        if (!Directory.Exists(target))
        {
            lock (Changing)
                Directory.Move(Path, target);
            return;
        }
        // Swapping the folder that the user stands in would leave their shell in a deleted one, and a mount point
        // cannot be swapped.
        if (target == TrimEndingDirectorySeparator(Environment.CurrentDirectory) || IsMountPoint())
        {
            MoveEntriesOneByOne();
            return;
        }
        foreach (
            FileSystemInfo foreign in new DirectoryInfo(target)
                .GetFileSystemInfos()
                .Where(entry => !IsSuperseded(entry.Name))
        )
            Copy(foreign, Combine(Path, foreign.Name));
        lock (Changing)
        {
            if (FolderSwap.TryExchange(Path, target))
                return;
            Directory.Move(target, Combine(root, "old"));
            Directory.Move(Path, target);
        }
    }

    public void Dispose()
    {
        inUse.Dispose();
        CleanUp(root);
        End(root);
    }

    private static string Begin(string path)
    {
        lock (Changing)
            Unfinished.Add(path);
        return path;
    }

    private static void End(string path)
    {
        lock (Changing)
            Unfinished.Remove(path);
    }

    private static void TryDelete(string path)
    {
        try
        {
            if (File.Exists(path))
                File.Delete(path);
            else
                Directory.Delete(path, recursive: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The next run into the same target clears it away.
        }
    }

    private static StagedFolder Create(
        string path,
        Func<string, bool> isMarker,
        Func<string, bool> isReplaceable,
        string refusal,
        string[]? leftovers = null
    )
    {
        try
        {
            var folder = new DirectoryInfo(TrimEndingDirectorySeparator(GetFullPath(path)));
            string target = folder.LinkTarget is null
                ? folder.FullName
                : folder.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            if (File.Exists(target))
                throw new InvalidInputException(path, "expected a folder to write to, found a file.");
            if (
                Directory.Exists(target)
                && Directory.GetFileSystemEntries(target) is [_, ..] entries
                && !entries.Any(isMarker)
            )
                throw new InvalidInputException(path, refusal);
            return new StagedFolder(target, isReplaceable, leftovers);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(path, $"the folder cannot be written: {fault.Message}");
        }
    }

    private static void FlushToDisk(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write);
        file.Flush(flushToDisk: true);
    }

    private static void Copy(FileSystemInfo entry, string to)
    {
        if (entry.LinkTarget is { } link)
        {
            File.CreateSymbolicLink(to, link);
        }
        else if (entry is DirectoryInfo folder)
        {
            Directory.CreateDirectory(to);
            foreach (FileSystemInfo inner in folder.GetFileSystemInfos())
                Copy(inner, Combine(to, inner.Name));
        }
        else
        {
            File.Copy(entry.FullName, to);
        }
    }

    private bool IsSuperseded(string name) => isReplaceable(name) || Exists(Combine(Path, name));

    private bool IsMountPoint() =>
        OperatingSystem.IsLinux() && DriveInfo.GetDrives().Any(drive => drive.Name == target);

    private void MoveEntriesOneByOne()
    {
        // Everything is brought onto the target's own file system first, so that what follows is only renames.
        string near = Begin(Combine(target, $".{Mark}{GetRandomFileName()}"));
        Copy(new DirectoryInfo(Path), Combine(near, "new"));
        lock (Changing)
            SwapEntries(near);
        Directory.Delete(near, recursive: true);
        End(near);
    }

    private void SwapEntries(string near)
    {
        foreach (
            string old in Directory
                .GetFileSystemEntries(target)
                .Where(entry => IsSuperseded(GetFileName(entry)))
                .OrderByDescending(entry => entry.EndsWith(".json", StringComparison.Ordinal))
        )
            Directory.Move(old, Combine(near, GetFileName(old)));
        foreach (
            string entry in Directory
                .GetFileSystemEntries(Combine(near, "new"))
                .OrderBy(entry => entry.EndsWith(".json", StringComparison.Ordinal))
        )
            Directory.Move(entry, Combine(target, GetFileName(entry)));
    }

    /// <summary>
    /// Removes a staging folder that no process is using. If one was killed between its two renames, the earlier
    /// results go back first.
    /// </summary>
    private void CleanUp(string staging)
    {
        try
        {
            File.Open(Combine(staging, "lock"), FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
            if (Directory.Exists(Combine(staging, "old")) && !Directory.Exists(target))
                Directory.Move(Combine(staging, "old"), target);
            Directory.Delete(staging, recursive: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // It is still in use, or is someone else's. Either way it does no harm.
        }
    }
}
