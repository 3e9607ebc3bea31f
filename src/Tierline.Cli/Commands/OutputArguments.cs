using System.CommandLine;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;

namespace Tierline.Cli.Commands;

/// <summary>Where results go, and how much of them is written.</summary>
internal sealed class OutputArguments
{
    private readonly string suffix;
    private readonly Option<string> folder;
    private readonly Option<bool> noReport = new("--no-report") { Description = "Skips report.html and the appraisal of each line." };
    private readonly Option<bool> noAppraisal = new("--no-appraisal") { Description = "Skips the appraisal of each line, which large studies may not want to wait for." };
    private readonly Option<TableFormat?> tables = OptionKinds.Keyword<TableFormat>("--tables", "The format of the tables that have rows for every period. Default csv.");

    /// <summary>The default folder is named after the study's, with <paramref name="suffix"/> at its end.</summary>
    public OutputArguments(Command command, string suffix)
    {
        this.suffix = suffix;
        folder = new Option<string>("--out") { HelpName = "DIR", Description = $"The folder for the results, which replace earlier ones. Default: results/STUDY{suffix}." };
        foreach (Option option in new Option[] { folder, noReport, noAppraisal, tables })
            command.Add(option);
    }

    public string Folder(Invocation invocation, StudyOrigin study) => invocation.Arguments.GetValue(folder) ?? Path.Combine("results", Path.GetFileName(study.Folder) + suffix);

    public bool WithReport(Invocation invocation) => !invocation.Arguments.GetValue(noReport);

    public bool WithAppraisal(Invocation invocation) => WithReport(invocation) && !invocation.Arguments.GetValue(noAppraisal);

    public TableFormat Tables(Invocation invocation) => invocation.Arguments.GetValue(tables) ?? TableFormat.Csv;
}
