using System.Text;
using Tierline.Accounts;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>The file format of the tables that have rows for every year and period.</summary>
internal enum TableFormat
{
    Csv,
    Parquet,
}

/// <summary>Fills a folder with one plan's result files.</summary>
internal sealed class ResultWriter : IDisposable
{
    public const string ReportName = "report.html";

    /// <summary>The folder that holds a copy of a study that came from no files.</summary>
    public const string SavedStudyName = "saved-study";

    private readonly string folder;
    private readonly LoadedStudy loaded;
    private readonly bool withMark;
    private readonly BlockTables blocks;

    public ResultWriter(string folder, LoadedStudy loaded, TableFormat format)
    {
        (this.folder, this.loaded, withMark) = (
            Directory.CreateDirectory(folder).FullName,
            loaded,
            HasOtherScripts(loaded.Study.Source)
        );
        blocks = new BlockTables(loaded.Study, schema =>
            format == TableFormat.Csv
                ? Csv(schema)
                : new ParquetTableWriter(Path.Combine(folder, schema.Name + ".parquet"), schema, ResultTables.IsText)
        );
    }

    /// <summary>Stages a folder that will replace earlier results at <paramref name="path"/>.</summary>
    public static StagedFolder Stage(string path) =>
        StagedFolder.ForResults(path, isMarker: IsOurs, isReplaceable: IsResultFile);

    public static bool IsResultFile(string name) =>
        name is ResultJson.FileName or ReportName
        || ResultTables.All.Any(table => name == table.Name + ".csv" || name == table.Name + ".parquet");

    /// <summary>Whether a spreadsheet will need a byte-order mark to show the study's names.</summary>
    private static bool HasOtherScripts(Study study) =>
        study
            .BusNames.Concat(study.Lines.Select(line => line.Name))
            .Concat(study.Periods.Select(period => period.Name))
            .Concat(study.Feeders.Select(feeder => feeder.Name))
            .Concat(study.FeederLines.SelectMany(line => new[] { line.FromNode, line.ToNode }))
            .Concat(study.Bidders.SelectMany(bidder => new[] { bidder.Name, bidder.Group ?? "" }))
            .Any(name => !Ascii.IsValid(name));

    public void Add(BlockOutcome outcome) => blocks.Add(outcome);

    public void Complete(PlanOutcome outcome)
    {
        blocks.Complete();
        Write(ResultTables.Plan, outcome.Selected.Plan.Built, (row, built) =>
            row.Text(built.Candidate.Source.Line)
                .Whole(built.Choice.Year)
                .Number(built.Choice.SizeMw)
                .Number(built.Candidate.Cost(built.Choice.SizeMw))
        );
        Write(ResultTables.Accounts, outcome.Years.Index(), (row, year) =>
            AccountSheet
                .Figures.Aggregate(row.Whole(year.Index + 1), (cells, figure) =>
                    cells.Number(figure.Value(year.Item), 4)
                )
                .Number(outcome.MeanPrices[year.Index])
        );
        Write(ResultTables.Volumes, outcome.Volumes, (row, v) =>
            row.Whole(v.Year)
                .Text(v.IsLocalMarket ? "local" : "wholesale")
                .Text(v.Group)
                .Number(v.AverageMw)
                .Number(v.EnergyMwh, 4)
        );
        Write(ResultTables.Search, outcome.Selected.Steps, (row, step) =>
            row.Number(step.Step).Number(step.BestBenefit, 2).Number(step.Bound, 2)
        );
        if (outcome.Appraisals is { } appraisals)
        {
            Write(ResultTables.Gains, outcome.Gains, (row, g) =>
                row.Text(Keywords.Of(g.Party))
                    .Text(g.Bus)
                    .Text(g.Group)
                    .Number(g.BeforeFee, 4)
                    .Number(g.Fee, 4)
                    .Number(g.AfterFee, 4)
            );
            Write(ResultTables.Appraisal, appraisals, (row, a) =>
                row.Text(a.Line)
                    .Text(a.IsBuilt ? "true" : "false")
                    .Whole(a.Year)
                    .Number(a.AddedMw)
                    .Number(a.Cost, 2)
                    .Number(a.TakeOutBenefit, 2)
                    .Number(a.TakeOutRatio, 6)
                    .Number(a.PutInBenefit, 2)
                    .Number(a.PutInRatio, 6)
            );
        }
        File.WriteAllText(Path.Combine(folder, ResultJson.FileName), Json.Text(ResultJson.Build(loaded, outcome)));
    }

    public void Dispose() => blocks.Dispose();

    /// <summary>Other programs write files of this name too.</summary>
    private static bool IsOurs(string entry) =>
        Path.GetFileName(entry) == ResultJson.FileName
        && File.Exists(entry)
        && File.ReadLines(entry).Any(line => line.Contains("\"tierline_version\"", StringComparison.Ordinal));

    private CsvWriter Csv(TableSchema schema) =>
        new(Path.Combine(folder, schema.Name + ".csv"), schema.Fields.Select(field => field.Name), withMark);

    private void Write<T>(TableSchema schema, IEnumerable<T> items, Func<TableWriter, T, TableWriter> writeRow)
    {
        using CsvWriter table = Csv(schema);
        foreach (T item in items)
            writeRow(table, item).EndRow();
        table.Complete();
    }
}
