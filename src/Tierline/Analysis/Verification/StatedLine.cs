using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>A line in one block, worked out afresh from the study's own records.</summary>
/// <param name="IsInService">
/// Whether it joins its buses. It does so even in a period in which its rating is 0.
/// </param>
/// <param name="RatingMw">With what the plan adds, and its profile. Infinite if unlimited.</param>
/// <param name="LeastMw">The least flow that its rating and its other limits allow.</param>
/// <param name="MostMw">The most.</param>
internal readonly record struct StatedLine(bool IsInService, double RatingMw, double LeastMw, double MostMw)
{
    public static StatedLine Of(Line line, Moment moment)
    {
        Study study = moment.Study;
        double addedMw = moment.Future.AddedMw(AssetKind.Line, line.Name, moment.Year);
        double capacityMw = (line.CapacityMw ?? double.PositiveInfinity) + addedMw;
        bool isOpen = line.Kind == LineKind.Ac && capacityMw == 0 && study.UnbuiltLines == UnbuiltLines.Open;
        if (isOpen || !study.IsPresent(line.FirstYear, line.LastYear, moment.Year))
            return default;

        double share = moment.Profile(line.RatingProfile);
        double ratingMw = share == 0 ? 0 : share * capacityMw;
        if (line.Kind == LineKind.Dc)
            return new StatedLine(true, ratingMw, Math.Max(-ratingMw, line.MinFlowMw ?? -ratingMw), ratingMw);

        double atMinAngle = FlowAt(line, study, double.DegreesToRadians(line.MinAngleDeg ?? double.NegativeInfinity));
        double atMaxAngle = FlowAt(line, study, double.DegreesToRadians(line.MaxAngleDeg ?? double.PositiveInfinity));
        double leastMw = Math.Max(-ratingMw, Math.Min(atMinAngle, atMaxAngle));
        double mostMw = Math.Min(ratingMw, Math.Max(atMinAngle, atMaxAngle));
        return new StatedLine(true, ratingMw, leastMw, mostMw);
    }

    /// <summary>What an angle difference drives through an AC line.</summary>
    public static double FlowAt(Line line, Study study, double radians) =>
        study.BaseMva * (radians - double.DegreesToRadians(line.PhaseShiftDeg)) / line.ReactancePu;
}

/// <summary>A line in one block, and what the tables say that it carried.</summary>
internal readonly record struct LoadedLine(Line Line, StatedLine Stated, double FlowMw, double CongestionPrice)
{
    /// <summary>What the limits after outages add to the price of its flow.</summary>
    public double OutagePrice { get; init; }

    /// <summary>Of its own limits, before and after outages.</summary>
    public double HighestShadowPrice { get; init; } = Math.Abs(CongestionPrice);

    public bool IsInAcGrid => Line.Kind == LineKind.Ac && Stated.IsInService;
}
