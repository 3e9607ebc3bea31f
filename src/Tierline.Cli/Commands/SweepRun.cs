using System.Text.Json.Nodes;
using Tierline.Analysis.Sweeps;
using Tierline.Analysis.Sweeps.Slurm;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Reports;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>
/// A sweep that has been run as far as it could be, here or on a cluster, for <c>sweep</c> and <c>experiments</c>.
/// </summary>
internal sealed record SweepRun(Study Study, SweepPoints Points, IReadOnlyList<PointRecord> Records) : IFinishedRun
{
    private const int MostRowsShown = 40;
    private const int MostAssetsShown = 2;

    /// <summary>A point that is invalid or infeasible is an answer, and so no failure of the sweep.</summary>
    public ExitCode Code =>
        Records.Any(record => record.Status is PointStatus.Failed) ? ExitCode.Fault
        : Records.Any(record => record.Status is PointStatus.Pending || record.LacksProof) ? ExitCode.Stopped
        : ExitCode.Done;

    public IEnumerable<string> Notices => Findings.Notices;

    private SweepFindings Findings => new(Study, Points, Records);

    public static SweepRun Execute(
        Invocation invocation,
        string path,
        StudyFiles files,
        SweepDefinition sweep,
        bool withReport,
        SlurmOptions? slurm
    )
    {
        (_, Screen screen, Interrupts interrupts) = invocation;
        interrupts.AreHandled = true;
        int arrayLimit = slurm is null ? 0 : new SlurmClient(slurm.Cluster).ArrayLimit();
        using var folder = new SweepFolder(path, files, sweep);
        screen.Warn(folder.Sample.Warnings);
        List<int> unfinished = folder.Unfinished();
        if (folder.StudyHasChanged)
            screen.Warn([$"The study has changed since the last sweep in {path}, so its points are run again."]);
        else if (unfinished.Count < sweep.Count)
            screen.Note($"Resuming: {sweep.Count - unfinished.Count} of {sweep.Count} points are already done.");

        List<PointRecord> records = ProgressDisplay.While(screen, interrupts, display =>
        {
            int done = sweep.Count - unfinished.Count;
            display.Show(() =>
                $"{Path.GetFileName(folder.Path)}: {Volatile.Read(ref done)} of {sweep.Count} points done"
            );
            try
            {
                if (slurm is null)
                    new PointRunner(files, sweep, folder.Path).Run(
                        unfinished,
                        sweep.Options.Threads,
                        () => Interlocked.Increment(ref done),
                        interrupts.Stop
                    );
                else
                    new SlurmSweep(folder, slurm, text => display.Show(() => text)).Run(arrayLimit, interrupts.Stop);
            }
            catch (SlurmOutageException)
            {
                folder.WriteTable();
                throw;
            }
            return folder.WriteTable();
        });
        Study study = folder.Sample.Study.Source;
        if (withReport)
            StagedFolder.ReplaceFile(folder.Inside(ResultWriter.ReportName), partial =>
                SweepReport.Write(partial, new SweepFindings(study, sweep.Points, records))
            );
        return new SweepRun(study, sweep.Points, records);
    }

    public JsonObject ToJson() => new() { ["points"] = Json.Array(Points.Points.Zip(Records, PointJson)) };

    public Page AddSummary(Page page, string title)
    {
        page.Heading($"{title}: {Findings.Headline}")
            .Text($"Points: {Findings.Tally} {Findings.Basis}")
            .Notices(Notices);
        return Records.Count <= MostRowsShown ? page.Text().Table(Findings.Table(mostAssets: MostAssetsShown)) : page;
    }

    private JsonObject PointJson(SweepPoint point, PointRecord record)
    {
        JsonObject json = record.ToJson();
        json.Remove("fingerprint");
        json.Insert(0, "settings", Json.Object(Points.Keys.Zip(point.Values, (key, value) => (key, (JsonNode?)value))));
        json.Insert(0, "label", point.Label);
        return json;
    }
}
