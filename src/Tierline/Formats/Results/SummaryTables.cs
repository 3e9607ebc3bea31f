using Tierline.Accounts;
using Tierline.Formats.Tables;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Formats.Results;

/// <summary>Writes the tables that have no rows for single blocks, one after another.</summary>
internal sealed class SummaryTables(Study study, PlanOutcome outcome, Func<TableSchema, TableWriter> open)
{
    private const int MoneyDecimals = 4;

    /// <summary>For money that comes from the search, which knows it less finely than the accounts.</summary>
    private const int SearchDecimals = 2;

    private const int RatioDecimals = 6;

    public void Write()
    {
        Write(ResultTables.Plan, outcome.Selected.Plan.Built, WriteInvestment);
        if (outcome.Ranking.Count > 0)
            Write(ResultTables.Alternatives, outcome.Ranking.Index(), WriteAlternative);
        Write(ResultTables.Accounts, Enumerable.Range(0, study.Years), (table, t) =>
            WriteYear(table, t + 1, outcome.Years[t], outcome.MeanPrices[t], null)
        );
        if (outcome.ScenarioResults is [_, ..] scenarios)
        {
            Write(ResultTables.ScenarioResults, scenarios, WriteScenario);
            Write(ResultTables.ScenarioAccounts, scenarios, WriteYears);
        }
        IEnumerable<Indicator> ratio = outcome.IndicatorTotals.Where(total =>
            total.Kind == IndicatorKind.BenefitCostRatio
        );
        Write(ResultTables.Indicators, outcome.Indicators.Concat(ratio), WriteIndicator);
        Write(ResultTables.Volumes, outcome.Volumes, WriteVolume);
        if (outcome.Options.Appraise)
            Write(ResultTables.Gains, outcome.Gains, WriteGain);
        if (outcome.Appraisals is { } appraisals)
            Write(ResultTables.Appraisal, appraisals, WriteAppraisal);
        if (outcome.OutageScreen is { NotScreened: null } screen)
            Write(ResultTables.OutageScreen, screen.Overloads, WriteOverload);
        Write(ResultTables.Search, outcome.Selected.Steps, WriteStep);
    }

    private static void WriteInvestment(ResultTable table, PlanRow row)
    {
        IndexedCandidate candidate = row.Candidate;
        (int year, double sizeMw) = row.Choice;
        table
            .Cells.Text(candidate.Source.Kind == AssetKind.Line ? candidate.Name : "")
            .Whole(year)
            .Number(sizeMw)
            .Number(candidate.Cost(sizeMw))
            .Text(candidate.Name)
            .Text(Keywords.Of(candidate.Source.Kind))
            .Number(candidate.Upkeep)
            .Number(candidate.PresentCost(year).At(sizeMw), MoneyDecimals);
        table.EndRow(year, row.Scenario);
    }

    private static void WriteAlternative(ResultTable table, (int Index, Alternative Item) ranked)
    {
        TableWriter Begin() =>
            table.Cells.Whole(ranked.Index + 1).Number(ranked.Item.Loss, SearchDecimals).Number(ranked.Item.Gap);

        foreach (PlanRow row in ranked.Item.Plan.Built)
        {
            Begin();
            WriteInvestment(table, row);
        }
        if (ranked.Item.Plan.Built.Any())
            return;
        Begin()
            .Empty(
                ResultTables.Plan.Fields.Count(field =>
                    field.Name is not (ResultTables.CalendarYear or ResultTables.Scenario)
                )
            );
        table.EndRow();
    }

    private static void WriteYear(ResultTable table, int year, AccountSheet sheet, double meanPrice, string? scenario)
    {
        table.Cells.Whole(year);
        WriteMoney(table, sheet, AccountSheet.FirstFigures);
        table.Cells.Number(meanPrice);
        WriteMoney(table, sheet, AccountSheet.LaterFigures);
        table.EndRow(year, scenario);
    }

    private static void WriteMoney(
        ResultTable table,
        AccountSheet sheet,
        IEnumerable<(string Key, Func<AccountSheet, double?> Value)> figures
    )
    {
        foreach ((_, Func<AccountSheet, double?> value) in figures)
            table.Cells.Number(value(sheet), MoneyDecimals);
    }

    private static void WriteYears(ResultTable table, ScenarioResult result)
    {
        foreach ((int t, AccountSheet sheet) in result.Years.Index())
            WriteYear(table, t + 1, sheet, result.MeanPrices[t], result.Scenario);
    }

    private static void WriteScenario(ResultTable table, ScenarioResult result)
    {
        table.Cells.Text(result.Scenario).Number(result.Probability);
        WriteMoney(table, result.Totals, AccountSheet.Figures);
        table.Cells.Number(result.Benefit, MoneyDecimals).Number(result.Regret, MoneyDecimals);
        table.EndRow();
    }

    private static void WriteIndicator(ResultTable table, Indicator indicator)
    {
        int decimals = indicator.Kind == IndicatorKind.BenefitCostRatio ? RatioDecimals : MoneyDecimals;
        table
            .Cells.Whole(indicator.Year)
            .Text(Keywords.Of(indicator.Kind))
            .Text(indicator.Subject)
            .Text(indicator.Unit)
            .Number(indicator.WithPlan, decimals)
            .Number(indicator.WithNothing, decimals)
            .Number(indicator.Change, decimals)
            .Text(indicator.Note);
        table.EndRow(indicator.Year);
    }

    private static void WriteVolume(ResultTable table, ClearingVolume volume)
    {
        table
            .Cells.Whole(volume.Year)
            .Text(volume.IsLocalMarket ? "local" : "wholesale")
            .Text(volume.Group)
            .Number(volume.AverageMw)
            .Number(volume.EnergyMwh, MoneyDecimals);
        table.EndRow(volume.Year);
    }

    private static void WriteGain(ResultTable table, Gain gain)
    {
        table
            .Cells.Text(Keywords.Of(gain.Party))
            .Text(gain.Bus)
            .Text(gain.Group)
            .Number(gain.BeforeFee, MoneyDecimals)
            .Number(gain.Fee, MoneyDecimals)
            .Number(gain.AfterFee, MoneyDecimals);
        table.EndRow();
    }

    private static void WriteAppraisal(ResultTable table, LineAppraisal appraisal)
    {
        table
            .Cells.Text(appraisal.Kind == AssetKind.Line ? appraisal.Asset : "")
            .Text(appraisal.IsBuilt ? "true" : "false")
            .Whole(appraisal.Year)
            .Number(appraisal.AddedMw)
            .Number(appraisal.Cost, SearchDecimals)
            .Number(appraisal.TakeOutBenefit, SearchDecimals)
            .Number(appraisal.TakeOutRatio, RatioDecimals)
            .Number(appraisal.PutInBenefit, SearchDecimals)
            .Number(appraisal.PutInRatio, RatioDecimals)
            .Text(appraisal.Asset)
            .Text(Keywords.Of(appraisal.Kind))
            .Number(appraisal.Co2ChangeT, SearchDecimals)
            .Number(appraisal.CurtailmentChangeMwh, SearchDecimals);
        table.EndRow(appraisal.Year);
    }

    private static void WriteOverload(ResultTable table, OutageOverload overload)
    {
        table
            .Cells.Whole(overload.Year)
            .Text(overload.Period)
            .Text(overload.LostLine)
            .Text(overload.LimitingLine)
            .Number(overload.FlowMw, RatioDecimals)
            .Number(overload.LimitMw, RatioDecimals)
            .Number(overload.Loading, RatioDecimals)
            .Number(overload.Hours, RatioDecimals);
        table.EndRow(overload.Year, overload.Scenario);
    }

    private static void WriteStep(ResultTable table, SearchStep step)
    {
        table.Cells.Number(step.Step).Number(step.BestBenefit, SearchDecimals).Number(step.Bound, SearchDecimals);
        table.EndRow();
    }

    private void Write<T>(TableSchema schema, IEnumerable<T> items, Action<ResultTable, T> writeRows)
    {
        using var table = new ResultTable(schema, study, open);
        foreach (T item in items)
            writeRows(table, item);
        table.Complete();
    }
}
