using System.Text;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>How the tables are written.</summary>
internal enum TableFormat
{
    Csv,

    /// <summary>Those with rows for every year and period are Parquet, and the rest CSV.</summary>
    Parquet,

    /// <summary>All are CSV, and the summary tables are also gathered in one workbook.</summary>
    Xlsx,
}

/// <summary>Fills a folder with one plan's result files.</summary>
internal sealed class ResultWriter : IDisposable
{
    public const string ReportName = "report.html";

    /// <summary>The folder that holds a copy of a study that came from no files.</summary>
    public const string SavedStudyName = "saved-study";

    private readonly string folder;
    private readonly LoadedStudy loaded;
    private readonly TableFormat format;
    private readonly bool withMark;
    private readonly WholesaleTables wholesale;
    private readonly LocalTables local;
    private WholesaleTables? withNothingBuilt;
    private bool isNothingInfeasible;

    public ResultWriter(string folder, LoadedStudy loaded, TableFormat format)
    {
        this.folder = Directory.CreateDirectory(folder).FullName;
        this.loaded = loaded;
        this.format = format;
        withMark = HasOtherScripts(loaded.Study.Source);
        wholesale = new WholesaleTables(loaded.Study, OpenLarge, ofNothing: false);
        local = new LocalTables(loaded.Study.Source, OpenLarge);
    }

    /// <summary>Stages a folder that will replace earlier results at <paramref name="path"/>.</summary>
    public static StagedFolder Stage(string path) =>
        StagedFolder.ForResults(path, isMarker: IsOurs, isReplaceable: IsResultFile);

    public static bool IsResultFile(string name) =>
        name is ResultJson.FileName or ReportName or Workbook.FileName
        || ResultTables.All.Any(table => name == table.Name + ".csv" || name == table.Name + ".parquet");

    public void Add(BlockOutcome outcome)
    {
        wholesale.Add(outcome);
        local.Add(outcome);
        isNothingInfeasible |= outcome.WithNothingBuilt is null;
        if (!outcome.KeepsNothingBuilt || isNothingInfeasible)
            return;
        withNothingBuilt ??= new WholesaleTables(loaded.Study, OpenLarge, ofNothing: true);
        withNothingBuilt.Add(outcome);
    }

    public void Complete(PlanOutcome outcome)
    {
        wholesale.Complete();
        local.Complete();
        withNothingBuilt?.Complete();
        if (isNothingInfeasible)
        {
            foreach (TableSchema partial in ResultTables.Copies.Append(ResultTables.NothingExchange))
                File.Delete(PathOfLarge(partial));
        }
        new SummaryTables(loaded.Study.Source, outcome, OpenCsv).Write();
        if (format == TableFormat.Xlsx)
            Workbook.Write(Path.Combine(folder, Workbook.FileName), SummarySheets.Of(loaded.Study.Source, outcome));
        File.WriteAllText(Path.Combine(folder, ResultJson.FileName), Json.Text(ResultJson.Build(loaded, outcome)));
    }

    public void Dispose()
    {
        wholesale.Dispose();
        local.Dispose();
        withNothingBuilt?.Dispose();
    }

    /// <summary>Whether a spreadsheet will need a byte-order mark to show the study's names.</summary>
    private static bool HasOtherScripts(Study study) =>
        study
            .BusNames.Concat(study.Lines.Select(line => line.Name))
            .Concat(study.Periods.Concat(study.Scenarios.SelectMany(s => s.Periods)).Select(period => period.Name))
            .Concat(study.Scenarios.Select(scenario => scenario.Name))
            .Concat(study.Storage.Select(store => store.Name))
            .Concat(study.Feeders.Select(feeder => feeder.Name))
            .Concat(study.FeederLines.SelectMany(line => new[] { line.FromNode, line.ToNode }))
            .Concat(study.Bidders.SelectMany(bidder => new[] { bidder.Name, bidder.Group ?? "" }))
            .Any(name => !Ascii.IsValid(name));

    /// <summary>Other programs write files of this name too.</summary>
    private static bool IsOurs(string entry) =>
        Path.GetFileName(entry) == ResultJson.FileName
        && File.Exists(entry)
        && File.ReadLines(entry).Any(line => line.Contains("\"tierline_version\"", StringComparison.Ordinal));

    private string PathOfLarge(TableSchema schema) =>
        Path.Combine(folder, schema.Name + (format == TableFormat.Parquet ? ".parquet" : ".csv"));

    private TableWriter OpenLarge(TableSchema schema) =>
        format == TableFormat.Parquet
            ? new ParquetTableWriter(PathOfLarge(schema), schema, ResultTables.KindOf)
            : OpenCsv(schema);

    private CsvWriter OpenCsv(TableSchema schema)
    {
        bool showsOtherCurrency = schema.Has("unit") && !Ascii.IsValid(loaded.Study.Source.Currency);
        string path = Path.Combine(folder, schema.Name + ".csv");
        return new CsvWriter(path, schema.Fields.Select(field => field.Name), withMark || showsOtherCurrency);
    }
}
