using System.Collections.Immutable;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Validation;

namespace Tierline.Analysis.Suggestions;

/// <summary>The table of <see cref="VoltageCosts"/> that a user edits.</summary>
internal static class CostTable
{
    public const string FileName = "line_costs.csv";

    private const int LongestLifetimeYears = 1000;

    private static readonly VoltageCosts Defaults = new(0, 0, 0, 0);

    private static readonly TableSchema Schema = new(
        "line_costs",
        "The costs from which candidates are suggested.",
        new Field("base_kv", null, "The voltage."),
        new Field("rating_mw", null, "Of a circuit in a new corridor."),
        new Field("new_cost_per_km", null, "For one new circuit."),
        new Field("uprate_cost_per_km", null, "For new conductors."),
        new Field("uprate_share", "0.5", "What an uprate adds to a rating."),
        new Field("reactance_ohm_per_km", "0.4", "Of one circuit."),
        new Field("transformer_cost_per_mw", "10000", "Per MW of its whole rating."),
        new Field("lifetime_years", "40", "Over which a cost is spread.")
    );

    /// <exception cref="InvalidInputException">With every fault.</exception>
    public static ImmutableArray<VoltageCosts> Read(string path, InputLog log)
    {
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        ImmutableArray<VoltageCosts> costs = [.. table.Rows.Select(ReadRow)];
        log.ThrowIfErrors();
        foreach (Finding finding in Check(costs).All)
            log.Error(
                table.Raw.Source,
                finding.Place.Row is { } row ? table.Rows[row].Line : null,
                finding.Field,
                finding.Message
            );
        log.ThrowIfErrors();
        return costs;
    }

    public static Findings Check(ImmutableArray<VoltageCosts> costs)
    {
        var findings = new Findings();
        if (costs.IsDefaultOrEmpty)
        {
            findings.Error(new Place(Schema.Name), null, "expected the costs of at least one voltage.");
            return findings;
        }
        findings.NamesAreUnique(Schema.Name, "base_kv", costs.Select(row => Wording.Number(row.BaseKv)));
        foreach ((int index, VoltageCosts row) in costs.Index())
        {
            var at = new Place(Schema.Name, index);
            findings.IsPositive(at, "base_kv", row.BaseKv, Limits.Other);
            findings.IsPositive(at, "rating_mw", row.RatingMw, Limits.Power);
            findings.IsBetween(at, "new_cost_per_km", row.NewCostPerKm, 0, Limits.Cost);
            findings.IsBetween(at, "uprate_cost_per_km", row.UprateCostPerKm, 0, Limits.Cost);
            findings.IsPositive(at, "uprate_share", row.UprateShare, Limits.Other);
            findings.IsPositive(at, "reactance_ohm_per_km", row.ReactanceOhmPerKm, Limits.Other);
            findings.IsBetween(at, "transformer_cost_per_mw", row.TransformerCostPerMw, 0, Limits.Cost);
            findings.IsBetween(at, "lifetime_years", row.LifetimeYears, 1, LongestLifetimeYears);
        }
        return findings;
    }

    /// <summary>Writes the default figures, with their source, as a new file.</summary>
    public static void WriteDefaults(string path) =>
        CsvWriter.WriteVerbatim(
            path,
            [
                ["# Rough costs for tierline suggest in US dollars of 2024. Replace them with your own."],
                ["# Ratings and costs per km are from MISO's Transmission Cost Estimation Guide for MTEP24."],
                ["# The last four columns are round assumptions."],
                [.. Schema.Fields.Select(field => field.Name)],
                .. VoltageCosts.Miso.Select(row => Array.ConvertAll(Cells(row), cell => cell.InFile)),
            ]
        );

    private static Datum[] Cells(VoltageCosts row) =>
        [
            row.BaseKv,
            row.RatingMw,
            row.NewCostPerKm,
            row.UprateCostPerKm,
            row.UprateShare,
            row.ReactanceOhmPerKm,
            row.TransformerCostPerMw,
            row.LifetimeYears,
        ];

    private static VoltageCosts ReadRow(TableRow row) =>
        new(
            row.Number("base_kv"),
            row.Number("rating_mw"),
            row.Number("new_cost_per_km"),
            row.Number("uprate_cost_per_km")
        )
        {
            UprateShare = row["uprate_share"].IsEmpty
                ? Defaults.UprateShare
                : row.Number("uprate_share", allowPercent: true),
            ReactanceOhmPerKm = row.OptionalNumber("reactance_ohm_per_km") ?? Defaults.ReactanceOhmPerKm,
            TransformerCostPerMw = row.OptionalNumber("transformer_cost_per_mw") ?? Defaults.TransformerCostPerMw,
            LifetimeYears = row.OptionalInteger("lifetime_years") ?? Defaults.LifetimeYears,
        };
}
