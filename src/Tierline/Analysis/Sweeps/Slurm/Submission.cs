using System.Text.Json.Nodes;
using Tierline.Formats;

namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>
/// One job array: its unique name, the sweep that it was made for, and the points of each task. It is written before
/// <c>sbatch</c> runs, so whenever the submitting process dies, the next one can ask Slurm for the job by name.
/// </summary>
internal sealed record Submission(string JobName, string SweepFingerprint, int[][] Batches)
{
    public const string FolderName = "slurm";

    private const string Prefix = "tierline-";

    /// <summary>
    /// Where it was sent, which a later run may not know from its own environment. Null is the local one.
    /// </summary>
    public string? Cluster { get; init; }

    public SlurmClient Slurm => new(Cluster);

    /// <summary>Deals the points out in turn, so that slow stretches of a grid are shared among the tasks.</summary>
    public static Submission Of(SweepDefinition sweep, IReadOnlyList<int> points, int tasks) =>
        new(
            Prefix + Guid.NewGuid().ToString("N")[..16],
            sweep.Fingerprint,
            [
                .. points
                    .Index()
                    .GroupBy(point => point.Index % tasks, point => point.Item)
                    .Select(batch => batch.ToArray()),
            ]
        );

    public static IEnumerable<Submission> AllIn(string sweepFolder) =>
        Directory
            .GetFiles(Directory.CreateDirectory(Path.Combine(sweepFolder, FolderName)).FullName, $"{Prefix}*.json")
            .Select(path => Read(sweepFolder, Path.GetFileNameWithoutExtension(path)));

    public static Submission Read(string sweepFolder, string jobName) =>
        Json.Read(PathOf(sweepFolder, jobName), json => new Submission(
            jobName,
            (string)json.Member("sweep")!,
            [.. json.Member("batches").AsArray().Select(batch => (batch as JsonArray ?? []).GetValues<int>().ToArray())]
        )
        {
            Cluster = (string?)json["cluster"],
        });

    public void Write(string sweepFolder) =>
        StagedFolder.ReplaceFile(PathOf(sweepFolder, JobName), partial => File.WriteAllText(
                partial,
                Json.Text(
                    new JsonObject
                    {
                        ["sweep"] = SweepFingerprint,
                        ["cluster"] = Cluster,
                        ["batches"] = Json.Array(
                            Batches.Select(batch => Json.Array(batch.Select(point => (JsonNode?)point)))
                        ),
                    },
                    indented: false
                )
            ));

    /// <summary>For a job that has left the queue.</summary>
    public void Forget(string sweepFolder) => File.Delete(PathOf(sweepFolder, JobName));

    private static string PathOf(string sweepFolder, string jobName) =>
        Path.Combine(sweepFolder, FolderName, jobName + ".json");
}
