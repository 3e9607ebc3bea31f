using Tierline.Formats;

namespace Tierline.Tests.Formats;

/// <summary>
/// Other people's files, through <c>import</c> and <c>plan</c>, against their published or independently computed
/// values.
/// </summary>
public sealed class PublicFileTests : Scratch
{
    [Theory]
    [InlineData("pglib_opf_case30_ieee", 7504.44)]
    [InlineData("pglib_opf_case118_ieee", 93132.68)]
    [InlineData("pglib_opf_case300_ieee", 517585.53)]
    public void APglibCaseCostsWhatMatpowersConventionGives(string name, double perHour) =>
        Near.Equal(perHour, Plan($"pglib/{name}.m").Totals.GenerationCost / 8760, 0.005);

    [Fact]
    public void TheNineBusCaseHasMatpowersPrices() =>
        Near.Equal(
            [19.660, 24.035, 15.000, 19.660, 18.024, 15.000, 25.316, 24.035, 21.172],
            Plan("matpower/t_case9_opf.m").Prices.Select(price => price.Price),
            1e-3
        );

    [Theory]
    [InlineData("matpower/case33bw.m", 3715, 202.677, 0.91309, "18")]
    [InlineData("pandapower/case33bw.json", 3715, 202.677, 0.91309, "17")]
    [InlineData("matpower/case69.m", 3802.1, 224.992, 0.90919, "65")]
    [InlineData("matpower/case141.m", 11944.625, 632.696, 0.92786, "87")]
    [InlineData("matpower/case18nbr.m", 1410.5, 58.608, 0.95117, "18")]
    [InlineData("matpower/case16ci.m", 28700, 312.777, 0.98113, "12")]
    public void AFeederHasTheLossesOfItsPowerFlow(
        string file,
        double loadKw,
        double lossesKw,
        double lowestVoltage,
        string lowestNode
    )
    {
        PlanResult result = PlanAsFeeder(file);
        Near.Equal(loadKw, 1000 * result.LocalDispatch.Sum(bid => bid.ClearedMw), 1e-4 * loadKw);
        Near.Equal(lossesKw, 1000 * result.Exchanges.Single().LossesMw, 1e-4 * lossesKw);
        Near.Equal(lowestVoltage, result.LocalPrices.Min(node => node.VoltagePu), 1e-5);
        Near.Equal(lowestVoltage, result.LocalPrices.Single(node => node.Node == lowestNode).VoltagePu, 1e-5);
    }

    [Fact]
    public void TheFeederWithArithmeticInItsCellsClearsExactly() =>
        Assert.Empty(PlanAsFeeder("matpower/case533mt_hi.m").Warnings);

    [Fact]
    public void PandapowersNineBusCaseCostsWhatMatpowersDoes() =>
        Near.Equal(
            Plan("matpower/case9.m").Totals.GenerationCost,
            Plan("pandapower/case9.json").Totals.GenerationCost,
            1
        );

    [Fact]
    public void EveryFileImportsPlansAndVerifies()
    {
        string root = Repository.Reference("public");
        string[] sources =
        [
            .. Directory.GetFiles(root, "*.m", SearchOption.AllDirectories),
            .. Directory.GetFiles(Path.Combine(root, "pandapower"), "*.json"),
            .. Directory.GetDirectories(Path.Combine(root, "pypsa")),
        ];
        Assert.True(sources.Length > 20);
        Assert.All(sources.Index(), source =>
        {
            // This case has islands with generators and no load, so it clears only if they may stop.
            string[] options = Path.GetFileName(source.Item) == "t_psse_case3.m" ? ["--minimums", "drop"] : [];
            Tool.Succeed(["import", source.Item, "--out", At($"{source.Index}"), .. options]);
            // This network builds its whole grid, in fine steps, which the MILP proves far sooner than the search.
            string method = Path.GetFileName(source.Item) == "storage-hvdc" ? "milp" : "auto";
            Tool.Succeed("plan", At($"{source.Index}"), "--out", At("out"), "--no-report", "--method", method);
            Tool.Succeed("verify", At("out"));
        });
    }

    [Fact]
    public void AYearOfRealProfilesIsReduced()
    {
        Tool.Succeed(
            "reduce",
            Repository.Reference("public/profiles/rts_gmlc_2020_hourly.csv"),
            "--per-unit",
            "--out",
            At("periods.csv")
        );
        List<Dictionary<string, string>> rows = Rows("periods.csv");
        Assert.Equal((24, "1", 8784.0), (rows.Count, rows[0]["load_mw"], rows.Sum(row => Number(row["hours"]))));
    }

    private PlanResult Plan(string file)
    {
        Tool.Succeed("import", Repository.Reference($"public/{file}"), "--out", At(file));
        return Planner.Plan(StudyFolder.Load(At(file)));
    }

    private PlanResult PlanAsFeeder(string file)
    {
        string study = Copy(Repository.Case("traps/rent-at-the-limit"));
        Tool.Succeed(
            "import",
            Repository.Reference($"public/{file}"),
            "--into",
            study,
            "--feeder",
            "real",
            "--bus",
            "A"
        );
        return Planner.Plan(StudyFolder.Load(study));
    }
}
