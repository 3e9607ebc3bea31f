using System.CommandLine;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;

namespace Tierline.Cli.Commands;

/// <summary>Where results go, and how much of them is written.</summary>
internal sealed class OutputArguments
{
    private readonly string suffix;
    private readonly Option<string> folder;
    private readonly Option<bool> noReport = new("--no-report");
    private readonly Option<bool> noAppraisal = new("--no-appraisal")
    {
        Description = "Skips the appraisal of each line, which large studies may not want to wait for.",
    };
    private readonly Option<TableFormat?> tables = OptionKinds.Keyword<TableFormat>(
        "--tables",
        "Default csv. parquet is for the tables with rows for every period; xlsx adds a workbook of the others."
    );

    /// <summary>The default folder is named after the study's, with <paramref name="suffix"/> at its end.</summary>
    public OutputArguments(Command command, string suffix, bool appraises = true)
    {
        this.suffix = suffix;
        folder = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = $"The folder for the results, which replace earlier ones. Default: results/STUDY{suffix}.",
        };
        noReport.Description = appraises ? "Skips report.html and the appraisal of each line." : "Skips report.html.";
        Option[] options = appraises ? [folder, noReport, noAppraisal, tables] : [folder, noReport, tables];
        foreach (Option option in options)
            command.Add(option);
    }

    public string Folder(Invocation invocation, string source) =>
        invocation.Arguments.GetValue(folder) ?? Path.Combine("results", Path.GetFileName(source) + suffix);

    /// <summary>By default, a scenario's own results do not replace those of the whole study.</summary>
    public string Folder(Invocation invocation, LoadedStudy loaded)
    {
        string scenario = loaded.ScenarioAlone is { } name ? $"-{FolderName.Of(name)}" : "";
        return Folder(invocation, loaded.Origin!.Folder + scenario);
    }

    public string WhereToLook(Invocation invocation, string written) =>
        WithReport(invocation)
            ? $"Results are in {written}; open {Path.Combine(written, ResultWriter.ReportName)}"
            : $"Results are in {written}";

    public bool WithReport(Invocation invocation) => !invocation.Arguments.GetValue(noReport);

    public bool WithAppraisal(Invocation invocation) =>
        WithReport(invocation) && !invocation.Arguments.GetValue(noAppraisal);

    public TableFormat Tables(Invocation invocation) => invocation.Arguments.GetValue(tables) ?? TableFormat.Csv;
}
