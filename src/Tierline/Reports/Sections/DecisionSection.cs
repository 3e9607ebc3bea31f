using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>The first page: what to build, when, at what cost, for what gain, and how sure that is.</summary>
internal sealed class DecisionSection(ReportedPlan plan)
{
    private const int MostAssetsNamed = 6;

    private SelectedPlan Selected => plan.Outcome.Selected;

    private AccountSheet Totals => plan.Outcome.Totals;

    /// <summary>The decision in a sentence.</summary>
    public string Headline => $"{WithDoubt(plan.BuildsAnything ? Expansion() + Worth() : Inaction(), plan.Doubt)}.";

    /// <summary>What to commit to and what can wait, where the plan may differ between scenarios.</summary>
    public IEnumerable<string> Advice
    {
        get
        {
            if (plan.Study.KnownFrom is not { } knownFrom || !plan.BuildsAnything)
                yield break;
            string known = Wording.Year(plan.Source, knownFrom);
            Work[] firm = [.. plan.Works.Where(work => work.Choice.Year < knownFrom)];
            yield return firm.Length > 0
                ? $"Commit now to {Named(firm)}."
                : $"Commit to nothing now: it can all wait until the future is known, in {known}.";
            IEnumerable<Work> later = plan.Works.Except(firm);
            foreach (IGrouping<string, Work> works in later.GroupBy(work => Joined(work.Scenarios, "or")))
            {
                yield return works.Key.Length == 0
                    ? $"Every scenario goes on to build {Named(works)}."
                    : $"Build {Named(works)} only if the future is {works.Key}.";
            }
        }
    }

    public void AddTo(HtmlPage page, IEnumerable<string> findings)
    {
        page.Header("Transmission expansion plan", plan.Source.Name, Headline, Proof(plan.Outcome));
        page.Tiles([.. MoneyTiles().Select(tile => tile with { Doubt = plan.Doubt }), ProofTile()]);
        page.Warnings(plan.Outcome.Caveats.Concat(plan.Outcome.Warnings));
        if (plan.Outcome.InputWarnings is [string first, ..] warnings)
            page.Warnings([$"The input has {Wording.Count(warnings.Count, "warning")}. The first: {first}"]);
        if (plan.BuildsAnything)
            AddWorks(page);
        if (findings.ToList() is [_, ..] said)
        {
            page.Subheading("In brief");
            page.List("brief", said);
        }
        if (plan.Works.Count > 1)
        {
            page.Subheading("In service");
            page.Timeline(
                "timeline",
                plan.Source.Shown(1),
                plan.Source.Shown(plan.Study.Years),
                plan.Works.Select(Bar)
            );
        }
    }

    private void AddWorks(HtmlPage page)
    {
        page.Subheading("What to build");
        if (Advice.ToList() is [_, ..] advice)
            page.List("advice", advice);
        page.Table("plan", new PlanTable(plan).Full);
        page.Note(
            "Capital cost is the whole price, undiscounted. Discounted cost is the present value of the payments and "
                + "upkeep inside the horizon, which is what the benefit is set against. It leaves out the years of an "
                + "asset's life that come later, as the benefit does."
        );
    }

    private TimeBar Bar(Work work)
    {
        string condition = work.IsConditional ? $", only if {Joined(work.Scenarios, "or")}" : "";
        int lastYear = Math.Max(work.Choice.Year, Asset.Of(plan.Study, work.Candidate).LastYear);
        return new TimeBar(
            work.Candidate.Name,
            $"+{Size(work.Choice.SizeMw)} MW from {Wording.Year(plan.Source, work.Choice.Year)}{condition}",
            plan.Source.Shown(work.Choice.Year),
            plan.Source.Shown(lastYear),
            work.IsConditional
        );
    }

    private IEnumerable<Tile> MoneyTiles()
    {
        string expected = plan.Study.HasScenarios ? "expected, " : "";
        string expectedCost = plan.HasConditions ? expected : "";
        string overNothing = Totals.NetBenefit is null
            ? "building nothing is infeasible"
            : $"{expected}over building nothing";
        Tile Amount(string label, string key, double? amount, string note) =>
            PlanReport.MoneyTile(label, key, amount, plan.Currency, note);
        return
        [
            Amount("Capital cost", "capital_cost", Totals.CapitalCost, $"{expectedCost}not discounted"),
            Amount(
                "Discounted cost",
                "investment_cost",
                Totals.InvestmentCost,
                $"{expectedCost}paid over {plan.Horizon}"
            ),
            Amount("Net benefit", "net_benefit", Totals.NetBenefit, overNothing),
            Amount("Company's gain in profit", "profit_gain", Totals.ProfitGain, overNothing),
        ];
    }

    private Tile ProofTile()
    {
        const string label = "Proven gap";
        if (plan.IsGiven)
            return new Tile(label, "n/a", "gap", null, "the plan was given");
        if (Selected.Gap is not { } gap || !IsUseful(gap))
            return new Tile(label, "No useful bound yet", "gap", Selected.Gap, "a far better plan may exist");
        double room = gap * Totals.InvestmentCost;
        string note = (gap, room) switch
        {
            (0, _) => "no plan does better",
            (_, 0) => "of the cheapest option's cost",
            _ => $"another plan could gain at most {plan.RoundMoney(room)}",
        };
        return new Tile(label, Percent(gap), "gap", gap, note);
    }

    private string Inaction() =>
        (plan.IsGiven, Selected.Status) switch
        {
            (true, _) => "This plan builds nothing",
            (_, PlanStatus.TimeLimit or PlanStatus.Cancelled) =>
                "No expansion that pays for itself was found before the search stopped",
            (_, PlanStatus.Unproven) => "No expansion that pays for itself was found",
            _ when plan.Study.Candidates.Length == 0 => "Build nothing: the study has no candidates",
            _ when IsMerchants => "Build nothing: no expansion pays the company",
            _ => "Build nothing: no expansion pays for itself",
        };

    private bool IsMerchants => Selected.Stake is { CountsRent: true };

    private string Expansion()
    {
        string verb = plan.IsGiven ? "This plan expands" : "Expand";
        Work[] firm = [.. plan.Works.Where(work => !work.IsConditional)];
        Work[] conditional = [.. plan.Works.Except(firm)];
        if (conditional.Length == 0)
            return $"{verb} {Extent(firm)}";
        string from = Wording.Year(plan.Source, conditional.Min(work => work.Choice.Year));
        string assets = Assets(conditional.DistinctBy(work => work.Candidate).Select(KindOf));
        return firm.Length == 0
            ? $"{verb} up to {assets} from {from}, depending on the scenario"
            : $"{verb} {Extent(firm)}, and up to {assets} from {from} depending on the scenario";
    }

    private static AssetKind KindOf(Work work) => work.Candidate.Source.Kind;

    /// <summary>"2 lines by a total of 350 MW in 2028 to 2031".</summary>
    private string Extent(Work[] works)
    {
        string what = works is [Work only]
            ? $"{NounOf(KindOf(only))} {only.Candidate.Name} by"
            : $"{Assets(works.Select(KindOf))} by a total of";
        string when = Years(plan.Source, works[0].Choice.Year, works[^1].Choice.Year);
        return $"{what} {Size(works.Sum(work => work.Choice.SizeMw))} MW in {when}";
    }

    private string Worth()
    {
        string net = plan.Study.HasScenarios ? "an expected net" : "a net";
        return Totals.NetBenefit switch
        {
            null => ", since the markets cannot clear if nothing is built",
            < 0 and double loss => $", at {net} loss of {plan.RoundMoney(-loss)}",
            double gain => $", for {net} benefit of {plan.RoundMoney(gain)}",
        };
    }

    private string Named(IEnumerable<Work> works) =>
        Wording.Plan(
            plan.Source,
            works.Select(work => new Investment(work.Candidate.Name, work.Choice.Year, work.Choice.SizeMw)),
            MostAssetsNamed
        );
}
