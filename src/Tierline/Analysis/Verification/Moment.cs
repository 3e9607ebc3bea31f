using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>One period of one modelled year of one future: a block of the large tables.</summary>
internal sealed record Moment(Future Future, int Year, Period Period)
{
    public Study Study => Future.Study;

    public double Hours => Period.Hours;

    public bool IsLocalFirst => Study.MarketOrder == MarketOrder.LocalFirst;

    /// <summary>1 where there is no profile.</summary>
    public double Profile(string? name) => name is null ? 1 : Period.Profiles[name];

    public bool IsThatOf(StoredRow row) =>
        row["year"] == Year
        && row.Text("period") == Period.Name
        && row.Scenario == Future.Scenario
        && (Study.BaseYear is null || row["calendar_year"] == Study.Shown(Year));

    public override string ToString() => $"{Future.Describe(Year)}, period {Wording.Quote(Period.Name)}";
}
