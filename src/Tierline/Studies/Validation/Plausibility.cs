using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>Warnings about a valid study that is probably not what its author meant, such as kW typed as MW.</summary>
internal static class Plausibility
{
    /// <summary>Several times the largest power station.</summary>
    private const double HugeParticipantMw = 100_000;

    /// <summary>
    /// A slip of units is a factor of a thousand, so this many times what the network can carry is unlikely to be
    /// meant.
    /// </summary>
    private const double OverloadFactor = 30;

    private const string KilowattHint = "Is it in kW? The column is in MW.";

    public static void Check(Study study, Findings findings)
    {
        HorizonAndRatesLookMeant(study, findings);
        PricesAreBelowLostLoad(study, findings);
        UpstreamFiguresLookLikeMegawatts(study, findings);
        ILookup<string, FeederLine> networks = study.FeederLines.ToLookup(line => line.Network);
        ILookup<string, (int Index, LocalParticipant Item)> locals = study
            .LocalParticipants.Index()
            .ToLookup(row => row.Item.Feeder);
        foreach ((int row, Feeder feeder) in study.Feeders.Index())
        {
            if (feeder.BaseKv > 400)
                findings.Warning(
                    new Place("feeders", row),
                    "base_kv",
                    $"{Number(feeder.BaseKv)} kV is very high for a feeder. Is it in volts?"
                );
            LocalFiguresLookLikeMegawatts(
                feeder,
                new RootedTree(feeder.RootNode, networks[feeder.Network]),
                locals[feeder.Name],
                findings
            );
        }
    }

    private static void HorizonAndRatesLookMeant(Study study, Findings findings)
    {
        double hours = study.Periods.Sum(period => period.Hours);
        if (hours is < 8700 or > 8800)
            findings.Warning(
                new Place("periods"),
                "hours",
                $"the periods add up to {Number(hours)} {(hours == 1 ? "hour" : "hours")} a year, not 8760, "
                    + "and all yearly money counts only those."
            );
        RatesLookLikeShares("growth", study.Growth, findings);
        RatesLookLikeShares("price_growth", study.PriceGrowth, findings);
        if (study.EmergencyFactor < 1)
            findings.Warning(
                Place.Settings,
                "emergency_factor",
                "this makes limits tighter after an outage than before it. A fifth above the rating is 1.2."
            );
        if (
            study
                .Lines.Index()
                .FirstOrDefault(row => row.Item.Kind == LineKind.Ac && Math.Abs(row.Item.ReactancePu) > 20) is
            (int first, not null)
        )
            findings.Warning(
                new Place("lines", first),
                "reactance_pu",
                "this is very high for a per-unit reactance. Is it in ohms?"
            );
    }

    private static void RatesLookLikeShares(string head, IReadOnlyDictionary<string, double> rates, Findings findings)
    {
        foreach (
            (string group, double rate) in rates
                .Where(pair => pair.Value >= 1)
                .OrderBy(pair => pair.Key, StringComparer.Ordinal)
        )
            findings.Warning(
                Place.Settings,
                $"{head}.{group}",
                $"this is {Number(100 * rate)}% a year. "
                    + $"For {Number(rate)}%, write {Number(rate / 100)} or {Number(rate)}%."
            );
    }

    private static void PricesAreBelowLostLoad(Study study, Findings findings)
    {
        int[] years = YearRules.Modelled(study);
        double? PriceIn(Bidder bidder, int year) =>
            (bidder.Price * study.PriceFactor(bidder.GroupOrDefault, year))
            + (bidder.Co2TPerMwh * study.Co2PriceIn(year));
        List<Place> above =
        [
            .. BidderRules
                .Rows(study)
                .Where(row => years.Any(year => PriceIn(row.Bidder, year) > study.ValueOfLostLoad))
                .Select(row => row.At),
        ];
        if (above.Count > 0)
            findings.Warning(
                above[0],
                "price",
                $"{Count(above.Count, "price is", "prices are")} above value_of_lost_load, "
                    + $"{Number(study.ValueOfLostLoad)}, so fixed demand is shed first."
            );
    }

    private static void UpstreamFiguresLookLikeMegawatts(Study study, Findings findings)
    {
        var supply = study.BusNames.ToDictionary(bus => bus, _ => 0.0);
        var largestSize = study.Candidates.ToDictionary(
            candidate => (candidate.Kind, candidate.Asset),
            candidate => candidate.SizesMw.Max()
        );
        foreach (Line line in study.Lines)
        {
            double rating =
                (line.CapacityMw ?? double.PositiveInfinity)
                + largestSize.GetValueOrDefault((AssetKind.Line, line.Name));
            supply[line.FromBus] += rating;
            supply[line.ToBus] += rating;
        }
        foreach (
            Participant generator in study.Participants.Where(participant =>
                participant.Kind == ParticipantKind.Generator
            )
        )
            supply[generator.Bus] +=
                generator.MaxMw + largestSize.GetValueOrDefault((AssetKind.Generator, generator.Name));

        List<(int Index, Participant Item)> suspects =
        [
            .. study
                .Participants.Index()
                .Where(row =>
                    row.Item.Profile is null && row.Item.MaxMw > HugeParticipantMw
                    || (
                        row.Item.Kind != ParticipantKind.Generator
                        && supply[row.Item.Bus] > 0
                        && row.Item.MaxMw > OverloadFactor * supply[row.Item.Bus]
                    )
                ),
        ];
        if (suspects.Count > 0)
            findings.Warning(
                new Place("participants", suspects[0].Index),
                "max_mw",
                $"{Number(suspects[0].Item.MaxMw)} MW is far more than the grid can carry"
                    + $"{AndOthers(suspects.Count)}. {KilowattHint}"
            );
    }

    private static void LocalFiguresLookLikeMegawatts(
        Feeder feeder,
        RootedTree tree,
        IEnumerable<(int Index, LocalParticipant Item)> locals,
        Findings findings
    )
    {
        // The most that can reach a node: within the ratings on its path, and within a 10% voltage drop across the
        // path's impedance.
        double[] ohms = new double[tree.Nodes.Count],
            rating = new double[tree.Nodes.Count];
        rating[0] = double.PositiveInfinity;
        for (int node = 1; node < ohms.Length; node++)
        {
            FeederLine line = tree.LineTo(node);
            ohms[node] = ohms[tree.Parent[node]] + double.Hypot(line.ResistanceOhm, line.ReactanceOhm);
            rating[node] = Math.Min(rating[tree.Parent[node]], line.CapacityMw ?? double.PositiveInfinity);
        }
        double Reach(int node) => Math.Min(rating[node], 0.1 * feeder.BaseKv * feeder.BaseKv / ohms[node]);

        List<(int Index, LocalParticipant Item)> suspects =
        [
            .. locals.Where(row => row.Item.MaxMw > OverloadFactor * Reach(tree.IndexOf(row.Item.Node))),
        ];
        if (suspects.Count > 0)
            findings.Warning(
                new Place("local_participants", suspects[0].Index),
                "max_mw",
                $"{Number(suspects[0].Item.MaxMw)} MW is far more than the feeder {Quote(feeder.Name)} can carry"
                    + $"{AndOthers(suspects.Count)}. {KilowattHint}"
            );
    }

    private static string AndOthers(int count) => count > 1 ? $", as in {Count(count - 1, "more row")}" : "";
}
