using System.Collections.Immutable;
using Tierline.Analysis.Reduction;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

public sealed class ReductionTests : Scratch
{
    private const int Hours = 30 * 24;

    private static readonly Study Town = new()
    {
        Lines = [new Line("AB", "A", "B", 0.1, 100)],
        Participants =
        [
            new Participant("town", "B", ParticipantKind.Fixed, null, 100) { Profile = "load" },
            new Participant("farm", "A", ParticipantKind.Generator, 0, 150) { Profile = "wind" },
            new Participant("roof", "B", ParticipantKind.Generator, 0, 1) { Profile = "sun" },
        ],
    };

    private readonly Dictionary<string, double[]> series = [];
    private readonly string file;

    public ReductionTests()
    {
        var random = new Random(5);
        double[] windOfDay = [.. Enumerable.Range(0, 30).Select(day => day % 3 == 0 ? 0 : random.NextDouble())];
        void Add(string name, Func<int, double> value) =>
            series[name] = [.. Enumerable.Range(0, Hours).Select(hour => Math.Round(value(hour), 4))];
        Add("load", hour => 0.6 + (0.2 * Math.Sin(hour * Math.PI / 12)) + (0.2 * random.NextDouble()));
        Add("wind", hour => Math.Min(1, 2 * windOfDay[hour / 24] * random.NextDouble()));
        Add("sun", hour => hour % 24 is > 6 and < 18 ? random.NextDouble() : 0);
        Add("price", _ => (100 * random.NextDouble()) - 30);
        IEnumerable<string> rows = Enumerable
            .Range(0, Hours)
            .Select(hour =>
                string.Join(',', series.Values.Select(values => FormattableString.Invariant($"{values[hour]}")))
            );
        file = Write("series.csv", string.Join('\n', rows.Prepend(string.Join(',', series.Keys))));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 24)]
    [InlineData(5, 1)]
    [InlineData(8, 3)]
    [InlineData(30, 6)]
    public void DaysAreCyclesThatKeepEachSeriesEnergyAndRange(int days, int step)
    {
        ImmutableArray<Period> periods = Reduce(
            new()
            {
                Days = days,
                StepHours = step,
                Study = Town,
            }
        ).Periods;
        IGrouping<string?, Period>[] cycles = [.. periods.GroupBy(period => period.Cycle)];
        Assert.Equal(days, cycles.Length);
        Assert.All(cycles, cycle => Assert.Equal(24, cycle.Sum(period => period.DurationH)));
        Assert.All(cycles, cycle => Assert.Single(cycle.Select(period => period.Hours / period.DurationH).Distinct()));
        Assert.Equal(Hours, periods.Sum(period => period.Hours));
        foreach ((string name, double[] values) in series)
        {
            Near.Equal(values.Sum(), periods.Sum(period => period.Hours * period.Profiles[name]), 1e-6, name);
            Assert.All(periods, period => Assert.InRange(period.Profiles[name], values.Min(), values.Max()));
        }
    }

    [Fact]
    public void TheSunDoesNotShineAtNight() =>
        Assert.All(
            Reduce(new() { Days = 4 }).Periods.Where(period => period.Name.EndsWith("h02", StringComparison.Ordinal)),
            period => Assert.Equal(0, period.Profiles["sun"])
        );

    [Theory]
    [InlineData(6, null, null)]
    [InlineData(null, 4, null)]
    [InlineData(null, 4, 6.0)]
    public void TheHoursOfHighestAndLowestNetLoadAreKept(int? periods, int? days, double? step)
    {
        static double NetLoad(Func<string, double> value) =>
            (100 * value("load")) - (150 * value("wind")) - value("sun");
        double[] netLoad = [.. Enumerable.Range(0, Hours).Select(hour => NetLoad(name => series[name][hour]))];
        ReducedPeriods reduced = Reduce(
            new()
            {
                Periods = periods,
                Days = days,
                StepHours = step,
                Study = Town,
            }
        );
        Period[] kept = [.. reduced.Kept.Select(kept => reduced.Periods.Single(period => period.Name == kept.Period))];
        Near.Equal([netLoad.Max(), netLoad.Min()], kept.Select(period => NetLoad(name => period.Profiles[name])), 1e-9);
        Assert.All(kept, period => Assert.Equal(1, period.Hours));
    }

    [Fact]
    public void SeriesCountByTheMwThatFollowThem()
    {
        Study growing = Town with { Years = 2, Growth = Town.Growth.Add("fixed_demand", 0.5) };
        ReducedPeriods weighted = Reduce(new() { Periods = 10, Study = growing });
        ReducedPeriods equal = Reduce(new() { Periods = 10 });
        Assert.Equal([125, 150, 1, 0], weighted.Series.Select(each => each.WeightMw));
        Assert.True(weighted.Series[1].HourlyError < 0.7 * equal.Series[1].HourlyError);
        Assert.Contains(
            "nothing in it follows price",
            Assert.Single(weighted.Warnings).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(CycleLength.Year, 1)]
    [InlineData(CycleLength.Week, 5)]
    [InlineData(CycleLength.Day, 30)]
    public void TheWholeYearIsWrittenAsItCame(CycleLength length, int cycles)
    {
        Reduce(new() { Whole = length }).Save(At("year.csv"));
        List<Dictionary<string, string>> rows = Rows("year.csv");
        Assert.Equal(series["price"], rows.Select(row => Number(row["price"])));
        Assert.Equal(cycles, rows.DistinctBy(row => row["cycle"]).Count());
        Assert.All(rows, row => Assert.Equal(("1", "1"), (row["hours"], row["duration_h"])));
    }

    [Fact]
    public void AStudyGetsItsFirstPeriodsFromColumnsWithOtherNames()
    {
        string study = Save(Town with { Periods = Reduce(new()).Periods });
        File.Delete(At("study/periods.csv"));
        Edit("series.csv", "load,wind,sun", "1,2,3");
        string[] command = ["reduce", file, "--study", study, "--out", At("study/periods.csv")];
        Tool.Run(command).Expect(2, "its profiles are load, wind, sun", "--rename");
        Tool.Succeed([.. command, "--rename", "1=load", "--rename", "2=wind", "--rename", "3=sun"]);
        Tool.Succeed("check", study);
    }

    [Fact]
    public void ASeriesInMwThatMultipliesMwGetsAWarning()
    {
        string inMw = Write("mw.csv", "load\n500\n900\n700\n");
        bool Warns(bool perUnit) =>
            PeriodReduction
                .Reduce([inMw], new() { Study = Town, PerUnit = perUnit })
                .Warnings.Any(warning => warning.Message.Contains("--per-unit", StringComparison.Ordinal));
        Assert.Equal((true, false), (Warns(false), Warns(true)));
    }

    [Theory]
    [InlineData("--days 4 --periods 4", "only one of")]
    [InlineData("--step-hours 3", "with --days or --whole")]
    [InlineData("--days 4 --step-hours 5", "divides a day")]
    [InlineData("--days 4 --step-hours 0.5", "a multiple of the series' step")]
    [InlineData("--days 4 --row-minutes 15", "7 days and 12 hours")]
    [InlineData("--rename lode=x", "found 'lode'")]
    [InlineData("--rename load=wind", "names another column")]
    [InlineData("--rename load=Hours", "names another column")]
    public void OptionsThatCannotBeMetAreRefused(string options, string cause) =>
        Tool.Run(["reduce", file, "--out", At("periods.csv"), .. options.Split(' ')]).Expect(2, cause);

    [Fact]
    public void RtsGmlcsFilesAreReducedAsTheyCome()
    {
        string[] files = [.. Directory.GetFiles(Repository.Reference("public/profiles/rts-gmlc")).Order()];
        ReducedPeriods reduced = PeriodReduction.Reduce(files, new() { Days = 8 });
        Assert.Equal((192, 8784), (reduced.Periods.Length, reduced.Periods.Sum(period => period.Hours)));
        Assert.Equal(["Year", "Month", "Day", "Period"], reduced.NotRead);
        Near.Equal(
            Rows(files[0]).Sum(row => Number(row["2"])),
            reduced.Periods.Sum(period => period.Hours * period.Profiles["2"]),
            1e-3
        );
    }

    private ReducedPeriods Reduce(ReductionOptions options) => PeriodReduction.Reduce([file], options);
}
