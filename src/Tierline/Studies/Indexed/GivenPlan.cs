using Tierline.Studies.Validation;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Indexed;

/// <summary>Checks a plan that a user gives against the study, and turns it into a strategy.</summary>
internal static class GivenPlan
{
    /// <summary>A size this close to a listed one, relatively, is that size written with fewer digits.</summary>
    private const double SameSize = 1e-8;

    /// <summary>What the study does not allow is added to <paramref name="findings"/>.</summary>
    public static Strategy Read(IndexedStudy study, IReadOnlyList<Investment> investments, Findings findings)
    {
        var positions = study.Candidates.Index().ToDictionary(row => row.Item.Name, row => row.Index);
        HashSet<string> names = [.. positions.Keys];
        Choice[][] chosen = Array.ConvertAll(study.Futures, _ => new Choice[study.Candidates.Length]);
        foreach ((int row, Investment investment) in investments.Index())
        {
            var at = new Place("plan", row);
            if (
                !findings.IsKnown(
                    at,
                    "line",
                    investment.Asset,
                    names,
                    "a line of candidates.csv, nor another asset there"
                )
            )
                continue;
            int c = positions[investment.Asset];
            if (ReadChoice(study, study.Candidates[c], investment, at, findings) is not { } choice)
                continue;
            int[] futures = FuturesOf(study, investment, choice, at, findings);
            if (futures.Any(future => chosen[future][c].IsBuilt))
                findings.Error(at, "line", $"{Quote(investment.Asset)} is listed twice; expected each once.");
            foreach (int future in futures)
                chosen[future][c] = choice;
        }

        ExpansionPlan[] plans = Array.ConvertAll(chosen, choices => new ExpansionPlan(study, choices));
        if (!findings.HasErrors && plans.Select(plan => plan.BrokenRule).OfType<string>().FirstOrDefault() is { } rule)
            findings.Error(new Place("plan"), null, rule);
        return new Strategy(study, plans);
    }

    /// <summary>The same for a plan that a search may return, whose sizes must be ones that are listed.</summary>
    public static Strategy ReadStart(IndexedStudy study, IReadOnlyList<Investment> investments, Findings findings)
    {
        Strategy plan = Read(study, investments, findings);
        var candidates = study.Candidates.ToDictionary(candidate => candidate.Name);
        foreach ((int row, Investment investment) in investments.Index())
        {
            var at = new Place("plan", row);
            if (!findings.AreSound(at, "line", "added_mw"))
                continue;
            IndexedCandidate candidate = candidates[investment.Asset];
            if (ListedSize(candidate, investment.AddedMw) is null)
            {
                string sizes = List(candidate.Sizes.Select(Number), 12);
                string fault = $"expected one of {sizes}, found {Number(investment.AddedMw)}.";
                findings.Error(at, "added_mw", $"{fault} A search can start only from sizes that are listed.");
            }
        }
        return plan;
    }

    /// <exception cref="InvalidInputException">With all that <see cref="Read"/> finds.</exception>
    public static Strategy ReadOrThrow(IndexedStudy study, IReadOnlyList<Investment> investments) =>
        Checked(findings => Read(study, investments, findings));

    /// <exception cref="InvalidInputException">With all that <see cref="ReadStart"/> finds.</exception>
    public static Strategy StartOrThrow(IndexedStudy study, IReadOnlyList<Investment> investments) =>
        Checked(findings => ReadStart(study, investments, findings));

    private static Strategy Checked(Func<Findings, Strategy> read)
    {
        var findings = new Findings();
        Strategy plan = read(findings);
        findings.ThrowIfErrors();
        return plan;
    }

    private static double? ListedSize(IndexedCandidate candidate, double addedMw)
    {
        double nearest = candidate.Sizes.MinBy(size => Math.Abs(size - addedMw));
        return Math.Abs(nearest - addedMw) <= SameSize * Math.Max(1, nearest) ? nearest : null;
    }

    private static Choice? ReadChoice(
        IndexedStudy study,
        IndexedCandidate candidate,
        Investment investment,
        Place at,
        Findings findings
    )
    {
        int year = study.Source.YearOf(investment.Year);
        bool hasYear = candidate.BuildYears.Contains(year);
        if (!hasYear)
        {
            string years = List(candidate.BuildYears.Select(allowed => $"{study.Source.Shown(allowed)}"), 12);
            findings.Error(
                at,
                "year",
                $"expected {(candidate.CanBeBuilt ? $"one of {years}" : "no year inside the horizon")}, "
                    + $"found {investment.Year}. "
                    + "An asset is built in a modelled year between its earliest and latest, and never before year 2."
            );
        }

        bool hasSize = findings.IsPositive(at, "added_mw", investment.AddedMw, Limits.Power);
        double size = ListedSize(candidate, investment.AddedMw) ?? investment.AddedMw;
        return hasYear && hasSize ? new Choice(year, size) : null;
    }

    private static int[] FuturesOf(
        IndexedStudy study,
        Investment investment,
        Choice choice,
        Place at,
        Findings findings
    )
    {
        if (investment.Scenario is not { } scenario)
            return [.. Enumerable.Range(0, study.Futures.Length)];
        List<string> scenarios = [.. study.Source.Scenarios.Select(known => known.Name)];
        if (!findings.IsKnown(at, "scenario", scenario, scenarios.ToHashSet(), "a scenario of scenarios.csv"))
            return [];
        if (study.KnownFrom is { } known && choice.Year >= known)
            return [scenarios.IndexOf(scenario)];
        findings.Error(
            at,
            "scenario",
            "the scenario is not known yet in this year, so what is built is built in all. See scenarios_known_from."
        );
        return [];
    }
}
