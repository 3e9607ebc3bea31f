using Tierline.Studies;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// The studies that ship inside the library: a commented starter, an invented region, and the paper's three systems
/// with their bids drawn afresh.
/// </summary>
internal static class ExampleStudies
{
    private const double PriceDeviation = 10;

    private static readonly string[] PapersSystems = ["t2d33", "t6d33", "t118d33"];

    public static IReadOnlyList<string> Names { get; } = [.. PapersSystems, "starter", "region"];

    public static bool IsDrawn(string name) => PapersSystems.Contains(name);

    /// <summary>Writes a study into a new folder. The same seed gives the same bytes on every platform.</summary>
    public static void Write(string name, string path, int seed)
    {
        using var folder = StagedFolder.ForNew(path);
        System.Reflection.Assembly library = typeof(ExampleStudies).Assembly;
        foreach (
            string resource in library
                .GetManifestResourceNames()
                .Where(resource => resource.StartsWith($"examples/{name}/", StringComparison.Ordinal))
        )
        {
            using Stream from = library.GetManifestResourceStream(resource)!,
                to = File.Create(Path.Combine(folder.Path, Path.GetFileName(resource)));
            from.CopyTo(to);
        }
        if (IsDrawn(name))
        {
            Study drawn = Redraw(
                new StudyFiles(folder.Path).Load().Study.Source,
                name,
                new PortableRandom((ulong)seed)
            );
            foreach (Tables.TableSchema table in new[] { StudyTables.Participants, StudyTables.LocalParticipants })
            {
                File.Delete(Path.Combine(folder.Path, table.Name + ".csv"));
                StudyWriter.WriteTable(drawn, table, Path.Combine(folder.Path, table.Name + ".csv"));
            }
            File.AppendAllText(
                Path.Combine(folder.Path, "study.yaml"),
                FormattableString.Invariant($"# The bids were drawn with seed {seed}.\n")
            );
        }
        folder.Commit();
    }

    /// <summary>
    /// Section 4 of the paper: normal prices cut off at zero, and uniform limits except on the 118-bus grid, whose own
    /// are kept.
    /// </summary>
    private static Study Redraw(Study study, string name, PortableRandom random)
    {
        double? Price(Bidder bidder, double generatorMean) =>
            bidder.Kind == ParticipantKind.Fixed
                ? null
                : Math.Round(
                    Math.Max(
                        0,
                        (bidder.Kind == ParticipantKind.Generator ? generatorMean : 50)
                            + (PriceDeviation * random.Normal())
                    ),
                    3
                );
        double Limit(Participant participant) =>
            name == "t118d33"
                ? participant.MaxMw
                : Math.Round(
                    random.Uniform()
                        * (
                            name == "t2d33" ? 2
                            : participant.Kind == ParticipantKind.Generator ? 0.25
                            : 0.5
                        ),
                    5
                );
        return study with
        {
            Participants =
            [
                .. study.Participants.Select(participant =>
                    participant with
                    {
                        Price = Price(participant, 20),
                        MaxMw = Limit(participant),
                    }
                ),
            ],
            LocalParticipants =
            [
                .. study.LocalParticipants.Select(local =>
                    local with
                    {
                        Price = Price(local, 0),
                        RevisedPrice = Price(local, 0),
                    }
                ),
            ],
        };
    }
}
