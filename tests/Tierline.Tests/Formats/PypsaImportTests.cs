using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>Small networks whose optimum follows by hand from PyPSA's equations.</summary>
public sealed class PypsaImportTests : PypsaScratch
{
    private const string Bundle = "Al/St 240/40 4-bundle 380.0";

    [Theory]
    [InlineData("name,bus0,bus1,p_nom|there,A,B,100|back,B,A,100", 11_000)]
    [InlineData("name,bus0,bus1,p_nom,p_min_pu|back,B,A,100,-0.5", 13_000)]
    [InlineData("name,bus0,bus1,p_nom,p_min_pu,p_max_pu|back,B,A,100,-1,0.2", 11_000)]
    [InlineData("name,bus0,bus1,p_nom,p_min_pu,p_max_pu|back,B,A,100,-1,0", 11_000)]
    [InlineData("name,bus0,bus1,p_nom,efficiency|there,A,B,100,0.9", 1000 + (210 * 50))]
    [InlineData("name,bus0,bus1,p_nom,efficiency,p_min_pu|there,A,B,100,0.9,-1", 1000 + (210 * 50))]
    [InlineData("name,bus0,bus1,p_nom,p_set|there,A,B,100,40", 400 + (260 * 50))]
    [InlineData("name,bus0,bus1,p_nom,p_set,p_min_pu|back,B,A,100,-40,-1", 400 + (260 * 50))]
    [InlineData("name,bus0,bus1,p_nom|there,A,B,inf", 3000)]
    [InlineData("name,bus0,bus1,p_nom|back,B,A,inf", 15_000)]
    [InlineData("name,bus0,bus1,p_nom,active|there,A,B,100,False", 15_000)]
    public void ALinkKeepsItsDirectionLimitsAndLosses(string links, double cost)
    {
        File.Delete(At("net/lines.csv"));
        Table("links", links.Split('|'));
        Costs(cost);
    }

    [Fact]
    public void ALinksSetPointHoldsOnlyWhereItIsGiven()
    {
        File.Delete(At("net/lines.csv"));
        TwoSnapshots();
        Table("links", "name,bus0,bus1,p_nom,efficiency", "there,A,B,100,0.5");
        Table("links-p_set", ",there", "0,20", "1,");
        Costs((200 + (290 * 50) + 1000 + (250 * 50)) / 2.0);
    }

    [Fact]
    public void ATypeBeatsAStaleReactance()
    {
        Table(
            "lines",
            "name,bus0,bus1,type,length,num_parallel,x,s_nom",
            $"one,A,B,{Bundle},100,1,24.6,100",
            $"two,A,B,{Bundle},100,2,24.6,200"
        );
        Near.Equal([100, 200], Costs(3000).Flows.Select(flow => flow.FlowMw), 1e-6);
        Line line = Import().Lines[0];
        Near.Equal(24.6, line.ReactancePu * 380 * 380 / 100, 1e-9);
        Assert.Equal((380, 100), (line.BaseKv, line.LengthKm));
    }

    [Theory]
    [InlineData("0", "0.0001")]
    [InlineData("1e-9", "0.0001")]
    public void ALineWithAlmostNoReactanceCarriesMoreThanAShortOne(string least, string small)
    {
        Table("lines", "name,bus0,bus1,x,s_nom", $"switch,A,B,{least},1000", $"short,A,B,{small},10");
        Assert.InRange(Costs(3000).Flows.First().FlowMw, 299, 300);
    }

    [Fact]
    public void ANetworksOwnTypesAreUsedAndAnUnknownOneIsRefused()
    {
        Table("lines", "name,bus0,bus1,type,length,s_nom", "AB,A,B,mine,10,500");
        IsRefused("lines.csv, line 2, column type", "'mine' is not a standard type");
        Table("line_types", "name,r_per_length,x_per_length", "mine,0.1,0.5");
        Near.Equal(5, Import().Lines[0].ReactancePu * 380 * 380 / 100, 1e-9);
    }

    [Fact]
    public void ATransformersTypeSetsItsImpedanceRatingTapAndShift()
    {
        Table(
            "transformers",
            "name,bus0,bus1,type,x,s_nom,num_parallel,tap_position",
            "T,A,B,40 MVA 110/20 kV,9,999,2,4"
        );
        Line transformer = Import().Lines[1];
        double onItsBase = Math.Sqrt((0.112 * 0.112) - (0.00302 * 0.00302)) / 2;
        Near.Equal(onItsBase * 1.06 * 100 / 40, transformer.ReactancePu, 1e-9);
        Assert.Equal((40, 150), (transformer.CapacityMw, transformer.PhaseShiftDeg));
    }

    [Fact]
    public void AVaryingRatingAppliesInItsOwnSnapshot()
    {
        TwoSnapshots();
        Table("lines-s_max_pu", ",AB", "0,1", "1,0");
        Costs(9000);
    }

    [Fact]
    public void ALineRatedAtNothingStillHoldsItsEndsAtOneAngle()
    {
        Table("lines", "name,bus0,bus1,x,s_nom,s_max_pu", "AB,A,B,10,1000,1", "shut,A,B,10,1000,0");
        Costs(15_000);
    }

    [Fact]
    public void AnAngleLimitBinds()
    {
        Table("lines", "name,bus0,bus1,x,s_nom,v_ang_max", "AB,A,B,144.4,1000,9");
        Costs(15_000 - (40 * 1000 * double.DegreesToRadians(9)));
    }

    [Theory]
    [InlineData("p_set", "100", 7000)]
    [InlineData("p_set", "NaN", 3000)]
    [InlineData("p_min_pu", "0.1", 5000)]
    public void AGeneratorIsHeldAsInPypsa(string attribute, string value, double cost)
    {
        Table("generators", $"name,bus,p_nom,marginal_cost,{attribute}", "cheap,A,500,10,", $"dear,B,500,50,{value}");
        Costs(cost);
    }

    [Fact]
    public void AGapInASetPointLeavesTheGeneratorFree()
    {
        TwoSnapshots();
        Table("generators-p_set", ",cheap", "0,", "1,0");
        Costs(9000);
    }

    [Theory]
    [InlineData("inf")]
    [InlineData("Infinity")]
    [InlineData("1e30")]
    public void AnInfiniteSizeIsUnlimited(string size)
    {
        Table("generators", "name,bus,p_nom,marginal_cost", "cheap,A,200,10", $"shed,B,{size},10000");
        Table("lines", "name,bus0,bus1,x,s_nom", $"AB,A,B,10,{size}");
        Costs(2000 + (100 * 10_000));
    }

    [Fact]
    public void APiecewiseCostKeepsItsSteps()
    {
        Table(
            "generators-marginal_cost-pw",
            "name,cheap,cheap,dear,dear",
            "attribute,p_pu,marginal_cost,p_pu,marginal_cost",
            "breakpoint,,,,",
            "0,0,999,0,0",
            "1,0.2,20,1,60",
            "2,0.2,25,,",
            "3,0.4,30,,",
            "4,1,70,,"
        );
        Costs((100 * 20) + (100 * 30) + (100 * 60));
    }

    [Fact]
    public void AQuadraticCostIsCutIntoSteps()
    {
        Table(
            "generators",
            "name,bus,p_nom,marginal_cost,marginal_cost_quadratic",
            "cheap,A,500,10,0.1",
            "dear,B,500,50,"
        );
        Costs((10 * 200) + (0.1 * 200 * 200) + (100 * 50));
    }

    [Fact]
    public void AFuelBusSuppliesItsPlantAndCarriersGiveEmissions()
    {
        Table("buses", "name,v_nom,carrier", "A,380,AC", "B,380,AC", "gas,1,gas", "heat,1,heat");
        Table("carriers", "name,co2_emissions", "gas,0.2");
        Table(
            "generators",
            "name,bus,p_nom,marginal_cost,carrier,efficiency",
            "well,gas,inf,12,gas,",
            "dear,B,500,50,gas,0.4"
        );
        Table("links", "name,bus0,bus1,p_nom,efficiency", "plant,gas,A,400,0.5", "pump,B,heat,10,3");
        Costs((400 * 12) + (100 * 50));
        Lists("sector links");
        Assert.Equal([0.2, 0.5], Import().Participants.Take(2).Select(generator => generator.Co2TPerMwh));
    }

    [Theory]
    [InlineData("max_hours", "1", 100 * 40)]
    [InlineData("max_hours", "0.5", 50 * 40)]
    [InlineData("efficiency_store", "0.8", (80 * 50) - (100 * 10))]
    [InlineData("p_min_pu", "-0.25", 25 * 40)]
    [InlineData("p_min_pu", "0", 0)]
    [InlineData("inflow", "50", 100 * 50)]
    public void AStorageUnitMovesEnergyToTheDearSnapshot(string attribute, string value, double saving)
    {
        TwoSnapshots();
        Table("loads-p_set", ",D", "0,700", "1,100");
        Table("storage_units", $"name,bus,p_nom,cyclic_state_of_charge,{attribute}", $"S,B,100,True,{value}");
        Costs((5000 + (200 * 50) + 1000 - saving) / 2);
    }

    [Theory]
    [InlineData("storage_units", "name,bus,p_nom,p_min_pu,state_of_charge_initial,marginal_cost|S,B,100,0,60,0")]
    [InlineData("stores", "name,bus,e_nom,e_initial,e_min_pu|S,B,100,80,0.2")]
    public void StorageThatIsNotCyclicSpendsItsInitialEnergy(string table, string rows)
    {
        TwoSnapshots();
        Table("loads-p_set", ",D", "0,700", "1,800");
        Table(table, rows.Split('|'));
        Costs((10_000 + ((500 - 60) * 50)) / 2.0);
    }

    [Fact]
    public void AStoreBehindTwoLinksIsABattery()
    {
        TwoSnapshots();
        Table("loads-p_set", ",D", "0,700", "1,100");
        Table("buses", "name,v_nom,carrier", "A,380,AC", "B,380,AC", "cells,1,battery");
        Table("links", "name,bus0,bus1,p_nom,efficiency", "in,B,cells,100,0.8", "out,cells,B,100,0.5");
        Table("stores", "name,bus,e_nom,e_cyclic", "S,cells,40,True");
        Costs((5000 + (180 * 50) + (150 * 10)) / 2.0);
    }

    [Fact]
    public void RepresentativeDaysBecomeCycles()
    {
        Table("snapshots", ",snapshot,objective,stores", "0,a,600,2", "1,b,300,1", "2,unused,0,1", "3,c,65,1");
        Table("storage_units", "name,bus,p_nom", "S,B,100");
        Assert.Equal(
            [("a", "1", 2.0), ("b", "1", 1), ("c", "2", 1)],
            Import().Periods.Select(period => (period.Name, period.Cycle!, period.DurationH))
        );
        Lists("snapshots of weight 0");
        Lists("storage starts a new cycle");
        Lists("not cyclic");
    }

    [Fact]
    public void OneInvestmentPeriodIsOneYear()
    {
        Table("investment_periods", "period,objective,years", "2030,1,1");
        Table("snapshots", ",period,timestep,objective", "0,2030,day,4380", "1,2030,night,4380");
        Table("loads-p_set", ",D", "0,100", "1,200");
        Costs(1500);
        Assert.Equal(2030, Import().BaseYear);
    }

    [Fact]
    public void InvestmentPeriodsGiveTheYearsTheirOwnLoadsAndPlants()
    {
        TwoStages();
        Table("loads-p_set", ",D", "0,100", "1,200");
        Table(
            "generators",
            "name,bus,p_nom,marginal_cost,build_year,lifetime",
            "cheap,A,500,10,2000,32",
            "dear,B,500,50,0,inf",
            "new,B,50,1,2031,20",
            "gone,B,500,0,0,25"
        );
        Study study = Import();
        Assert.Equal((2030, 5), (study.BaseYear, study.Years));
        Near.Equal(0.1, study.DiscountRate, 1e-5);
        Near.Equal(
            [1000, 1000, 7550, 7550, 7550],
            Planner.Evaluate(study, []).Years.Select(year => year.GenerationCost / 8760),
            1e-6
        );
        Assert.DoesNotContain("objective weights", Notes, StringComparison.Ordinal);
    }

    [Fact]
    public void SnapshotsThatNameNoInvestmentPeriodRecurInEach()
    {
        Table("investment_periods", "period", "2030", "2035");
        Study study = Import();
        Assert.Equal(10, study.Years);
        Assert.Equal([2030, 2035], study.ModelledYears);
        Lists("objective weights of investment periods");
    }

    [Fact]
    public void InvestmentPeriodsWithOtherSnapshotsAreRefused()
    {
        Table("snapshots", ",period,timestep,objective", "0,2030,a,8760", "1,2040,a,4380", "2,2040,b,4380");
        IsRefused("the snapshots of 2040 differ");
    }

    [Theory]
    [InlineData(350_000, 200)]
    [InlineData(351_000, 0)]
    public void AnExtendableLineIsBuiltIfItSavesItsCapitalCost(double capitalCost, double built)
    {
        // Each MW saves 40 x 8760 = 350,400 a year.
        Table("snapshots", ",snapshot,objective", "0,now,8760");
        Table("lines", "name,bus0,bus1,x,s_nom,s_nom_extendable,capital_cost", $"AB,A,B,10,100,True,{capitalCost}");
        PlanResult result = Planner.Plan(Import());
        Assert.Equal(built, result.Plan.Sum(investment => investment.AddedMw));
        Near.Equal(built * 400, result.Totals.NetBenefit, 1e-2);
    }

    [Fact]
    public void ExtendableAssetsKeepTheirBoundsModulesAndBuildYears()
    {
        TwoStages();
        Table(
            "generators",
            "name,bus,p_nom,p_max_pu,p_nom_extendable,p_nom_max,p_nom_mod,"
                + "build_year,lifetime,overnight_cost,discount_rate",
            "dear,B,500,1,False,,,,,,",
            "wind,A,30,0.5,True,130,40,2032,20,1000,0"
        );
        Study study = Import();
        Candidate wind = Assert.Single(study.Candidates);
        Assert.Equal(
            (AssetKind.Generator, 2032, 2032, 20),
            (wind.Kind, wind.EarliestYear, wind.LatestYear, wind.LifetimeYears)
        );
        Assert.Equal([5.0, 25, 45], wind.SizesMw);
        double annuity = Enumerable.Range(0, 20).Sum(year => Math.Pow(1 + study.DiscountRate, -year));
        Near.Equal(1000.0 / 20 / 0.5, wind.CostPerMw / annuity, 1e-6);
    }

    [Theory]
    [InlineData("generators", "name,bus,p_nom,ramp_limit_up|cheap,A,500,0.1", "ramp limits of generators")]
    [InlineData("generators", "name,bus,p_nom,e_sum_max|cheap,A,500,10", "upper energy limits")]
    [InlineData("generators", "name,bus,p_nom,committable|cheap,A,500,True", "unit commitment")]
    [InlineData("generators", "name,bus,p_nom,P_min_pu|cheap,A,500,0.5", "unknown here and change nothing: P_min_pu")]
    [InlineData("generators", "name,bus,p_nom,p_nom_opt|cheap,A,500,600", "p_nom_opt of generators")]
    [InlineData("generators", "name,bus,p_nom,build_year|cheap,A,500,2050", "build years of generators")]
    [InlineData("generators-ramp_limit_down", ",dear|0,0.5", "ramp limits of generators")]
    [InlineData("generators-p_nom_max", ",cheap|0,5", "change nothing: generators-p_nom_max")]
    [InlineData("storage_units", "name,bus,p_nom,efficiency|S,A,5,0.9", "unknown here and change nothing: efficiency")]
    [InlineData("generators-p_max_pu", ",chaep|0,0.5", "not among the generators, which changes nothing: 'chaep'")]
    [InlineData("generators-efficiency-pw", "name,dear,dear|attribute,p_pu,efficiency|0,0,0.3", "piecewise efficiency")]
    [InlineData("links", "name,bus0,bus1,p_nom,marginal_cost|L,A,B,5,2", "marginal costs of links")]
    [InlineData("links", "name,bus0,bus1,bus2,p_nom|L,A,B,A,5", "further ports of links")]
    [InlineData("links", "name,bus0,bus1,bus2,p_nom,delay,marginal_cost|L,A,B,,5,0,0.0", null)]
    [InlineData("storage_units", "name,bus,p_nom,standing_loss|S,A,5,0.01", "standing losses of storage_units")]
    [InlineData("stores", "name,bus,e_nom,p_set|S,A,5,0", "set points of stores")]
    [InlineData("global_constraints", "name,sense,constant|cap,<=,5", "the global constraint 'cap'")]
    [InlineData("processes", "name,bus0,bus1|P,A,B", "processes")]
    [InlineData("extra", "a,b|1,2", "'extra.csv'")]
    public void WhatIsNotHonouredIsListedUnlessItIsAtItsDefault(string table, string rows, string? phrase)
    {
        Table(table, rows.Split('|'));
        Import();
        if (phrase is null)
            Assert.Equal("", Notes);
        else
            Lists(phrase);
    }

    [Fact]
    public void OlderHeadersAndASpreadsheetsNumbersAreRead()
    {
        Table("buses", "Bus,v_nom", "A,380", "B,380");
        Table("generators", ";bus;p_nom;marginal_cost", "cheap;A;500;10,5", "dear;B;500;50");
        Table("snapshots", "name,weightings", "2020-01-01,8760");
        Table("loads-p_set", "name,D", "2020-01-01,100");
        Costs(1050);
    }

    [Theory]
    [InlineData("loads", "name,bus,p_set|D,C,300", "'C' is not a bus")]
    [InlineData("loads", "name,bus,p_set|D,B,inf", "found infinity")]
    [InlineData("loads", "name,bus,p_set|D,B,1|D,B,2", "'D' is listed twice")]
    [InlineData("loads", "name,bus,p_set,active|D,B,1,maybe", "expected True or False")]
    [InlineData("loads-p_set", ",D|0,1|1,2", "expected a row for each of the 1 snapshot, found 2")]
    [InlineData("generators", "name,bus,p_nom,p_set|G,A,5,6", "outside the asset's limits")]
    [InlineData("snapshots", ",snapshot,objective|0,a,0", "every snapshot has a weight of 0")]
    public void AFaultIsNamed(string table, string rows, string phrase)
    {
        Table(table, rows.Split('|'));
        IsRefused($"{table}.csv", phrase);
    }

    /// <summary>Two years from 2030 and three from 2032, weighted at 10%.</summary>
    private void TwoStages()
    {
        Table("investment_periods", "period,objective,years", "2030,1.909091,2", "2032,2.260775,3");
        Table("snapshots", ",period,timestep,objective", "0,2030,all,8760", "1,2032,all,8760");
    }
}
