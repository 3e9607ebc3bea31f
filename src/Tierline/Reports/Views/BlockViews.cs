using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>Keeps what a report shows of the cleared blocks, which pass by once and in order.</summary>
internal sealed class BlockViews(IndexedStudy study)
{
    public MapView Map { get; } = new(study);

    /// <summary>Null without feeders.</summary>
    public FeederView? Feeders { get; } = study.Feeders.Length > 0 ? new FeederView(study) : null;

    public GenerationMix Mix { get; } = new(study);

    public StorageDays Storage { get; } = new(study);

    public OutageTally Outages { get; } = new();

    public void Add(BlockOutcome outcome)
    {
        Map.Add(outcome);
        Feeders?.Add(outcome);
        Mix.Add(outcome);
        Storage.Add(outcome);
        Outages.Add(outcome);
    }
}
