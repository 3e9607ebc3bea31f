using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Analysis.Verification;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Tables;

namespace Tierline.Cli.Commands;

internal sealed class VerifyCommand : TierlineCommand
{
    private readonly Argument<string> folder = new("DIR")
    {
        Description = "A result folder, or a comparison or sweep that holds several.",
    };
    private readonly Option<string> study = new("--study")
    {
        HelpName = "STUDY",
        Description = "Where the study is now, if it has moved.",
    };

    public VerifyCommand()
        : base(
            "verify",
            "Rechecks results from the study and the written tables alone, without any solver.",
            "tierline plan examples/t6d33\ntierline verify results/t6d33"
        )
    {
        Add(folder);
        Add(study);
    }

    public override ExitCode Run(Invocation invocation)
    {
        string path = invocation.Arguments.GetRequiredValue(folder);
        string? studyFolder = invocation.Arguments.GetValue(study);
        List<string> folders = Verifier.ResultFolders(path);
        List<VerificationResult> results = folders.ConvertAll(one => Verifier.Verify(one, studyFolder));
        int count = folders.Count;
        if (!folders.Contains(path) && OverviewChecks.Check(path) is { } overview)
        {
            folders.Add(path);
            results.Add(overview);
        }
        VerificationResult all = results is [VerificationResult only] ? only : Join(folders, results);
        invocation.Screen.Result(() => AsJson(all), () => AsPage(path, count, all), [.. all.Mismatches]);
        return all.Passed ? ExitCode.Done : ExitCode.Fault;
    }

    private static VerificationResult Join(List<string> folders, List<VerificationResult> results)
    {
        IEnumerable<CheckCount> checks = results
            .SelectMany(result => result.Checks)
            .GroupBy(count => count.Claim)
            .Select(same => new CheckCount(same.Key, same.Sum(count => count.Made), same.Sum(count => count.Failed)));
        IEnumerable<string> mismatches = results.SelectMany(
            (result, index) => result.Mismatches.Select(mismatch => $"{folders[index]}: {mismatch}")
        );
        IEnumerable<string> notProven = results.SelectMany(result => result.NotProven).Distinct();
        return new VerificationResult([.. checks], [.. mismatches], [.. notProven]);
    }

    private static JsonObject AsJson(VerificationResult result)
    {
        static JsonNode? Counts(CheckCount count) =>
            new JsonObject { ["made"] = count.Made, ["failed"] = count.Failed };
        return new JsonObject
        {
            ["status"] = result.Passed ? "verified" : "mismatch",
            ["checks"] = Json.Object(result.Checks.Select(count => (Keywords.Of(count.Claim), Counts(count)))),
            ["mismatches"] = Json.Array(result.Mismatches),
            ["not_proven"] = Json.Array(result.NotProven),
        };
    }

    private static Page AsPage(string path, int resultCount, VerificationResult result)
    {
        static string[] Row(CheckCount count) =>
            [Title(count.Claim), Reports.Phrases.Quantity(count.Made), Reports.Phrases.Quantity(count.Failed)];

        string extent = resultCount > 1 ? $", in all {resultCount} results" : "";
        Page page = new Page()
            .Heading(
                result.Passed ? $"{path} agrees with its study{extent}." : $"{path} does NOT agree with its study."
            )
            .Notices([.. result.Mismatches])
            .Text()
            .Table(result.Checks.Where(count => count.Made > 0).Select(Row), ["", "Checks", "Failed"])
            .Text()
            .Text("This does not prove:");
        foreach (string limit in result.NotProven)
            page.Text($"  - {limit}");
        return page;
    }

    private static string Title(Claim claim) =>
        claim switch
        {
            Claim.KirchhoffsVoltageLaw => "Kirchhoff's voltage law",
            Claim.WholesalePrices => "Wholesale prices support the dispatch",
            Claim.AcEquations => "AC equations",
            Claim.LocalPrices => "Local prices agree with the bids",
            Claim.Indicators => "Volumes and indicators",
            _ => Reports.Phrases.Label(Keywords.Of(claim)),
        };
}
