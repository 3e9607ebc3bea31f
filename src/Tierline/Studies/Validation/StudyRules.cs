using Tierline.Studies.Columns;

namespace Tierline.Studies.Validation;

/// <summary>Everything that a study must satisfy.</summary>
internal static class StudyRules
{
    public static Findings Check(Study study)
    {
        var findings = new Findings();
        HashSet<string> buses = [.. study.BusNames];

        // Each value by itself, so that the rules that compare values can leave out those already refused.
        SettingRules.Check(study, buses, findings);
        var cells = new ColumnRules(study, findings);
        foreach (StudyTable table in StudyTable.All)
            table.Accept(cells);

        YearRules.Check(study, findings);
        PeriodRules.Check(study, findings);
        GridRules.Check(study, buses, findings);
        CandidateRules.Check(study, findings);
        StorageRules.Check(study, buses, findings);
        Dictionary<string, HashSet<string>?> nodesOfFeeder = FeederRules.Check(study, buses, findings);
        BidderRules.Check(study, buses, nodesOfFeeder, findings);
        if (!findings.HasErrors)
            ScaledFigures.Check(study, findings);
        if (!findings.HasErrors)
        {
            Plausibility.Check(study, findings);
            UnusedInput.Check(study, findings);
        }
        ScenarioRules.Check(study, findings);
        return findings;
    }
}
