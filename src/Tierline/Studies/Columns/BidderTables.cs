namespace Tierline.Studies.Columns;

/// <summary>The columns of upstream and local participants.</summary>
internal static class BidderTables
{
    public static StudyTable<Participant> Participants { get; } =
        new("participants", "The bidders at transmission buses. Required.")
        {
            IsRequired = true,
            Get = study => study.Participants,
            Set = (study, rows) => study with { Participants = rows },
            Blank = new Participant("", "", ParticipantKind.Generator, null, 0),
            Typed =
            [
                new TextColumn<Participant>(
                    "name",
                    null,
                    "A unique name.",
                    bidder => bidder.Name,
                    (bidder, value) => bidder with { Name = value }
                ),
                new TextColumn<Participant>(
                    "bus",
                    null,
                    "Where it is connected.",
                    bidder => bidder.Bus,
                    (bidder, value) => bidder with { Bus = value }
                ),
                .. Bid<Participant>("Storage is listed in storage.csv, which needs 'format: 2'."),
            ],
        };

    public static StudyTable<LocalParticipant> LocalParticipants { get; } =
        new("local_participants", "Optional. The bidders on feeders, who bid in both markets.")
        {
            Get = study => study.LocalParticipants,
            Set = (study, rows) => study with { LocalParticipants = rows },
            Blank = new LocalParticipant("", "", "", ParticipantKind.Generator, null, 0),
            Typed =
            [
                new TextColumn<LocalParticipant>(
                    "name",
                    null,
                    "Unique within its feeder.",
                    local => local.Name,
                    (local, value) => local with { Name = value }
                ),
                new TextColumn<LocalParticipant>(
                    "feeder",
                    null,
                    "A feeder of `feeders.csv`.",
                    local => local.Feeder,
                    (local, value) => local with { Feeder = value }
                ),
                new TextColumn<LocalParticipant>(
                    "node",
                    null,
                    "Where it is connected.",
                    local => local.Node,
                    (local, value) => local with { Node = value }
                ),
                .. Bid<LocalParticipant>(StorageTable.NotOnFeeders),
                new NumberColumn<LocalParticipant>(
                    "min_mvar",
                    "0",
                    "The least reactive power that a generator gives or a consumer takes.",
                    local => local.MinMvar,
                    (local, value) => local with { MinMvar = value },
                    Bounds.SignedPower
                ),
                new NumberColumn<LocalParticipant>(
                    "max_mvar",
                    "0",
                    "The most. For `fixed`, its reactive demand.",
                    local => local.MaxMvar,
                    (local, value) => local with { MaxMvar = value },
                    Bounds.SignedPower
                ),
                new NumberColumn<LocalParticipant>(
                    "revised_price",
                    "unchanged",
                    "Its price in the local market.",
                    local => local.RevisedPrice,
                    (local, value) => local with { RevisedPrice = value },
                    Bounds.Price
                ),
                new NumberColumn<LocalParticipant>(
                    "revised_max_mw",
                    "unchanged",
                    "Its limit in the local market.",
                    local => local.RevisedMaxMw,
                    (local, value) => local with { RevisedMaxMw = value },
                    Bounds.Power
                ),
            ],
        };

    private static Column<T>[] Bid<T>(string storageAdvice)
        where T : Bidder =>
        [
            new EnumColumn<T, ParticipantKind>(
                "kind",
                null,
                "`generator`, `consumer` or `fixed`.",
                bidder => bidder.Kind,
                (bidder, value) => bidder with { Kind = value }
            )
            {
                Advice = new() { ["storage"] = storageAdvice, ["battery"] = storageAdvice },
            },
            new NumberColumn<T>(
                "price",
                null,
                "Per MWh. Empty for `fixed`, which bids the value of lost load.",
                bidder => bidder.Price,
                (bidder, value) => bidder with { Price = value },
                Bounds.Price
            )
            {
                MayBeEmpty = _ => true,
            },
            new NumberColumn<T>(
                "max_mw",
                null,
                "The most that it sells or buys.",
                bidder => bidder.MaxMw,
                (bidder, value) => bidder with { MaxMw = value },
                Bounds.Power with
                {
                    Hint = "A negative load is a generator whose min_mw equals its max_mw.",
                }
            ),
            new NumberColumn<T>(
                "min_mw",
                "0",
                "What it must sell or buy at any price.",
                bidder => bidder.MinMw,
                (bidder, value) => bidder with { MinMw = value },
                Bounds.Power
            ),
            new TextColumn<T>(
                "group",
                "by kind",
                "For `scale`, `growth`, `price_scale` and `price_growth`.",
                bidder => bidder.Group,
                (bidder, value) => bidder with { Group = value }
            )
            {
                Role = TextRole.Group,
            },
            new TextColumn<T>(
                "profile",
                "none",
                "The column of `periods.csv` that multiplies its MW and MVAr.",
                bidder => bidder.Profile,
                (bidder, value) => bidder with { Profile = value }
            )
            {
                Role = TextRole.Profile,
            },
            new TextColumn<T>(
                "price_profile",
                "none",
                "The column of `periods.csv` that multiplies its prices.",
                bidder => bidder.PriceProfile,
                (bidder, value) => bidder with { PriceProfile = value }
            )
            {
                Role = TextRole.Profile,
            },
            LifetimeColumns.FirstYear<T>(
                bidder => bidder.FirstYear,
                (bidder, value) => bidder with { FirstYear = value },
                since: 2
            ),
            LifetimeColumns.LastYear<T>(
                bidder => bidder.LastYear,
                (bidder, value) => bidder with { LastYear = value },
                since: 2
            ),
            new NumberColumn<T>(
                "co2_t_per_mwh",
                "0",
                "What a generator emits. `co2_price` times this is added to its offer.",
                bidder => bidder.Co2TPerMwh,
                (bidder, value) => bidder with { Co2TPerMwh = value },
                new Bounds(-10, 10, "The column is in tonnes, not kilograms.")
            )
            {
                Since = 2,
            },
        ];
}
