using Tierline.Formats.Results;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks that a block's wholesale dispatch is feasible and that its prices support it, which together prove it
/// optimal.
/// </summary>
internal sealed class WholesaleChecks(Study study, string folder, IReadOnlyList<Investment> plan, Audit audit)
    : IDisposable
{
    private readonly BlockRows prices = new(folder, ResultTables.Prices, "bus"),
        flows = new(folder, ResultTables.Flows, "line"),
        dispatch = new(folder, ResultTables.Dispatch, "feeder", "name");
    private readonly string[] busNames = [.. study.BusNames];
    private readonly ILookup<string, LocalParticipant> locals = study.LocalParticipants.ToLookup(local => local.Feeder);
    private readonly Dictionary<string, Investment> built = plan.ToDictionary(investment => investment.Line);

    public IEnumerable<BlockRows> Tables => [prices, flows, dispatch];

    /// <summary>Above the distance at which bids count as tied, and above rounding.</summary>
    private double PriceTolerance => (5e-8 * study.ValueOfLostLoad) + (4 * Audit.Rounding);

    /// <summary>Adds the block to the year's sums, and returns each feeder's nomination.</summary>
    public double[] Check(int year, Period period, YearSums sums)
    {
        var buses = busNames.ToDictionary(name => name, name => new BusState(prices.Take(name)));
        sums.PriceHours += period.Hours * buses.Values.Average(bus => bus.Price);
        foreach (Participant participant in study.Participants)
        {
            (double least, double most, _) = Clear(participant, "", buses[participant.Bus]);
            audit.Within(
                Claim.WholesalePrices,
                "the price met by",
                participant.Name,
                buses[participant.Bus].Price,
                least,
                most,
                PriceTolerance
            );
        }
        double[] nominations = [.. study.Feeders.Select(CheckFeeder)];
        foreach (Line line in study.Lines)
            CheckLine(line, year, buses[line.FromBus], buses[line.ToBus]);
        foreach ((string name, BusState bus) in buses)
            CheckBus(name, bus);
        return nominations;

        (double Least, double Most, double Withdrawn) Clear(Bidder bidder, string feeder, BusState bus)
        {
            var bid = StatedBid.Of(study, bidder, year, period, isRevised: false);
            double cleared = dispatch.Take(feeder, bidder.Name)["cleared_mw"];
            audit.Within(
                Claim.Limits,
                "the wholesale dispatch of",
                bidder.Name,
                cleared,
                bid.Min,
                bid.Max,
                Audit.Physical
            );
            bus.Add(bid.Side * cleared);
            sums.AddBid(period.Hours, bid, cleared, bus.Price, isUpstream: feeder.Length == 0);
            (double least, double most) = bid.SupportingPrices(cleared, Audit.Physical);
            return (least, most, bid.Side * cleared);
        }

        // At its import limit a feeder's bids see a price above the bus's, and at its export limit one below.
        double CheckFeeder(Feeder feeder)
        {
            BusState bus = buses[feeder.Bus];
            (double Least, double Most, double Withdrawn)[] bids =
            [
                (double.NegativeInfinity, double.PositiveInfinity, 0),
                .. locals[feeder.Name].Select(local => Clear(local, feeder.Name, bus)),
            ];
            (double least, double most, double nomination) = (
                bids.Max(bid => bid.Least),
                bids.Min(bid => bid.Most),
                bids.Sum(bid => bid.Withdrawn)
            );
            (double lowest, double highest) = (
                -(feeder.ExportLimitMw ?? double.PositiveInfinity),
                feeder.ImportLimitMw ?? double.PositiveInfinity
            );
            audit.Within(Claim.Limits, "the nomination of", feeder.Name, nomination, lowest, highest, Audit.Physical);
            audit.Require(Claim.WholesalePrices, least <= most + PriceTolerance, () =>
                $"no one price supports the wholesale dispatch of feeder {Wording.Quote(feeder.Name)}."
            );
            audit.Within(
                Claim.WholesalePrices,
                "the price met by the bids of",
                feeder.Name,
                bus.Price,
                nomination > highest - Audit.Physical ? double.NegativeInfinity : least,
                nomination < lowest + Audit.Physical ? double.PositiveInfinity : most,
                PriceTolerance
            );
            return nomination;
        }
    }

    public void Dispose()
    {
        foreach (BlockRows table in Tables)
            table.Dispose();
    }

    private void CheckLine(Line line, int year, BusState from, BusState to)
    {
        ResultRow row = flows.Take(line.Name);
        double rating =
            (line.CapacityMw ?? double.PositiveInfinity)
            + (
                built.GetValueOrDefault(line.Name) is { } investment && investment.Year <= year ? investment.AddedMw : 0
            );
        (double flow, double congestion) = (row["flow_mw"], row["congestion_price"]);
        audit.Equal(
            Claim.Limits,
            "the capacity of",
            line.Name,
            row.Text("capacity_mw").Length == 0 ? double.PositiveInfinity : row["capacity_mw"],
            rating,
            Audit.Physical
        );
        audit.Within(Claim.Limits, "the flow on", line.Name, flow, -rating, rating, Audit.Physical);
        audit.Equal(
            Claim.WholesalePrices,
            "the shadow price of",
            line.Name,
            row["shadow_price"],
            Math.Abs(congestion),
            2 * Audit.Rounding
        );
        from.Add(flow);
        to.Add(-flow);

        bool isAbsent = line.Kind == LineKind.Ac && rating == 0 && study.UnbuiltLines == UnbuiltLines.Open;
        audit.Within(
            Claim.WholesalePrices,
            "the congestion price of",
            line.Name,
            congestion,
            !isAbsent && flow < Audit.Physical - rating ? double.NegativeInfinity : 0,
            !isAbsent && flow > rating - Audit.Physical ? double.PositiveInfinity : 0,
            PriceTolerance
        );
        if (line.Kind == LineKind.Dc)
            audit.Equal(
                Claim.WholesalePrices,
                "the price difference across",
                line.Name,
                to.Price - from.Price,
                congestion,
                PriceTolerance
            );
        if (line.Kind == LineKind.Dc || isAbsent)
            return;

        double mwPerRadian = study.BaseMva / line.ReactancePu,
            angleRounding = 1e-13 * Math.Max(1, Math.Abs(from.Angle));
        audit.Equal(
            Claim.KirchhoffsVoltageLaw,
            "the flow on",
            line.Name,
            flow,
            mwPerRadian * (from.Angle - to.Angle - double.DegreesToRadians(line.PhaseShiftDeg)),
            Audit.Physical + (2 * angleRounding * Math.Abs(mwPerRadian))
        );
        // What is left of the price difference after congestion is the dual of the line's voltage law.
        double pull = (to.Price - from.Price - congestion) / line.ReactancePu;
        from.AddPull(pull, line.ReactancePu);
        to.AddPull(-pull, line.ReactancePu);
    }

    /// <summary>
    /// Welfare must not rise with a bus's angle, unless the angle is at its limit or is the reference for that limit.
    /// </summary>
    private void CheckBus(string name, BusState bus)
    {
        audit.Equal(
            Claim.Balances,
            "the net withdrawal at bus",
            name,
            bus.Withdrawn,
            0,
            Audit.Physical + (bus.Terms * Audit.Rounding)
        );
        double limit = study.MaxAngleRad ?? double.PositiveInfinity,
            onLimit = Audit.Physical / study.BaseMva;
        bool isReference = name == study.ReferenceBus;
        audit.Within(
            Claim.Limits,
            "the angle at bus",
            name,
            bus.Angle,
            isReference ? 0 : -limit,
            isReference ? 0 : limit,
            onLimit
        );
        if (bus.Susceptance > 0 && !(isReference && double.IsFinite(limit)))
        {
            audit.Within(
                Claim.WholesalePrices,
                "the price difference that congestion does not explain at bus",
                name,
                bus.Pull / bus.Susceptance,
                bus.Angle < onLimit - limit ? double.NegativeInfinity : 0,
                bus.Angle > limit - onLimit ? double.PositiveInfinity : 0,
                PriceTolerance
            );
        }
    }

    private sealed class BusState(ResultRow row)
    {
        public double Price { get; } = row["price"];

        public double Angle { get; } = row["angle_rad"];

        public double Withdrawn { get; private set; }

        public int Terms { get; private set; }

        public double Pull { get; private set; }

        public double Susceptance { get; private set; }

        public void Add(double mw) => (Withdrawn, Terms) = (Withdrawn + mw, Terms + 1);

        public void AddPull(double pull, double reactance) =>
            (Pull, Susceptance) = (Pull + pull, Susceptance + (1 / Math.Abs(reactance)));
    }
}
