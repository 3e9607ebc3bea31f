namespace Tierline.Studies.Indexed;

/// <summary>Turns the names by which a valid study's rows refer to each other into positions.</summary>
internal sealed class Positions
{
    private readonly Study study;
    private readonly Dictionary<string, int> buses;
    private readonly Dictionary<string, int> groups;
    private readonly Dictionary<string, int> profiles;
    private readonly Dictionary<(AssetKind, string), int> candidates;

    public Positions(Study study)
    {
        this.study = study;
        Buses = [.. study.BusNames];
        Groups = [.. study.Bidders.Select(bidder => bidder.GroupOrDefault).Distinct()];
        Profiles = [.. study.Periods[0].Profiles.Keys];
        buses = Of(Buses);
        groups = Of(Groups);
        profiles = Of(Profiles);
        candidates = Of(study.Candidates.Select(candidate => (candidate.Kind, candidate.Asset)));
    }

    public string[] Buses { get; }

    public string[] Groups { get; }

    public string[] Profiles { get; }

    public int Bus(string name) => buses[name];

    public IndexedLine[] IndexLines() =>
        [
            .. study.Lines.Select(line => new IndexedLine(line, Bus(line.FromBus), Bus(line.ToBus), study)
            {
                Candidate = Candidate(AssetKind.Line, line.Name),
                RatingProfile = Profile(line.RatingProfile),
            }),
        ];

    public IndexedStore[] IndexStores() =>
        [
            .. study.Storage.Select(store => new IndexedStore(
                store,
                Bus(store.Bus),
                Profile(store.Profile),
                Candidate(AssetKind.Storage, store.Name)
            )),
        ];

    public IndexedFeeder[] IndexFeeders()
    {
        ILookup<string, FeederLine> lines = study.FeederLines.ToLookup(line => line.Network);
        ILookup<string, FeederNode> nodes = study.FeederNodes.ToLookup(node => node.Network);
        ILookup<string, int> bidders = study
            .LocalParticipants.Index()
            .ToLookup(row => row.Item.Feeder, row => study.Participants.Length + row.Index);
        return
        [
            .. study.Feeders.Select(feeder => new IndexedFeeder(
                feeder,
                Bus(feeder.Bus),
                new RootedTree(feeder.RootNode, lines[feeder.Network]),
                [.. bidders[feeder.Name]],
                nodes[feeder.Network]
            )),
        ];
    }

    public IndexedBidder[] IndexBidders(IndexedFeeder[] feeders)
    {
        Dictionary<string, int> feederPositions = Of(study.Feeders.Select(feeder => feeder.Name));

        IndexedBidder Upstream(Participant participant) =>
            At(Bus(participant.Bus), participant) with
            {
                Candidate = Candidate(AssetKind.Generator, participant.Name),
            };

        IndexedBidder Local(LocalParticipant participant)
        {
            int position = feederPositions[participant.Feeder];
            IndexedFeeder feeder = feeders[position];
            return At(feeder.Bus, participant) with
            {
                Feeder = position,
                Node = feeder.Tree.IndexOf(participant.Node),
                Count = feeder.Source.Count,
            };
        }

        return [.. study.Participants.Select(Upstream), .. study.LocalParticipants.Select(Local)];
    }

    public IndexedCandidate[] IndexCandidates(IndexedLine[] lines, Timeline timeline)
    {
        HashSet<int?> newCircuits = [.. lines.Where(line => line.IsNewCircuit).Select(line => line.Candidate)];
        return
        [
            .. study.Candidates.Select(
                (candidate, c) =>
                    new IndexedCandidate(candidate, study, timeline, onlyRelaxes: !newCircuits.Contains(c))
            ),
        ];
    }

    private static Dictionary<T, int> Of<T>(IEnumerable<T> names)
        where T : notnull => names.Index().ToDictionary(name => name.Item, name => name.Index);

    private IndexedBidder At(int bus, Bidder bidder) =>
        new(bidder, bus, groups[bidder.GroupOrDefault])
        {
            Profile = Profile(bidder.Profile),
            PriceProfile = Profile(bidder.PriceProfile),
        };

    private int? Profile(string? name) => name is null ? null : profiles[name];

    private int? Candidate(AssetKind kind, string name) => candidates.TryGetValue((kind, name), out int c) ? c : null;
}
