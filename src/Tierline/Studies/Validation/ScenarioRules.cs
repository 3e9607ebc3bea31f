using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for scenarios, each of which must be a valid study of its own.</summary>
internal static class ScenarioRules
{
    /// <summary>Allows for thirds that were written to seven digits.</summary>
    private const double ProbabilityTolerance = 1e-6;

    /// <summary>Comes after the other rules, and adds only what they have not found in the study itself.</summary>
    public static void Check(Study study, Findings findings)
    {
        LearningComesInTheHorizon(study, findings);
        if (study.Scenarios.IsEmpty)
            return;
        if (study.Scenarios.Length > Limits.Scenarios)
        {
            findings.Error(
                new Place("scenarios"),
                null,
                $"expected at most {Number(Limits.Scenarios)} scenarios, found {Number(study.Scenarios.Length)}."
            );
            return;
        }
        findings.NamesAreUnique("scenarios", "scenario", study.Scenarios.Select(scenario => scenario.Name));
        ProbabilitiesAddUpToOne(study, findings);

        HashSet<Finding> known = [.. findings.All];
        foreach ((int row, Scenario scenario) in study.Scenarios.Index())
        {
            if (!WeatherHasTheStudysProfiles(study, row, findings))
                continue;
            foreach (Finding finding in StudyRules.Check(study.In(scenario)).All)
            {
                if (finding.Place.Table == "periods" && !scenario.Periods.IsEmpty)
                    findings.Add(finding with { Place = finding.Place with { Scenario = row } });
                else if (!known.Contains(finding))
                    findings.Add(InScenario(finding, scenario, row));
            }
        }
    }

    private static Finding InScenario(Finding finding, Scenario scenario, int row) =>
        finding with
        {
            Place = finding.Place == Place.Settings ? new Place("scenarios", row) : finding.Place,
            Message = $"in the scenario {Quote(scenario.Name)}, {finding.Message}",
        };

    private static void LearningComesInTheHorizon(Study study, Findings findings)
    {
        const string key = "scenarios_known_from";
        Place at = Place.Settings;
        if (study.ScenariosKnownFrom is not { } typed || !YearRules.IsAYear(study, at, key, typed, findings))
            return;
        if (!findings.AreSound(at, "years", "base_year", "modelled_years"))
            return;
        int last = YearRules.Modelled(study)[^1];
        if (study.YearOf(typed) < 1)
            findings.Error(at, key, $"expected the base year, {study.Shown(1)}, or a later one, found {typed}.");
        else if (study.YearOf(typed) > last)
            findings.Warning(
                at,
                key,
                $"nothing is built after year {study.Shown(last)}, so one plan serves all scenarios."
            );
    }

    private static void ProbabilitiesAddUpToOne(Study study, Findings findings)
    {
        bool areSound = Enumerable
            .Range(0, study.Scenarios.Length)
            .All(row => findings.AreSound(new Place("scenarios", row), "probability"));
        double sum = study.Scenarios.Sum(scenario => scenario.Probability);
        if (areSound && Math.Abs(sum - 1) > ProbabilityTolerance)
            findings.Error(
                new Place("scenarios"),
                "probability",
                $"the probabilities add up to {Number(sum)}; expected 1."
            );
    }

    private static bool WeatherHasTheStudysProfiles(Study study, int row, Findings findings)
    {
        Scenario scenario = study.Scenarios[row];
        if (scenario.Periods.IsEmpty)
            return true;
        string[] own = [.. PeriodRules.ProfilesOf(study.Periods)];
        string[] weather = [.. PeriodRules.ProfilesOf(scenario.Periods)];
        string[] missing = [.. own.Intersect(study.UsedProfiles).Except(weather)];
        string[] other = [.. weather.Except(own)];
        var at = new Place("periods") { Scenario = row };
        string whose = $"the periods of the scenario {Quote(scenario.Name)}";
        if (missing.Length > 0)
            findings.Error(
                at,
                null,
                $"{whose} lack {List(missing.Select(Quote))}; expected the profiles of periods.csv."
            );
        else if (other.Length > 0)
            findings.Error(
                at,
                null,
                $"{whose} have {List(other.Select(Quote))}; expected only the profiles of periods.csv."
            );
        return missing.Length == 0;
    }
}
