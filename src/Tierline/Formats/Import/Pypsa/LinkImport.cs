using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Links as DC lines: one row where that can hold its limits, and otherwise one for each direction.</summary>
internal sealed class LinkImport(PypsaContext context, StudyDraft draft, Sizing sizing)
{
    /// <summary>
    /// A line with the peak of a rating as its capacity, and the profile of a series of the same shape.
    /// </summary>
    public static Line Rated(Line line, Series rating, Series shape, StudyDraft draft)
    {
        if (rating.Min >= Sizing.Unlimited)
            return line with { CapacityMw = null };
        return line with
        {
            CapacityMw = Tidy(Math.Min(rating.Max, Sizing.Unlimited)),
            RatingProfile = draft.Shape($"{line.Name} rating", shape.AtMost(Sizing.Unlimited)),
        };
    }

    public void Add(Asset link)
    {
        double efficiency = link.Mean("efficiency", 1);
        if (efficiency <= 0)
        {
            context.LeaveOut(
                link,
                "links whose efficiency is 0 or less, so that neither bus gives or takes their power"
            );
            return;
        }
        context.Notes.ChangedIf(efficiency > 1, "efficiencies of links above 1, lowered to 1, which raises the cost");
        double length = link.Number("length", 0);
        var line = new Line(link.Name, link.Text("bus0")!, link.Text("bus1")!, 0, null)
        {
            Kind = LineKind.Dc,
            Efficiency = Tidy(Math.Min(1, efficiency)),
            LengthKm = length > 0 ? length : null,
        };
        Size size = sizing.Of(link);
        var range = DispatchRange.Of(link, size, defaultLeast: 0, context);
        if (size.IsExtendable && link.Series("p_set", double.NaN).Is(double.NaN))
        {
            AddExtendable(link, line, size);
            return;
        }
        context.Notes.LeftOutIf(size.IsExtendable, "extension of links with a p_set, which keep their size");
        foreach (YearSpan span in draft.Spans(link, isExtendable: false, range.Least, range.Most))
            Add(line with { Name = span.Name }, range.In(span), span);
    }

    /// <summary>Adds whatever rows hold a link's flow within a range of one stage.</summary>
    public void Add(Line link, DispatchRange range, YearSpan span)
    {
        bool runsBack = range.Least.Min < 0;
        context.Notes.ChangedIf(
            runsBack && link.Efficiency < 1,
            "lossy links that may run backwards, which then lose nothing, where PyPSA has them gain energy"
        );
        bool isLossless = link.Efficiency == 1;
        if (range.Least.Equals(-range.Most) && (isLossless || !runsBack))
        {
            draft.Add(Rated(link with { Efficiency = 1 }, range.Most, range.Most, draft), span);
            return;
        }
        // A least flow is a plain number, which no profile moves, and the rating also bounds the way back.
        bool isPlainNumber = range.Least.IsConstant && (range.Least.Max <= 0 || range.Most.IsConstant);
        if (isPlainNumber && -range.Least.Max <= range.Most.Min && (isLossless || !runsBack))
        {
            double least = Math.Max(range.Least.Max, -Sizing.Unlimited);
            draft.Add(Rated(link with { MinFlowMw = Tidy(least) }, range.Most, range.Most, draft), span);
            return;
        }

        Line back = link with
        {
            Name = $"{link.Name} back",
            FromBus = link.ToBus,
            ToBus = link.FromBus,
            Efficiency = 1,
        };
        AddOneWay(link, range.Within(0, double.PositiveInfinity), span);
        AddOneWay(back, range.Times(-1).Within(0, double.PositiveInfinity), span);
    }

    /// <summary>
    /// A flow that is forced becomes a consumer at one end and a generator at the other, both must-run.
    /// </summary>
    private void AddOneWay(Line link, DispatchRange range, YearSpan span)
    {
        Series free = range.Most - range.Least;
        if (free.Max > 0)
            draft.Add(Rated(link with { MinFlowMw = 0 }, free, free, draft), span);
        context.Notes.ChangedIf(
            range.Least.Max > 0,
            "forced flows of links, made a consumer and a generator that must run, which leaves the dispatch as it is"
        );
        var taker = new Participant($"{link.Name} in", link.FromBus, ParticipantKind.Consumer, 0, 0)
        {
            Group = "forced_flow",
        };
        Participant giver = taker with
        {
            Name = $"{link.Name} out",
            Bus = link.ToBus,
            Kind = ParticipantKind.Generator,
        };
        draft.AddBetween(taker, span, range.Least, range.Least);
        draft.AddBetween(giver, span, range.Least * link.Efficiency, range.Least * link.Efficiency);
    }

    /// <summary>What is added raises one rating, so the link must be one-way, or the same both ways.</summary>
    private void AddExtendable(Asset link, Line line, Size size)
    {
        Series least = link.Series("p_min_pu", 0);
        Series most = link.Series("p_max_pu", 1).AtLeast(0);
        YearSpan span = draft.Spans(link, isExtendable: true, least, most)[0];
        bool isTwoWay = least.Min < 0;
        context.Notes.ChangedIf(
            !least.Equals(isTwoWay ? -most : 0),
            "p_min_pu of extendable links, made 0, or if negative minus p_max_pu, which moves their limit"
        );
        context.Notes.LeftOutIf(
            isTwoWay && line.Efficiency < 1,
            "losses of extendable links that run both ways, so that the cost is lower"
        );
        Line row = isTwoWay ? line with { Efficiency = 1 } : line with { MinFlowMw = 0 };
        Series available = span.Of(most);
        string name = draft.Add(Rated(row with { Name = span.Name }, size.Present * available, available, draft), span);
        sizing.Offer(link, size, name, AssetKind.Line, available.Max, sizing.PeakDemandMw / row.Efficiency);
    }
}
