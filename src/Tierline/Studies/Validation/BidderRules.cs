using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for upstream and local participants.</summary>
internal static class BidderRules
{
    public static void Check(
        Study study,
        HashSet<string> buses,
        Dictionary<string, HashSet<string>?> nodesOfFeeder,
        Findings findings
    )
    {
        HashSet<string> feeders = [.. nodesOfFeeder.Keys];
        findings.NamesAreUnique("participants", "name", study.Participants.Select(participant => participant.Name));
        findings.NamesAreUnique(
            "local_participants",
            "name",
            study.LocalParticipants.Select(local => (local.Feeder, local.Name))
        );
        if (!study.Bidders.Any())
            findings.Error(new Place("participants"), null, "there are no participants; expected at least one.");
        foreach ((Place at, Bidder bidder) in Rows(study))
        {
            BidIsComplete(bidder, at, findings);
            if (bidder is Participant upstream)
                findings.IsKnown(
                    at,
                    "bus",
                    upstream.Bus,
                    buses,
                    study.Buses.IsEmpty ? "a bus of any line" : "a bus of buses.csv"
                );
            if (bidder is not LocalParticipant local)
                continue;
            if (
                findings.IsKnown(at, "feeder", local.Feeder, feeders, "a feeder of feeders.csv")
                && nodesOfFeeder[local.Feeder] is { } nodes
            )
                findings.IsKnown(at, "node", local.Node, nodes, "a node of this feeder");
            LocalBidIsConsistent(local, at, findings);
        }
    }

    public static IEnumerable<(Place At, Bidder Bidder)> Rows(Study study) =>
        study
            .Participants.Select((bidder, row) => (new Place("participants", row), (Bidder)bidder))
            .Concat(
                study.LocalParticipants.Select((bidder, row) => (new Place("local_participants", row), (Bidder)bidder))
            );

    private static void BidIsComplete(Bidder bidder, Place at, Findings findings)
    {
        if (bidder.Kind == ParticipantKind.Fixed)
        {
            HasNoPrice(bidder.Price is not null, at, "price", findings);
            HasNoPrice(bidder.PriceProfile is not null, at, "price_profile", findings);
        }
        else if (bidder.Price is null)
        {
            findings.Error(at, "price", "expected a price per MWh, found nothing. Only fixed demand has none.");
        }
        if (bidder.Kind != ParticipantKind.Generator && bidder.Co2TPerMwh != 0)
            findings.Error(at, "co2_t_per_mwh", "only a generator emits; expected nothing or 0.");
        if (findings.AreSound(at, "min_mw", "max_mw") && bidder.MinMw > bidder.MaxMw)
        {
            findings.Error(
                at,
                "min_mw",
                $"expected at most max_mw, {Number(bidder.MaxMw)}, found {Number(bidder.MinMw)}."
            );
        }
    }

    private static void LocalBidIsConsistent(LocalParticipant local, Place at, Findings findings)
    {
        if (findings.AreSound(at, "revised_max_mw") && local.RevisedMaxMw < local.MinMw)
            findings.Error(
                at,
                "revised_max_mw",
                $"expected at least min_mw, {Number(local.MinMw)}, found {Number(local.RevisedMaxMw.Value)}."
            );
        if (local.Kind == ParticipantKind.Fixed)
        {
            HasNoPrice(local.RevisedPrice is not null, at, "revised_price", findings);
            if (local.MinMvar != 0 && local.MinMvar != local.MaxMvar)
                findings.Error(at, "min_mvar", "fixed demand takes exactly its max_mvar; expected nothing here.");
        }
        else if (local.MinMvar > local.MaxMvar)
        {
            findings.Error(
                at,
                "min_mvar",
                $"expected at most max_mvar, {Number(local.MaxMvar)}, found {Number(local.MinMvar)}."
            );
        }
    }

    private static void HasNoPrice(bool hasOne, Place at, string field, Findings findings)
    {
        if (hasOne)
            findings.Error(
                at,
                field,
                "fixed demand bids the value of lost load; expected nothing here. "
                    + "Demand with a price of its own is a consumer."
            );
    }
}
