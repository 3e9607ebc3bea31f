using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Reports;

/// <summary>The line, store or generator that a candidate adds to.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Description">What and where it is: "new line, A to B" or "storage at C".</param>
/// <param name="ExistingMw">Before any expansion.</param>
internal sealed record Asset(string Name, string Description, double ExistingMw)
{
    /// <summary>Its position, if it is a line.</summary>
    public int? Line { get; private init; }

    /// <summary>Where it is connected, if it is not.</summary>
    public int? Bus { get; private init; }

    /// <summary>The last year in which it is there, from 1.</summary>
    public int LastYear { get; private init; }

    public static Asset Of(IndexedStudy study, IndexedCandidate candidate)
    {
        int position = Array.IndexOf(study.Candidates, candidate);
        string BusName(int bus) =>
            (study.Source.Buses.IsEmpty ? null : study.Source.Buses[bus].Label) ?? study.Buses[bus];
        int Last(int? typed) => Math.Min(study.Years, study.Source.YearOf(typed ?? study.Years));
        Asset Described(string what, double existingMw, int? lastYear) =>
            new(candidate.Name, existingMw > 0 ? what : $"new {what}", existingMw) { LastYear = Last(lastYear) };

        switch (candidate.Source.Kind)
        {
            case AssetKind.Storage:
                IndexedStore store = study.Stores.First(store => store.Candidate == position);
                string storage = $"storage at {BusName(store.Bus)}";
                return Described(storage, store.Source.PowerMw, store.Source.LastYear) with { Bus = store.Bus };
            case AssetKind.Generator:
                IndexedBidder plant = study.Bidders.First(bidder => bidder.Candidate == position);
                string generator = $"generator at {BusName(plant.Bus)}";
                return Described(generator, plant.Source.MaxMw, plant.Source.LastYear) with { Bus = plant.Bus };
            default:
                int index = Array.FindIndex(study.Lines, line => line.Candidate == position);
                IndexedLine line = study.Lines[index];
                string route = $"{(line.IsAc ? "line" : "DC link")}, {BusName(line.From)} to {BusName(line.To)}";
                return Described(route, line.ExistingMw, line.Source.LastYear) with { Line = index };
        }
    }
}
