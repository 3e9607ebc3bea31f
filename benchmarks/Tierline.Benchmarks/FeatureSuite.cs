using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Benchmarks;

/// <summary>What outages, storage and scenarios cost on real grids.</summary>
internal sealed class FeatureSuite(Bench bench)
{
    private static readonly string[] WithOutages = ["--set", "format=2", "--set", "security=n-1"];
    private static readonly string[] Grids = ["rts-gmlc", "ieee118-decade"];

    public IEnumerable<Benchmark> All =>
        [
            new("outages", Outages),
            new("outages-milp", () =>
                Array.ForEach(Grids, name => bench.BesideMilp($"{name}, N-1", bench.Scale(name), WithOutages))
            ),
            new("storage", Storage),
            new("secure", Secure),
            new("secure-milp", () =>
                bench.BesideMilp("rts-gmlc-secure", SecureFolder, "--gap", "0.001", "--no-appraisal")
            ),
            new("scenarios", Scenarios),
            new("texas", Texas),
        ];

    private string SecureFolder => bench.Scale("rts-gmlc-secure");

    /// <summary>The grid with its stores, in one future and without outages.</summary>
    private Study Certain =>
        StudyFolder.Load(SecureFolder) with
        {
            Scenarios = [],
            ScenariosKnownFrom = null,
            Security = SecurityRule.None,
        };

    private void Outages()
    {
        foreach (string name in Grids)
            bench.Table.Add(
                name,
                bench.Plan(1, bench.Scale(name)),
                "N-1",
                bench.Plan(1, bench.Scale(name), WithOutages)
            );
    }

    private void Storage()
    {
        Study days = HourlyStudies.InHours(Certain);
        Study without = days with
        {
            Storage = [],
            Candidates = days.Candidates.RemoveAll(candidate => candidate.Kind == AssetKind.Storage),
        };
        Timing Plan(Study study) => bench.Plan(1, bench.Saved(study));
        bench.Table.Add("RTS-GMLC, 8 days of 24 hours", Plan(without), "With storage", Plan(days));
        bench.Table.Add("RTS-GMLC, one cycle of 168 hours", Plan(HourlyStudies.AsOneCycle(days, 168)));

        Study year = HourlyStudies.AsOneCycle(days, 8760) with { Years = 1, ModelledYears = [], Candidates = [] };
        Timing evaluated = bench.Tierline.Time(1, "evaluate", bench.Saved(year), "--plan", bench.NoPlan());
        bench.Table.Add("evaluate, RTS-GMLC, one cycle of 8,760 hours", evaluated);
    }

    private void Secure()
    {
        Command verified = bench.Tierline with { Verifies = true };
        bench.Table.Add("rts-gmlc-secure to 0.1%, verified", verified.Time(1, "plan", SecureFolder, "--gap", "0.001"));
    }

    private void Scenarios()
    {
        Timing Plan(int count) =>
            bench.Plan(1, bench.Saved(ScaledStudies.WithScenarios(Certain, count)), "--gap", "0.001", "--no-appraisal");
        bench.Table.Add("RTS-GMLC with storage, 2 scenarios", Plan(2), "20 scenarios", Plan(20));
    }

    private void Texas()
    {
        string source = Path.Combine(bench.Data!, "public", "texas");
        string Imported(params string[] options)
        {
            string study = bench.NewPath();
            string grid = Path.Combine(source, "case_ACTIVSg2000.m");
            bench.Tierline.Run(["import", grid, "--out", study, "--set", "security=n-1", .. options]);
            return study;
        }

        string[] onePeriod = ["evaluate", Imported("--set", "years=1", "--minimums", "drop"), "--plan", bench.NoPlan()];
        bench.Table.Add("evaluate, Texas, one period, N-1", bench.Tierline.Time(3, onePeriod));

        string[] series = ["--series", Path.Combine(source, "area_loads.csv"), "--periods", "12"];
        string[] places = ["--places", Path.Combine(source, "places.csv")];
        string[] decade = ["--set", "years=10", "--set", "growth.fixed_demand=3%", "--set", "discount_rate=5%"];
        string study = Imported([.. series, .. places, .. decade]);
        bench.Table.Add("suggest, Texas, 30 candidates", bench.Tierline.Run("suggest", study, "--count", "30"));
        Command verified = bench.Tierline with { Verifies = true };
        Timing planned = verified.Time(1, "plan", study, "--gap", "0.01", "--time-limit", "600");
        bench.Table.Add("Texas, N-1, to 1%, verified", planned);
    }
}
