using Tierline.Studies.Validation;

namespace Tierline.Studies.Indexed;

/// <summary>One period of one year: the unit in which markets clear.</summary>
/// <param name="Index">Its place among all blocks, year by year.</param>
/// <param name="Year">From 1.</param>
/// <param name="Period">From 0.</param>
internal readonly record struct Block(int Index, int Year, int Period);

/// <summary>
/// A valid study with its names turned into positions, as the mathematics needs it. Immutable and thread-safe.
/// </summary>
internal sealed class IndexedStudy
{
    private readonly double[][] groupFactors;
    private readonly double[][] profileValues;

    /// <summary>The study must have passed <see cref="StudyRules"/>.</summary>
    public IndexedStudy(Study study)
    {
        Source = study;
        Buses = [.. study.BusNames];
        Groups = [.. study.Bidders.Select(bidder => bidder.GroupOrDefault).Distinct()];
        string[] profiles = [.. study.Periods[0].Profiles.Keys];
        groupFactors =
        [
            .. Enumerable
                .Range(1, study.Years)
                .Select(year => Array.ConvertAll(Groups, group => study.GroupFactor(group, year))),
        ];
        profileValues =
        [
            .. study.Periods.Select(period => Array.ConvertAll(profiles, profile => period.Profiles[profile])),
        ];
        Blocks =
        [
            .. Enumerable
                .Range(0, study.Years * PeriodCount)
                .Select(index => new Block(index, (index / PeriodCount) + 1, index % PeriodCount)),
        ];

        Dictionary<string, int> bus = Positions(Buses),
            group = Positions(Groups),
            profile = Positions(profiles);
        Dictionary<string, int> line = Positions(study.Lines.Select(l => l.Name)),
            candidate = Positions(study.Candidates.Where(c => c.Kind == AssetKind.Line).Select(c => c.Line));
        Dictionary<string, int> feeder = Positions(study.Feeders.Select(f => f.Name));
        ReferenceBus = study.ReferenceBus is null ? null : bus[study.ReferenceBus];
        Lines =
        [
            .. study.Lines.Select(l => new IndexedLine(
                l,
                bus[l.FromBus],
                bus[l.ToBus],
                candidate.GetValueOrDefault(l.Name, -1),
                study.UnbuiltLines
            )),
        ];
        Candidates =
        [
            .. study
                .Candidates.Where(c => c.Kind == AssetKind.Line)
                .Select(c => new IndexedCandidate(c, line[c.Line], study)),
        ];

        ILookup<string, FeederLine> networks = study.FeederLines.ToLookup(l => l.Network);
        ILookup<string, int> members = study
            .LocalParticipants.Index()
            .ToLookup(row => row.Item.Feeder, row => study.Participants.Length + row.Index);
        Feeders =
        [
            .. study.Feeders.Select(f => new IndexedFeeder(
                f,
                bus[f.Bus],
                new RootedTree(f.RootNode, networks[f.Network]),
                [.. members[f.Name]],
                study.FeederNodes.Where(node => node.Network == f.Network)
            )),
        ];
        Bidders =
        [
            .. study.Bidders.Select(bidder =>
            {
                var local = bidder as LocalParticipant;
                IndexedFeeder? home = local is null ? null : Feeders[feeder[local.Feeder]];
                return new IndexedBidder(
                    bidder,
                    home?.Bus ?? bus[((Participant)bidder).Bus],
                    group[bidder.GroupOrDefault]
                )
                {
                    Feeder = local is null ? -1 : feeder[local.Feeder],
                    Node = local is null ? -1 : home!.Tree.IndexOf(local.Node),
                    Profile = bidder.Profile is null ? -1 : profile[bidder.Profile],
                    PriceProfile = bidder.PriceProfile is null ? -1 : profile[bidder.PriceProfile],
                };
            }),
        ];
    }

    public Study Source { get; }

    public string[] Buses { get; }

    public string[] Groups { get; }

    public int? ReferenceBus { get; }

    public IndexedLine[] Lines { get; }

    public IndexedCandidate[] Candidates { get; }

    /// <summary>Upstream participants, then local ones.</summary>
    public IndexedBidder[] Bidders { get; }

    public IndexedFeeder[] Feeders { get; }

    public Block[] Blocks { get; }

    public int Years => Source.Years;

    public int PeriodCount => Source.Periods.Length;

    /// <summary>The imbalance penalty, which is zero without feeders.</summary>
    public double Penalty => Feeders.Length == 0 ? 0 : Source.ImbalancePenalty ?? 0;

    /// <exception cref="InvalidInputException">The study breaks a rule.</exception>
    public static IndexedStudy Validate(Study study, out IReadOnlyList<InputProblem> warnings)
    {
        Findings findings = StudyRules.Check(study);
        findings.ThrowIfErrors();
        warnings = [.. findings.All.Select(finding => finding.ToProblem())];
        return new IndexedStudy(study);
    }

    public ArraySegment<Block> BlocksOf(int year) => new(Blocks, (year - 1) * PeriodCount, PeriodCount);

    public string PeriodName(Block block) => Source.Periods[block.Period].Name;

    public double Hours(Block block) => Source.Periods[block.Period].Hours;

    public double Discount(int year) => Math.Pow(1 + Source.DiscountRate, 1 - year);

    /// <summary>Turns a block's money per hour into present value.</summary>
    public double Weight(Block block) => Hours(block) * Discount(block.Year);

    public string Describe(Block block) => $"year {block.Year}, period {Wording.Quote(PeriodName(block))}";

    /// <summary>What a bidder brings to the wholesale market.</summary>
    public Bid WholesaleBid(IndexedBidder bidder, Block block)
    {
        double factor = Factor(bidder, block);
        return new Bid(
            bidder.Source.MinMw * factor,
            bidder.Source.MaxMw * factor,
            Price(bidder, bidder.Source.Price, block)
        );
    }

    /// <summary>What a local bidder brings to its local market.</summary>
    public LocalBid LocalBid(IndexedBidder bidder, Block block)
    {
        var local = (LocalParticipant)bidder.Source;
        double factor = Factor(bidder, block);
        return new LocalBid(
            local.MinMw * factor,
            (local.RevisedMaxMw ?? local.MaxMw) * factor,
            Price(bidder, local.RevisedPrice ?? local.Price, block),
            local.MinMvar * factor,
            local.MaxMvar * factor
        );
    }

    private static Dictionary<string, int> Positions(IEnumerable<string> names) =>
        names.Index().ToDictionary(name => name.Item, name => name.Index);

    private double Factor(IndexedBidder bidder, Block block) =>
        groupFactors[block.Year - 1][bidder.Group]
        * (bidder.Profile < 0 ? 1 : profileValues[block.Period][bidder.Profile]);

    private double Price(IndexedBidder bidder, double? price, Block block) =>
        (price ?? Source.ValueOfLostLoad)
        * (bidder.PriceProfile < 0 ? 1 : profileValues[block.Period][bidder.PriceProfile]);
}
