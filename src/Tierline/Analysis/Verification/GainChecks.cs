using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>Checks who gains and who loses against building nothing, as a mean over the futures.</summary>
internal sealed class GainChecks(StoredTable table, Audit audit)
{
    private readonly Tally<Payee> beforeFee = new();
    private readonly Tally<Payee> fees = new();

    /// <summary>Without the clearing of building nothing, it checks only that the gains add up.</summary>
    public void Check(FutureSums[] futures, Figure? netBenefit)
    {
        audit.Context = "gains: ";
        StoredRow[] rows = [.. table.Rows()];
        foreach (StoredRow row in rows)
        {
            var stated = StatedSheet.Of(row);
            Figure? sum = stated["gain_before_fee"] + stated["fee"];
            audit.Same(Claim.Accounts, "gain_after_fee of", PayeeOf(row).ToString(), stated["gain_after_fee"], sum);
        }
        if (Array.TrueForAll(futures, sums => sums.HasBaseline))
        {
            Recompute(futures);
            Compare(rows);
        }
        else if (netBenefit is { } benefit)
        {
            // Each gain is the difference of two large sums, and is no more exact than those.
            double noise = futures.Sum(sums =>
                sums.Future.PresentValue(year => sums.WithPlan(year).ParticipantsSurplus).Noise
            );
            Figure? total = StatedSheet.Sum(rows.Select(row => (StatedSheet.Of(row), 1.0)))["gain_before_fee"];
            audit.Same(Claim.Accounts, "against the net benefit, their sum", "", total, benefit + new Figure(0, noise));
        }
    }

    private static Payee PayeeOf(StoredRow row) => new(row.Text("party"), row.Text("bus"), row.Text("group"));

    private void Recompute(FutureSums[] futures)
    {
        foreach (FutureSums sums in futures)
        {
            foreach (int year in sums.Future.AllYears)
                AddYear(sums, year, sums.Future.Probability * Future.Discount(sums.Future.Study, year));
        }
    }

    /// <summary>Consumers pay the change in the fee by the energy that they buy.</summary>
    private void AddYear(FutureSums sums, int year, double weight)
    {
        YearSums planned = sums.WithPlan(year);
        YearSums baseline = sums.WithNothing(year)!;
        foreach (Payee payee in planned.Surpluses.Keys)
            beforeFee.Add(payee, weight * (planned.Surpluses[payee] - baseline.Surpluses[payee]));
        beforeFee.Add(Payee.Company, -weight * sums.InvestmentCost(year));

        Figure fee = weight * (sums.Fee(year, planned) - sums.Fee(year, baseline));
        fees.Add(Payee.Company, fee);
        Figure boughtMwh = planned.BoughtMwh.Total(_ => true);
        var anyShare = new Figure(0, 1);
        foreach (Payee payee in planned.BoughtMwh.Keys)
            fees.Add(payee, 0 - (fee * (boughtMwh.Value > 0 ? planned.BoughtMwh[payee] / boughtMwh : anyShare)));
    }

    private void Compare(StoredRow[] rows)
    {
        HashSet<Payee> unlisted = [.. beforeFee.Keys];
        foreach (StoredRow row in rows)
        {
            Payee payee = PayeeOf(row);
            if (!unlisted.Remove(payee))
                throw table.Fault($"has a row to spare for {Quote(payee.ToString())}");
            var stated = StatedSheet.Of(row);
            audit.Same(
                Claim.Accounts,
                "gain_before_fee of",
                payee.ToString(),
                stated["gain_before_fee"],
                beforeFee[payee]
            );
            audit.Same(Claim.Accounts, "the fee of", payee.ToString(), stated["fee"], fees[payee]);
        }
        if (unlisted.Count > 0)
            throw table.Fault($"has no row for {Quote(unlisted.First().ToString())}");
    }
}
