using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// The overrides that are no keys of <c>study.yaml</c>: one scenario alone, and another table of periods. They are
/// listed among the others under the names of their options, so whatever reloads a study from its origin honours them.
/// </summary>
/// <param name="Scenario">Names the scenario that is taken as certain.</param>
/// <param name="Periods">Holds the path of the table that replaces the study's periods.</param>
/// <param name="Keys">The other overrides.</param>
internal sealed record StudyVariant(Setting? Scenario, Setting? Periods, IReadOnlyList<Setting> Keys)
{
    public const string ScenarioOption = "--scenario";
    public const string PeriodsOption = "--periods";

    public static Setting ScenarioNamed(string name) => new(ScenarioOption, name, ScenarioOption);

    public static StudyVariant Of(IReadOnlyList<Setting> overrides) =>
        new(
            overrides.LastOrDefault(setting => setting.Key == ScenarioOption),
            overrides.LastOrDefault(setting => setting.Key == PeriodsOption),
            [.. overrides.Where(setting => setting.Key is not (ScenarioOption or PeriodsOption))]
        );

    /// <summary>The chosen scenario as a study of its own. Here an override beats the scenario's cell.</summary>
    /// <exception cref="InvalidInputException">The study has no such scenario.</exception>
    public Study ScenarioAlone(Study study)
    {
        Scenario scenario = Find(study, Scenario!.Value);
        Study alone = study.In(scenario) with { Name = $"{study.Name} ({scenario.Name})" };
        foreach ((string key, Setting setting) in KeysChangedBy(scenario, study))
            alone = StudyKeys.Apply(alone, key, setting.Value).Value;
        return Periods is null ? alone : alone with { Periods = study.Periods };
    }

    /// <summary>Where scenarios have a value of their own, an override does less than it seems to.</summary>
    public IEnumerable<InputProblem> WarningsOfScenarios(Study study)
    {
        var overruled = study
            .Scenarios.SelectMany(scenario =>
                KeysChangedBy(scenario, study).Select(changed => (changed.Setting, scenario.Name))
            )
            .GroupBy(pair => pair.Setting, pair => Quote(pair.Name));
        foreach (IGrouping<Setting, string> names in overruled)
            yield return names.Key.Problem($"this changes nothing in {List(names)}, where scenarios.csv sets the key.");

        string[] withWeather = [.. study.Scenarios.Where(own => !own.Periods.IsEmpty).Select(own => Quote(own.Name))];
        if (Periods is not null && withWeather.Length > 0)
        {
            string message =
                $"this changes nothing in {List(withWeather)}, for which scenarios.csv names other periods. "
                + $"With {ScenarioOption} it replaces those.";
            yield return new InputProblem(PeriodsOption, null, null, message);
        }
    }

    private static Scenario Find(Study study, string name)
    {
        if (study.Scenarios.FirstOrDefault(scenario => scenario.Name == name) is { } found)
            return found;
        string[] names = [.. study.Scenarios.Select(scenario => scenario.Name)];
        string fault =
            names.Length == 0
                ? $"the study has no scenarios. They go in scenarios.csv, which {StudyKeys.NeedsFormat2}."
                : $"expected one of {List(names.Select(Quote), 12)}; found {Quote(name)}.{Suggestion(name, names)}";
        throw new InvalidInputException(ScenarioOption, fault);
    }

    /// <summary>The overrides of keys that the scenario changes too.</summary>
    private IEnumerable<(string Key, Setting Setting)> KeysChangedBy(Scenario scenario, Study study)
    {
        HashSet<string> changed = [.. ScenarioColumns.ChangesOf(scenario).Select(change => change.Key)];
        string[] groups = [.. study.Groups];
        return Keys.Select(setting => (Key: StudyKeys.Canonical(setting.Key, groups), setting))
            .Where(pair => changed.Contains(pair.Key));
    }
}
