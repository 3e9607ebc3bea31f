using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using Tierline.Studies.Validation;

namespace Tierline.Formats.Results;

/// <summary>Reads a plan of the user's own or that of a result, and writes one in the same form.</summary>
internal static class PlanFile
{
    private const string Line = "line";
    private const string Asset = "asset";
    private const string Kind = "kind";
    private const string Year = "year";
    private const string CalendarYear = "calendar_year";
    private const string AddedMw = "added_mw";
    private const string Scenario = "scenario";

    /// <summary>
    /// A result's <c>plan.csv</c> has both <c>line</c> and <c>asset</c>, and figures that are not read.
    /// </summary>
    private static readonly TableSchema Schema = new(
        "plan",
        "",
        [
            new Field(Year, null, ""),
            new Field(AddedMw, null, ""),
            .. new[] { Line, Asset, Kind, CalendarYear, Scenario }
                .Union(ResultTables.Plan.Fields.Select(field => field.Name).Except([Year, AddedMw]))
                .Select(name => new Field(name, "none", "")),
        ]
    );

    /// <summary>The rows of a file or of a result folder's plan, not yet checked against any study.</summary>
    /// <exception cref="InvalidInputException">With every cell that cannot be read.</exception>
    public static List<Investment> ReadRows(string path, InputLog log)
    {
        Table table = ReadTable(path, log);
        List<Investment> investments = table.Rows.ConvertAll(row => InvestmentIn(table, row));
        log.ThrowIfErrors();
        return investments;
    }

    /// <exception cref="InvalidInputException">With every row that the study does not allow.</exception>
    public static Strategy Read(string path, IndexedStudy study, InputLog log) =>
        Read(path, new LoadedStudy(study, [], null), log, GivenPlan.Read);

    /// <summary>Of a study that is one scenario alone, it takes the common rows and that scenario's.</summary>
    /// <exception cref="InvalidInputException">With every row that <paramref name="check"/> does not allow.</exception>
    public static Strategy Read(
        string path,
        LoadedStudy loaded,
        InputLog log,
        Func<IndexedStudy, IReadOnlyList<Investment>, Findings, Strategy> check
    )
    {
        Table table = ReadTable(path, log);
        List<TableRow> rows = table.Rows.FindAll(row =>
            row.Text(Scenario) is not { } scenario || !loaded.ScenariosLeftOut.Contains(scenario)
        );
        List<Investment> investments = rows.ConvertAll(row => InvestmentIn(table, row))
            .ConvertAll(built => built.Scenario == loaded.ScenarioAlone ? built with { Scenario = null } : built);
        foreach ((TableRow row, Investment built) in rows.Zip(investments))
            CheckCalendarYear(row, built, loaded.Study.Source);

        var findings = new Findings();
        Strategy plan = check(loaded.Study, investments, findings);
        foreach (Finding finding in findings.All)
        {
            if (finding is { Place.Row: { } at, Field: { } field })
                rows[at].Refuse(field == Line ? NameColumn(table, rows[at]) : field, finding.Message);
            else
                log.Error(table.Raw.Source, null, finding.Field, finding.Message);
        }
        log.ThrowIfErrors();
        return plan;
    }

    /// <summary>Replaces the file in one step.</summary>
    public static void Write(string path, IEnumerable<Investment> plan) =>
        StagedFolder.ReplaceFile(path, partial =>
            Datum.WriteTable(
                partial,
                [Asset, Kind, Year, AddedMw, Scenario],
                plan.Select(built =>
                    (Datum[])[built.Asset, Keywords.Of(built.Kind), built.Year, built.AddedMw, built.Scenario]
                )
            )
        );

    private static Table ReadTable(string path, InputLog log)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, ResultTables.Plan.Name + ".csv") : path;
        Table table = Table.Read(InputFile.Read(file), Schema, log);
        if (!Has(table, Line) && !Has(table, Asset))
        {
            log.Error(table.Raw.Source, table.Header.Line, Line, "this column is missing from the header.");
            log.ThrowIfErrors();
        }
        return table;
    }

    private static bool Has(Table table, string column) => table.IndexOf(column) >= 0;

    private static string NameColumn(Table table, TableRow row) =>
        row[Asset].IsEmpty && Has(table, Line) ? Line : Asset;

    private static Investment InvestmentIn(Table table, TableRow row)
    {
        string name = row.Name(NameColumn(table, row));
        if (row.Text(Line) is { } line && line != name)
            row.Refuse(
                Line,
                $"expected nothing or the row's asset, {Wording.Quote(name)}; found {Wording.Quote(line)}."
            );
        return new Investment(name, row.Integer(Year), row.Number(AddedMw))
        {
            Kind = row[Kind].IsEmpty ? default : row.Keyword<AssetKind>(Kind) ?? default,
            Scenario = row.Text(Scenario),
        };
    }

    /// <summary>Whoever edits a result's plan may change only one of two columns that say the same.</summary>
    private static void CheckCalendarYear(TableRow row, Investment built, Study study)
    {
        if (study.BaseYear is null || row.OptionalInteger(CalendarYear) is not { } calendarYear)
            return;
        int meant = study.Shown(study.YearOf(built.Year));
        if (calendarYear != meant && !row.IsRefused(Year))
            row.Refuse(CalendarYear, $"expected nothing or {meant}, as the row's year says; found {calendarYear}.");
    }
}
