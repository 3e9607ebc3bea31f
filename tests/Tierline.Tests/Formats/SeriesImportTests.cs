using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>What <c>import</c> adds to a case: series, places and keys.</summary>
public sealed class SeriesImportTests : ImportScratch
{
    private const string TwoAreas = """
        function mpc = areas
        mpc.baseMVA = 100;
        mpc.bus = [1 3 100 0 0 0 1 1 0 220 1 1.1 0.9; 2 1 50 0 0 0 2 1 0 220 1 1.1 0.9
            3 1 30 0 0 0 2 1 0 220 1 1.1 0.9];
        mpc.gen = [1 0 0 0 0 1 100 1 300 150; 2 0 0 0 0 1 100 1 40 40; 3 0 0 0 0 1 100 0 20 0];
        mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1; 2 3 0 0.1 0 0 0 0 0 0 1];
        mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 0 0; 2 0 0 2 0 0];
        mpc.gen_name = {'Steam' 'ST' 'Coal'; 'Hill' 'WT' 'Wind'; 'Roof 1' 'PV' 'Solar'};
        mpc.bus_name = {'West'; 'Middle'; 'East'};
        """;

    private const string Hours =
        "hour,area_1,2,wind_cf,Roof 1,rain\n1,500,8,0.5,0,1\n2,1000,4,0.25,10,2\n3,250,2,1,5,9\n";

    private string Case => Write("areas.m", TwoAreas);

    [Fact]
    public void SeriesFindTheirLoadsAndGeneratorsByName()
    {
        Imported grid = Import(Case, "--series", Write("hours.csv", Hours), "--periods", "3");
        Assert.Equal(
            [null, "output_of_wind", "output_of_G3", "load_of_area_1", "load_of_area_2", "load_of_area_2"],
            grid.Study.Participants.Select(bidder => bidder.Profile)
        );
        // Loads of 130, 140 and 45 MW, less wind of 20, 10 and 40, and sun of 0, 10 and 5.
        Near.Equal(10 * (110 + 120 + 0), grid.Plan().Totals.GenerationCost, 1e-6);
        grid.AssertLists("the series rain", "put in service", "its peak of 1000 stands for 100 MW", "--minimums keep");
    }

    [Fact]
    public void ABusBeatsItsAreaAndAnAreaTheSystem()
    {
        string hours = Write("hours.csv", "ercot,Area 2 load (MW),bus_3\n1,2,3\n3,2,1\n");
        Study study = Import(Case, "--series", hours, "--rename", "ercot=load", "--minimums", "keep").Study;
        Assert.Equal(
            ["load_of_system", "load_of_area_2", "load_of_bus_3"],
            study.Participants.Select(bidder => bidder.Profile).OfType<string>()
        );
        Assert.Equal(150, study.Participants[0].MinMw);
    }

    [Fact]
    public void AFeederFollowsTheAreaOfItsBus()
    {
        Tool.Succeed("import", Case, "--out", At("study"), "--series", Write("hours.csv", Hours));
        string town = Repository.Example("tutorial/town.m");
        Tool.Succeed("import", town, "--into", At("study"), "--feeder", "a", "--bus", "3");
        Tool.Succeed(
            "import",
            town,
            "--into",
            At("study"),
            "--feeder",
            "b",
            "--bus",
            "3",
            "--profile",
            "load_of_area_1"
        );
        Assert.Equal(
            [("a", ""), ("a", "load_of_area_2"), ("b", ""), ("b", "load_of_area_1")],
            Rows("study/local_participants.csv").Select(row => (row["feeder"], row["profile"])).Distinct()
        );
        Tool.Run("import", town, "--into", At("study"), "--feeder", "c", "--bus", "3", "--series", At("hours.csv"))
            .Expect(2, "has its periods already");
    }

    [Fact]
    public void AFeederBringsItsSeriesToAStudyWithoutPeriods()
    {
        Imported feeder = ImportFeeder(
            Repository.Example("tutorial/town.m"),
            null,
            "--series",
            Write("hours.csv", "load\n10\n5\n")
        );
        Assert.Equal([1, 0.5], feeder.Study.Periods.Select(period => period.Profiles["load_of_system"]));
        Near.Equal(
            1.5 * 2.3,
            feeder.Plan().LocalDispatch.Where(bid => bid.Name[0] == 'D').Sum(bid => bid.ClearedMw),
            1e-6
        );
    }

    [Fact]
    public void PlacesAndKeysAreWritten()
    {
        string places = Write("places.csv", "bus,lat,lon\n1,31.9,-102.3\nMiddle,30,-100\n9,0,0\n");
        Imported grid = Import(
            Case,
            "--places",
            places,
            "--set",
            "years=10",
            "--set",
            "growth.fixed_demand=3%",
            "--set",
            "security=n-1"
        );
        Study study = grid.Study;
        Assert.Equal([(-102.3, 31.9), (-100, 30), (null, null)], study.Buses.Select(bus => (bus.X, bus.Y)));
        Assert.Equal(
            (Coordinates.Degrees, 10, 0.03, SecurityRule.NMinusOne),
            (study.Coordinates, study.Years, study.Growth["fixed_demand"], study.Security)
        );
        grid.AssertLists("places of buses that the study lacks", "left without one");
    }

    [Theory]
    [InlineData("--series", "rain\n3\n1\n", "expected a series named load")]
    [InlineData("--series", "area_1,1\n3,3\n1,1\n", "are both the load of area 1")]
    [InlineData("--places", "bus,longitude,latitude\n1,31,-102\n", "line 2, column latitude: expected -90 to 90")]
    [InlineData("--places", "bus,longitude,latitude\nX,31,10\n", "no row names a bus of the case")]
    public void ATableThatDoesNotFitIsRefused(string option, string table, string message) =>
        AssertRefused(message, option, Write("table.csv", table));

    [Theory]
    [InlineData("--set", "yeers=3", "Did you mean 'years'?")]
    [InlineData("--set", "years=0", "--set, years")]
    [InlineData("--set", "growth.fixd_demand=3%", "fixed_demand")]
    [InlineData("--periods", "12", "expected it with --series")]
    [InlineData("--profile", "load", "expected it with --into")]
    [InlineData("--length-unit", "km", "expected it with a PSS/E")]
    public void AnOptionThatCannotWorkIsRefused(string option, string value, string message) =>
        AssertRefused(message, option, value);

    private void AssertRefused(string message, params string[] options)
    {
        Tool.Run(["import", Case, "--out", At("study"), .. options]).Expect(2, message);
        Assert.False(Directory.Exists(At("study")));
    }
}
