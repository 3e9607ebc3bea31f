using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>What one MW of a variable withdraws at a bus.</summary>
internal readonly record struct Withdrawal(int Point, int Bus, double Mw);

/// <summary>
/// The variables of one block in the fast form, in order: the buses with upstream bids, the feeders, the generators
/// that may be expanded, each store's charge and discharge, and the links. New circuits count as links.
/// </summary>
internal sealed class TradingPoints
{
    public TradingPoints(IndexedStudy study)
    {
        IEnumerable<int> upstream = Enumerable.Range(0, study.Source.Participants.Length);
        BiddersAtBuses =
        [
            .. upstream
                .Where(k => study.Bidders[k].Candidate is null)
                .GroupBy(k => study.Bidders[k].Bus)
                .Select(bus => bus.ToArray()),
        ];
        Generators = [.. upstream.Where(k => study.Bidders[k].Candidate is not null)];
        Links =
        [
            .. Enumerable.Range(0, study.Lines.Length).Where(l => !study.Lines[l].IsAc || study.Lines[l].IsNewCircuit),
        ];

        FirstGenerator = BiddersAtBuses.Length + study.Feeders.Length;
        FirstStore = FirstGenerator + Generators.Length;
        FirstLink = FirstStore + (2 * study.Stores.Length);
        Count = FirstLink + Links.Length;

        IEnumerable<int> curveBuses = BiddersAtBuses
            .Select(bidders => study.Bidders[bidders[0]].Bus)
            .Concat(study.Feeders.Select(f => f.Bus));
        Withdrawals =
        [
            .. curveBuses.Select((bus, point) => new Withdrawal(point, bus, 1)),
            .. Generators.Select((k, g) => new Withdrawal(FirstGenerator + g, study.Bidders[k].Bus, -1)),
            .. study.Stores.Select((store, s) => new Withdrawal(Charge(s), store.Bus, 1)),
            .. study.Stores.Select((store, s) => new Withdrawal(Discharge(s), store.Bus, -1)),
            .. Links.Select((l, k) => new Withdrawal(FirstLink + k, study.Lines[l].From, 1)),
            .. Links.Select(
                (l, k) => new Withdrawal(FirstLink + k, study.Lines[l].To, -study.Lines[l].Source.Efficiency)
            ),
        ];
    }

    /// <summary>The bidders of each point that is a bus.</summary>
    public int[][] BiddersAtBuses { get; }

    /// <summary>The bidders that are candidates.</summary>
    public int[] Generators { get; }

    /// <summary>The lines whose flows are variables, in rising order.</summary>
    public int[] Links { get; }

    public int FirstFeeder => BiddersAtBuses.Length;

    public int FirstGenerator { get; }

    public int FirstLink { get; }

    public int Count { get; }

    public Withdrawal[] Withdrawals { get; }

    private int FirstStore { get; }

    public int Charge(int store) => FirstStore + (2 * store);

    public int Discharge(int store) => Charge(store) + 1;
}
