using Tierline.Studies.Columns;

namespace Tierline.Studies.Validation;

/// <summary>The rules for storage.</summary>
internal static class StorageRules
{
    public static void Check(Study study, HashSet<string> buses, Findings findings)
    {
        if (study.Storage.IsEmpty)
            return;
        findings.NamesAreUnique("storage", "name", study.Storage.Select(store => store.Name));
        HashSet<string> onFeeders =
        [
            .. study.Feeders.Select(feeder => feeder.Name),
            .. study.FeederLines.SelectMany(line => new[] { line.FromNode, line.ToNode }),
        ];
        foreach ((int row, Store store) in study.Storage.Index())
        {
            string advice = onFeeders.Contains(store.Bus) ? $" {StorageTable.NotOnFeeders}" : "";
            findings.IsKnown(new Place("storage", row), "bus", store.Bus, buses, "a transmission bus", advice);
        }
    }
}
