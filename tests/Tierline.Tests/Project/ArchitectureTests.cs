using NetArchTest.Rules;
using Tierline.Solvers;

namespace Tierline.Tests.Project;

public sealed class ArchitectureTests
{
    /// <summary>Each folder of the library may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Studies",
        "Markets",
        "Accounts",
        "Planning",
        "Formats",
        "Analysis",
        "Reports",
    ];

    private static Types Library => Types.InAssembly(typeof(Planner).Assembly);

    [Fact]
    public void EveryFolderOfTheLibraryIsALayer() =>
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(Repository.At("src", "Tierline")).Select(Path.GetFileName).Order()
        );

    [Fact]
    public void EachLayerUsesOnlyThoseBeforeIt() =>
        Assert.All(Layers.Index(), layer =>
            Assert.Empty(
                Users(
                    $"Tierline.{layer.Item}",
                    [
                        .. Layers.Skip(layer.Index + 1).Select(later => $"Tierline.{later}"),
                        typeof(Planner).FullName!,
                        typeof(PlanResult).FullName!,
                        typeof(ResultFolder).FullName!,
                    ]
                )
            )
        );

    [Fact]
    public void TheRuleSeesADependencyWhereThereIsOne() =>
        Assert.NotEmpty(Users("Tierline.Planning", "Tierline.Markets"));

    [Fact]
    public void VerifyUsesNoSolverMarketOrAccountingCode() =>
        Assert.Empty(
            Users(
                "Tierline.Analysis.Verification",
                "Tierline.Solvers",
                "Tierline.Markets",
                "Tierline.Accounts",
                "Tierline.Planning",
                "Tierline.Studies.Indexed"
            )
        );

    [Fact]
    public void TheSolversKnowNothingOfPowerSystemsAndShowNothingPublic()
    {
        System.Reflection.Assembly solvers = typeof(SolveStatus).Assembly;
        Assert.DoesNotContain(solvers.GetReferencedAssemblies(), reference =>
            reference.Name!.StartsWith("Tierline", StringComparison.Ordinal)
        );
        Assert.Empty(solvers.GetExportedTypes());
    }

    private static IEnumerable<string> Users(string folder, params string[] used) =>
        Library
            .That()
            .ResideInNamespace(folder)
            .And()
            .HaveDependencyOnAny(used)
            .GetTypes()
            .Select(type => type.FullName);
}
