using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Analysis.Verification;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;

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
        List<(string Folder, Audit Audit)> audits = Verifier
            .ResultFolders(path)
            .ConvertAll(result => (result, Verifier.Verify(result, invocation.Arguments.GetValue(study))));
        List<string> mismatches =
        [
            .. audits.SelectMany(result =>
                result.Audit.Mismatches.Select(mismatch => audits.Count > 1 ? $"{result.Folder}: {mismatch}" : mismatch)
            ),
        ];
        (Claim Claim, long Made, long Failed)[] claims = Array.ConvertAll(Enum.GetValues<Claim>(), claim =>
            (claim, audits.Sum(a => a.Audit.Made[(int)claim]), audits.Sum(a => a.Audit.Failed[(int)claim]))
        );
        int inexact = audits.Sum(result => result.Audit.FlaggedInexact);
        string[] notProven =
        [
            .. Verifier.NotProven,
            .. inexact > 0
                ?
                [
                    $"the AC equations of {Wording.Count(inexact, "local market")} that the results themselves flag as inexact",
                ]
                : Array.Empty<string>(),
        ];

        invocation.Screen.Result(
            () =>
                new JsonObject
                {
                    ["status"] = mismatches.Count == 0 ? "verified" : "mismatch",
                    ["checks"] = Json.Object(
                        claims.Select(row =>
                            (
                                Keywords.Of(row.Claim),
                                (JsonNode?)new JsonObject { ["made"] = row.Made, ["failed"] = row.Failed }
                            )
                        )
                    ),
                    ["mismatches"] = Json.Array(mismatches),
                    ["not_proven"] = Json.Array(notProven),
                },
            () =>
                notProven.Aggregate(
                    new Page()
                        .Heading(
                            mismatches.Count == 0
                                ? $"{path} agrees with its study{(audits.Count > 1 ? $", in all {audits.Count} results" : "")}."
                                : $"{path} does NOT agree with its study."
                        )
                        .Notices(mismatches)
                        .Text()
                        .Table(
                            claims.Select(row =>
                                new[]
                                {
                                    Title(row.Claim),
                                    Reports.Phrases.Quantity(row.Made),
                                    Reports.Phrases.Quantity(row.Failed),
                                }
                            ),
                            ["", "Checks", "Failed"]
                        )
                        .Text()
                        .Text("This does not prove:"),
                    (page, limit) => page.Text($"  - {limit}")
                ),
            mismatches
        );
        return mismatches.Count == 0 ? ExitCode.Done : ExitCode.Fault;
    }

    private static string Title(Claim claim) =>
        claim switch
        {
            Claim.KirchhoffsVoltageLaw => "Kirchhoff's voltage law",
            Claim.WholesalePrices => "Wholesale prices support the dispatch",
            Claim.AcEquations => "AC equations",
            Claim.LocalPrices => "Local prices agree with the bids",
            _ => Reports.Phrases.Label(Keywords.Of(claim)),
        };
}
