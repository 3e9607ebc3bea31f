using Tierline.Studies;
using Tierline.Studies.Indexed;
using Tierline.Studies.Validation;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Export;

/// <summary>The part of a study that an export's options pick out.</summary>
/// <param name="Study">As it is in the chosen scenario.</param>
/// <param name="Year">From 1. It need not be a modelled one.</param>
/// <param name="Blocks">Of the modelled year that stands for it, with those of a cycle together.</param>
/// <param name="AddedMw">What each candidate has gained by then.</param>
internal sealed record GridState(IndexedStudy Study, int Year, Block[] Blocks, double[] AddedMw)
{
    /// <exception cref="InvalidInputException">
    /// The options name what the study lacks, or leave a choice open.
    /// </exception>
    public static GridState Choose(IndexedStudy study, ExportOptions options, bool needsOnePeriod)
    {
        Study source = study.Source;
        int year = options.Year is { } typed ? source.YearOf(typed) : source.Years;
        if (year < 1 || year > source.Years)
        {
            string fault =
                $"expected one from {source.Shown(1)} to {source.Shown(source.Years)}, found {options.Year}.";
            throw new InvalidInputException("--year", fault);
        }

        var findings = new Findings();
        Strategy strategy = GivenPlan.Read(study, options.Plan, findings);
        findings.ThrowIfErrors();

        string[] scenarios = [.. source.Scenarios.Select(scenario => scenario.Name)];
        int future = Pick("--scenario", options.Scenario, scenarios, isNeeded: true) ?? 0;
        IndexedStudy chosen = study.Futures[future];
        string[] periods = [.. chosen.Source.Periods.Select(period => period.Name)];
        Block[] blocks = Pick("--period", options.Period, periods, needsOnePeriod) is { } one
            ? [chosen.BlocksOf(year)[one]]
            : [.. chosen.Timeline.CasesOf(year).SelectMany(cycle => cycle.Blocks)];
        return new GridState(chosen, year, blocks, strategy.Plans[future].AddedMw(year));
    }

    /// <summary>The position of a name. Null if none is given, and none has to be.</summary>
    private static int? Pick(string option, string? name, string[] names, bool isNeeded)
    {
        if (name is null && (!isNeeded || names.Length <= 1))
            return null;
        if (name is not null && names.Contains(name))
            return Array.IndexOf(names, name);
        string expected = names.Length == 0 ? "none, since the study has none" : $"one of {List(names.Select(Quote))}";
        throw new InvalidInputException(
            option,
            $"expected {expected}, found {(name is null ? "nothing" : Quote(name))}."
        );
    }
}
