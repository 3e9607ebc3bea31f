using System.CommandLine;
using Tierline.Analysis.Comparisons;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;

namespace Tierline.Cli.Commands;

internal sealed class CompareCommand : TierlineCommand
{
    private readonly StudyArguments study;
    private readonly OutputArguments output;
    private readonly SearchArguments search = new();
    private readonly Option<string[]> design = OptionKinds.Repeated(
        "--design",
        "NAME: KEY=VALUE, ...",
        "A planner and rules, such as planner, surplus_share or market_order. Repeat it; the first is the baseline."
    );
    private readonly Option<string> table = new("--designs")
    {
        HelpName = "FILE",
        Description = "A table with the column design and one for each key. Its rows come before any --design.",
    };

    public CompareCommand()
        : base(
            "compare",
            "Plans under several market designs, by default the company's and a central planner's, side by side.",
            "tierline compare examples/t6d33 --set years=2\n"
                + "tierline compare examples/t2d33 --design \"regulated:\" --design \"merchant: surplus_share=0\""
        )
    {
        study = new StudyArguments(this, takesScenario: true);
        output = new OutputArguments(this, "-compare");
        Option[] options = [design, table, .. search.All.Except([search.Planner])];
        foreach (Option option in options)
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        invocation.Interrupts.AreHandled = true;
        PlanOptions options = search.Read(invocation) with { Appraise = output.WithAppraisal(invocation) };
        IReadOnlyList<Design> designs = Designs(invocation);
        LoadedStudy first = designs[0].Loaded;
        Design.Check(designs, options);

        string folder = output.Folder(invocation, first);
        var run = ComparisonRun.Execute(invocation, folder, designs, options, output);
        invocation.Screen.Result(run.ToJson, () => run.AddSummary(new Page(), first.Study.Source.Name), run.Notices);
        invocation.Screen.Finished(output.WhereToLook(invocation, folder));
        return run.Code;
    }

    private IReadOnlyList<Design> Designs(Invocation invocation)
    {
        var log = new InputLog();
        List<WrittenDesign> written = invocation.Arguments.GetValue(table) is { } path
            ? WrittenDesign.ReadAll(path, log)
            : [];
        foreach (string text in invocation.Arguments.GetValue(design) ?? [])
            written.Add(WrittenDesign.Parse(text, design.Name));
        if (written.Count == 0)
            return Design.Planners(study.Load(invocation));
        List<Design> designs = WrittenDesign.Load(written, study.Files(invocation), study.Overrides(invocation));
        invocation.Screen.Warn(log.Warnings.Concat(designs.SelectMany(each => each.Loaded.Warnings)).Distinct());
        return designs;
    }
}
