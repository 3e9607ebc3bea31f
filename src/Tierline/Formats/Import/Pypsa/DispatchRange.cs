namespace Tierline.Formats.Import.Pypsa;

/// <summary>The least and the most of an asset's dispatch in every snapshot, in MW. Either may be infinite.</summary>
internal sealed record DispatchRange(Series Least, Series Most)
{
    /// <summary>The part that is forced whichever way it runs: the value nearest to 0.</summary>
    public Series Forced => Least.AtLeast(0) + Most.AtMost(0);

    /// <summary>
    /// From <c>p_min_pu</c>, <c>p_max_pu</c> and <c>p_set</c>. A committable asset may be off, so it has no minimum.
    /// </summary>
    public static DispatchRange Of(Asset asset, Size size, double defaultLeast, PypsaContext context)
    {
        // PyPSA's solver lets a limit be missed by about this much, in MW.
        const double slack = 1e-6;
        Series leastShare = asset.Limits("p_min_pu", defaultLeast);
        Series mostShare = asset.Limits("p_max_pu", 1);
        if (asset.Flag("committable"))
        {
            context.Notes.LeftOut("unit commitment, with its minimum outputs, so that the cost is lower");
            leastShare = leastShare.AtMost(0);
            mostShare = mostShare.AtLeast(0);
        }
        Series least = size.Present * leastShare;
        Series most = size.Present * mostShare;
        if (least.EverExceeds(most + slack))
            asset.Refuse("p_min_pu", "it is above p_max_pu in some snapshot.");

        Series setPoint = asset.Series("p_set", double.NaN);
        context.Notes.ChangedIf(
            !setPoint.Is(double.NaN),
            $"{asset.Component} with a p_set, which must run at it, as in PyPSA",
            "the market cannot move them, even from 0; clear p_set where it only served a power flow"
        );
        if (!size.IsExtendable && (setPoint.EverExceeds(most + slack) || least.EverExceeds(setPoint + slack)))
            asset.Refuse("p_set", "it is outside the asset's limits in some snapshot, so no dispatch is feasible.");
        var range = new DispatchRange(setPoint.Or(least.AtMost(most)), setPoint.Or(most));
        if (!range.Forced.Any(double.IsInfinity))
            return range;
        asset.Refuse("p_min_pu", "with an infinite size, this forces an infinite dispatch.");
        return new DispatchRange(0, 0);
    }

    public DispatchRange In(YearSpan span) => new(span.Of(Least), span.Of(Most));

    /// <summary>The same range in other units, or with a negative factor seen from the other side.</summary>
    public DispatchRange Times(double factor) =>
        factor >= 0 ? new(Least * factor, Most * factor) : new(Most * factor, Least * factor);

    /// <summary>What it takes of the stretch between two values, counted from the first.</summary>
    public DispatchRange Within(double from, double to) =>
        new(Least.AtLeast(from).AtMost(to) - from, Most.AtLeast(from).AtMost(to) - from);
}
