using System.IO.Hashing;
using System.Runtime.InteropServices;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Markets.Local;

/// <summary>The local markets' side of <c>market_order: local-first</c>. Thread-safe.</summary>
internal sealed class LocalBidding(PhysicalSolver solver, Tolerances tolerances, BandMemo memo)
{
    /// <summary>
    /// The multiple of a market's own largest price beyond which a price counts as infinite. The import is then at the
    /// end of its range, and a larger price would only drown the bids in rounding.
    /// </summary>
    private const double EndlessPriceRatio = 100;

    /// <summary>The factor by which the penalty on missing an import rises until it holds.</summary>
    private const double PenaltyGrowth = 30;

    /// <summary>
    /// What each feeder does if it may trade at that price within its import and export limit. Any price will do, and
    /// an infinite one gives an end of the range. Under AC physics, one at or below zero does not reward losses.
    /// </summary>
    /// <exception cref="InfeasibleStudyException">A market has no dispatch within its limits.</exception>
    public LocalResponse[] Respond(
        IReadOnlyList<(LocalMarket Market, double Price)> offers,
        CancellationToken cancellation
    )
    {
        LocalProblem[] problems = [.. offers.Select(offer => Trading(offer.Market, offer.Price))];
        return memo.Responses.Find(problems, KeyWithLimits, unseen => RespondAfresh(unseen, cancellation));
    }

    /// <summary>
    /// The dispatch of each market that imports that much, which must lie between two of its responses. The price is
    /// the one at which it traded; where the import is the response to it, it is the price at the root.
    /// </summary>
    public LocalDispatch[] DispatchAt(
        IReadOnlyList<(LocalMarket Market, double ImportMw, double Price)> trades,
        CancellationToken cancellation
    )
    {
        LocalProblem[] trading = [.. trades.Select(trade => Trading(trade.Market, trade.Price))];
        return Hold(trading, [.. trades.Select(trade => trade.ImportMw)], cancellation);
    }

    private static bool Imports(LocalDispatch dispatch, double importMw) =>
        Math.Abs(dispatch.ImportMw - importMw) <= Tolerances.AcMismatch;

    private static InfeasibleStudyException BeyondLimit(LocalMarket market, double importMw)
    {
        bool importsTooMuch = importMw > market.Feeder.HighestNomination;
        string cause = importsTooMuch
            ? $"import at least {Number(importMw)} MW, and its import_limit_mw is "
                + Number(market.Feeder.HighestNomination)
            : $"export at least {Number(-importMw)} MW, and its export_limit_mw is "
                + Number(-market.Feeder.LowestNomination);
        return new InfeasibleStudyException($"The local market of {market} cannot clear: it must {cause}.");
    }

    private UInt128 KeyWithLimits(LocalProblem problem)
    {
        ReadOnlySpan<double> limits = [problem.Market.Feeder.LowestNomination, problem.Market.Feeder.HighestNomination];
        return solver.KeyOf(problem) ^ XxHash128.HashToUInt128(MemoryMarshal.AsBytes(limits));
    }

    /// <summary>Welfare is concave in the import, so a feeder that would pass a limit does best at the limit.</summary>
    private LocalResponse[] RespondAfresh(IReadOnlyList<LocalProblem> problems, CancellationToken cancellation)
    {
        LocalDispatch[] unlimited = solver.Solve(problems, cancellation);
        double[] importsMw = new double[problems.Count];
        for (int i = 0; i < importsMw.Length; i++)
        {
            IndexedFeeder feeder = problems[i].Market.Feeder;
            importsMw[i] = Math.Clamp(unlimited[i].ImportMw, feeder.LowestNomination, feeder.HighestNomination);
        }

        LocalDispatch[] limited = Hold(problems, importsMw, cancellation);
        var responses = new LocalResponse[problems.Count];
        foreach ((int i, LocalDispatch dispatch) in limited.Index())
        {
            LocalMarket market = problems[i].Market;
            if (!Imports(dispatch, importsMw[i]))
                throw BeyondLimit(market, dispatch.ImportMw);
            double value = dispatch.Welfare - (market.ReactivePrice * dispatch.ImportMvar);
            responses[i] = new LocalResponse(importsMw[i], value, dispatch.Physics);
        }
        return responses;
    }

    /// <summary>
    /// The dispatch of each trading problem if it imports that much, and otherwise the one that is held there by a
    /// penalty. Where no penalty does that, it is the nearest.
    /// </summary>
    private LocalDispatch[] Hold(
        IReadOnlyList<LocalProblem> trading,
        double[] importsMw,
        CancellationToken cancellation
    )
    {
        LocalDispatch[] dispatches = solver.Solve(trading, cancellation);
        List<(int Position, LocalProblem Problem)> open =
        [
            .. Enumerable
                .Range(0, dispatches.Length)
                .Where(i => !Imports(dispatches[i], importsMw[i]))
                .Select(i => (i, Holding(trading[i].Market, importsMw[i]))),
        ];
        while (open.Count > 0)
        {
            LocalDispatch[] held = solver.Solve([.. open.Select(at => at.Problem)], cancellation);
            List<(int, LocalProblem)> again = [];
            foreach (((int position, LocalProblem problem), LocalDispatch dispatch) in open.Zip(held))
            {
                dispatches[position] = dispatch;
                bool isHeld = Imports(dispatch, importsMw[position]) && dispatch.Physics != DispatchPhysics.Unproven;
                if (!isHeld && problem.Penalty < EndlessPrice(problem.Market))
                    again.Add((position, problem with { Penalty = PenaltyGrowth * problem.Penalty }));
            }
            open = again;
        }
        return dispatches;
    }

    private LocalProblem Trading(LocalMarket market, double price) =>
        new(market) { Price = Math.Clamp(price, -EndlessPrice(market), EndlessPrice(market)) };

    /// <summary>The first penalty is enough unless a limit binds or load is shed.</summary>
    private LocalProblem Holding(LocalMarket market, double importMw) =>
        new(market) { TargetMw = importMw, Penalty = 2 * OrdinaryPrice(market) };

    private double OrdinaryPrice(LocalMarket market) =>
        market.LargestPrice(ofFixedDemand: false) + Math.Abs(market.ReactivePrice) + tolerances.TypicalPrice;

    private double EndlessPrice(LocalMarket market) =>
        EndlessPriceRatio * Math.Max(OrdinaryPrice(market), market.LargestPrice(ofFixedDemand: true));
}
