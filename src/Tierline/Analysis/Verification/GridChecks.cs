using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks a block's lines and buses: that the flows are those of the dispatch and within their limits, and that binding
/// limits explain every difference of price.
/// </summary>
internal sealed class GridChecks(Study study, ClearingTables tables, Audit audit)
{
    /// <summary>The most that writing an angle changes it, for an angle of up to a radian.</summary>
    private const double AngleRounding = 1e-13;

    private readonly BlockRows flows = tables.Open("flows", "line");

    public OutageChecks? Outages { get; } =
        study.Security == SecurityRule.NMinusOne ? new OutageChecks(study, tables.Named("outages"), audit) : null;

    /// <summary>All else must have been withdrawn from the buses. Returns the lines in the study's order.</summary>
    public LoadedLine[] Check(PricedBlock block)
    {
        LoadedLine[] lines = [.. study.Lines.Select(line => CheckLimits(block, line))];
        Outages?.Check(block, lines);
        foreach (LoadedLine line in lines)
            CheckEnds(block, line);
        foreach ((string name, BusState bus) in block.Buses)
            CheckBus(name, bus, block.PriceTolerance);
        return lines;
    }

    private LoadedLine CheckLimits(PricedBlock block, Line line)
    {
        StoredRow row = flows.Take(line.Name);
        var stated = StatedLine.Of(line, block.Moment);
        double flowMw = row["flow_mw"];
        double congestion = row["congestion_price"];
        double capacityMw = row.Optional("capacity_mw") ?? double.PositiveInfinity;
        audit.Equal(Claim.Limits, "the capacity of", line.Name, capacityMw, stated.RatingMw, Audit.Physical);
        audit.Within(Claim.Limits, "the flow on", line.Name, flowMw, stated.LeastMw, stated.MostMw, Audit.Physical);
        audit.ShadowPrice("the shadow price of", line.Name, row["shadow_price"], congestion);
        PriceRange allowed = stated.IsInService ? PriceRange.OfLimits(flowMw, stated.LeastMw, stated.MostMw) : default;
        audit.Within(
            Claim.WholesalePrices,
            "the congestion price of",
            line.Name,
            congestion,
            allowed,
            block.PriceTolerance
        );
        return new LoadedLine(line, stated, flowMw, congestion);
    }

    private void CheckEnds(PricedBlock block, LoadedLine loaded)
    {
        Line line = loaded.Line;
        BusState from = block.Buses[line.FromBus];
        BusState to = block.Buses[line.ToBus];
        from.Withdraw(Figure.Written(loaded.FlowMw));
        to.Withdraw(-line.Efficiency * Figure.Written(loaded.FlowMw));
        if (!loaded.Stated.IsInService)
            return;

        double difference = (line.Efficiency * to.Price) - from.Price;
        if (line.Kind == LineKind.Dc)
        {
            const string what = "the price difference across";
            audit.Equal(
                Claim.WholesalePrices,
                what,
                line.Name,
                difference,
                loaded.CongestionPrice,
                block.PriceTolerance
            );
            return;
        }

        double drivenMw = StatedLine.FlowAt(line, study, from.Angle - to.Angle);
        double roundingMw =
            2 * AngleRounding * Math.Max(1, Math.Abs(from.Angle)) * study.BaseMva / Math.Abs(line.ReactancePu);
        audit.Equal(
            Claim.KirchhoffsVoltageLaw,
            "the flow on",
            line.Name,
            loaded.FlowMw,
            drivenMw,
            Audit.Physical + roundingMw
        );

        // What is left of the price difference after congestion is the dual of the line's voltage law.
        double unexplained = difference - loaded.CongestionPrice - loaded.OutagePrice;
        from.AddPull(unexplained, line.ReactancePu);
        to.AddPull(-unexplained, line.ReactancePu);
    }

    /// <summary>
    /// Welfare must not rise with a bus's angle, unless the angle is at its limit or is the reference for that limit.
    /// </summary>
    private void CheckBus(string name, BusState bus, double priceTolerance)
    {
        double toleranceMw = Audit.Physical + bus.Withdrawn.Noise;
        audit.Equal(Claim.Balances, "the net withdrawal at bus", name, bus.Withdrawn.Value, 0, toleranceMw);

        double limit = study.MaxAngleRad ?? double.PositiveInfinity;
        double onLimit = Audit.Physical / study.BaseMva;
        bool isReference = name == study.ReferenceBus;
        double reach = isReference ? 0 : limit;
        audit.Within(Claim.Limits, "the angle at bus", name, bus.Angle, -reach, reach, onLimit);
        if (bus.Susceptance == 0 || (isReference && double.IsFinite(limit)))
            return;
        audit.Within(
            Claim.WholesalePrices,
            "the price difference that congestion does not explain at bus",
            name,
            bus.Pull / bus.Susceptance,
            PriceRange.OfLimits(bus.Angle, -limit, limit, onLimit),
            priceTolerance
        );
    }
}
