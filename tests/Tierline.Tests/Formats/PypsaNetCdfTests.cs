using PureHDF;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

public sealed class PypsaNetCdfTests : PypsaScratch
{
    private static string Network => Repository.At("tests", "imports", "network.nc");

    [Fact]
    public void AStochasticNetworkKeepsEachScenariosSeriesAndPrices()
    {
        const double calm = ((200 * 40) + (100 * 60) + (50 * 2) + (200 * 40) + (50 * 60)) / 2.0;
        const double windy = (100 + (200 * 40) + 150 + (150 * 40)) / 2.0;
        Costs((0.25 * calm) + (0.75 * windy), Network);
        Study study = Import(Network);
        Assert.Equal(["2030-01-01 00:00:00", "2030-01-01 12:00:00"], study.Periods.Select(period => period.Name));
        Assert.Equal("Århus", study.Buses[0].Name);
    }

    /// <summary>In CI this is the native build, where the reader depends on <c>rd.xml</c>.</summary>
    [Fact]
    public void TheProgramItselfReadsEveryElementType()
    {
        Tool.Shell(Folder, $"tierline import '{Network}' --out study").Expect(0);
        Assert.Equal(Import(Network).Participants, StudyFolder.Load(At("study")).Participants.AsEnumerable());
    }

    [Theory]
    [InlineData("scigrid-de")]
    [InlineData("ac-dc-meshed")]
    public void AFileAndItsFolderGiveTheSameStudy(string name)
    {
        string folder = Repository.Reference($"public/pypsa/{name}");
        Save(Import(folder), "folder");
        Save(Import($"{folder}.nc"), "file");
        Assert.Equal(Snapshot("folder"), Snapshot("file"));
    }

    [Theory]
    [InlineData("CDF\u0001", "only netCDF-4 is read")]
    [InlineData("name,v_nom", "expected a netCDF-4 file")]
    [InlineData("", "expected a netCDF-4 file")]
    public void AnotherKindOfFileIsRefused(string content, string phrase) =>
        Tool.Run("import", Write("other.nc", content), "--out", At("study")).Expect(2, "other.nc", phrase);

    [Fact]
    public void AVariableThatWouldUnpackPastTheLimitIsRefused()
    {
        new H5File { ["buses_i"] = new H5Dataset<double[]>([Limits.Cells + 1], chunks: [1 << 20]) }.Write(At("big.nc"));
        Tool.Run("import", At("big.nc"), "--out", At("study")).Expect(2, "buses_i", "past the limit");
    }

    [Fact]
    public void VariablesThatDoNotFitTogetherAreRefused()
    {
        string[] names = ["A", "B"];
        double[] voltages = [380];
        new H5File { ["buses_i"] = names, ["buses_v_nom"] = voltages }.Write(At("odd.nc"));
        Tool.Run("import", At("odd.nc"), "--out", At("study")).Expect(2, "buses_v_nom", "expected 2 values, found 1");
    }
}
