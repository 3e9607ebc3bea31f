using System.CommandLine;
using Tierline.Analysis;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Cli.Commands;

internal sealed class EvaluateCommand : ResultCommand
{
    private readonly Option<string> plan = new("--plan")
    {
        HelpName = "PLAN",
        Description = "A table of asset, year and added_mw, or a folder of results. With no rows, nothing is built.",
        Required = true,
    };
    private readonly Option<string> periods = new(StudyVariant.PeriodsOption)
    {
        HelpName = "FILE",
        Description = "Clears it on these periods, such as a whole year, and says how far the study's own were off.",
    };

    public EvaluateCommand()
        : base(
            "evaluate",
            "Clears the markets under a plan of your own and writes the results.",
            "tierline evaluate examples/t6d33 --plan examples/t6d33-plan.csv",
            "-evaluate"
        )
    {
        Add(plan);
        Add(periods);
        Add(Search.Threads);
    }

    public override ExitCode Run(Invocation invocation)
    {
        invocation.Interrupts.AreHandled = true;
        PlanOptions options = ReadOptions(invocation);
        Setting[] otherPeriods = OtherPeriods(invocation);
        LoadedStudy loaded = Study.Load(invocation, otherPeriods);
        LoadedStudy? reduced =
            otherPeriods.Length > 0 ? Study.Files(invocation).Load(Study.Overrides(invocation)) : null;
        var log = new InputLog();
        Strategy given = PlanFile.Read(invocation.Arguments.GetRequiredValue(plan), loaded, log, GivenPlan.Read);
        invocation.Screen.Warn(log.Warnings);

        PlanOutcome outcome = Write(invocation, loaded, (display, observe) =>
        {
            PlanningRun Start(LoadedStudy study) => display.Watch(study, invocation.Interrupts);
            return reduced is null
                ? Start(loaded).Evaluate(given, options, observe)
                : new WholeYearCheck(reduced, loaded, Start).Evaluate(given, options, observe);
        });
        return Show(invocation, loaded, outcome);
    }

    /// <summary>By its full path, so that <c>verify</c> finds it from anywhere.</summary>
    private Setting[] OtherPeriods(Invocation invocation)
    {
        if (invocation.Arguments.GetValue(periods) is not { } path)
            return [];
        return File.Exists(path)
            ? [new Setting(periods.Name, Path.GetFullPath(path), periods.Name)]
            : throw new InvalidInputException(periods.Name, $"there is no file {Wording.Quote(path)}.");
    }
}
