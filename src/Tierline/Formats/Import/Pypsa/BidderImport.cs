using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// Generators and loads as participants: a row for each step of a cost, and for each side of the market.
/// </summary>
/// <param name="context">The network.</param>
/// <param name="draft">The study so far.</param>
/// <param name="sizing">Makes the candidates.</param>
/// <param name="segments">The steps that a quadratic cost is cut into.</param>
internal sealed class BidderImport(PypsaContext context, StudyDraft draft, Sizing sizing, int segments)
{
    /// <summary>
    /// A plant that is seldom available may be worth building this many times larger than peak demand.
    /// </summary>
    private const double MostOverbuild = 10;

    private const double MostTonnesPerMwh = 10;

    private readonly Dictionary<string, Asset> carriers = context.All("carriers").ToDictionary(carrier => carrier.Name);

    /// <summary>More than the network could ever take from one generator.</summary>
    private readonly double plentyMw = Plenty(context, sizing.PeakDemandMw);

    /// <summary>What a load takes from its bus.</summary>
    public static Series DemandOf(Asset load) => load.Series("p_set", 0) * -load.Number("sign", -1);

    public void AddLoad(Asset load)
    {
        Series demand = DemandOf(load);
        context.Notes.NegativeLoad(demand.Min < 0);
        foreach (YearSpan span in draft.Spans(load, isExtendable: false, demand))
        {
            var taker = new Participant(span.Name, load.Text("bus")!, ParticipantKind.Fixed, null, 0);
            Participant giver = taker with { Kind = ParticipantKind.Generator, Price = 0, Group = "negative_load" };
            Series given = (-span.Of(demand)).AtLeast(0);
            draft.AddBetween(taker, span, 0, span.Of(demand).AtLeast(0));
            draft.AddBetween(giver, span, given, given);
        }
    }

    public void AddGenerator(Asset generator)
    {
        // A sign other than 1 changes the generator's units, as where load shedding is in kW.
        double sign = generator.Number("sign", 1);
        if (sign == 0)
        {
            context.LeaveOut(generator, "generators whose sign is 0, which give their bus nothing");
            return;
        }
        Size size = sizing.Of(generator);
        DispatchRange range = Bounded(DispatchRange.Of(generator, size, defaultLeast: 0, context).Times(sign));
        var bidder = new Participant(generator.Name, generator.Text("bus")!, ParticipantKind.Generator, 0, 0)
        {
            Group = generator.Text("carrier"),
            Co2TPerMwh = Tidy(Emissions(generator, sign)),
        };
        List<CostStep> steps = Steps(generator, size, range, sign);
        context.Notes.ChangedIf(
            range.Least.Min < 0,
            "generators that can draw power, whose negative part is a consumer and so is not in generation_cost"
        );

        if (size.IsExtendable && Extend(generator, size, bidder, sign, isPlain: range.Least.Is(0) && steps.Count == 1))
            return;
        context.Notes.LeftOutIf(
            !size.IsExtendable && range.Least.Is(0) && range.Most.Is(0),
            "generators with no capacity"
        );
        Series[] inputs = [range.Least, range.Most, .. steps.Select(step => step.Price)];
        foreach (YearSpan span in draft.Spans(generator, isExtendable: false, inputs))
        {
            foreach ((int k, CostStep step) in steps.Index())
            {
                Participant part = bidder with { Name = steps.Count == 1 ? span.Name : $"{span.Name}.{k + 1}" };
                AddStep(part, span, range.In(span), step);
            }
        }
    }

    private static double Plenty(PypsaContext context, double peakDemandMw)
    {
        double FiniteSizes(string component) =>
            context
                .Kept(component)
                .Select(asset => asset.Limits(Sizing.NominalOf(component), 0).Max)
                .Where(size => size < Sizing.Unlimited)
                .Sum();
        double charging = FiniteSizes("storage_units") + (FiniteSizes("stores") / context.Snapshots.ShortestDuration);
        return Math.Min(Sizing.Unlimited, Math.Ceiling(2 * (1 + peakDemandMw + FiniteSizes("generators") + charging)));
    }

    private DispatchRange Bounded(DispatchRange range)
    {
        context.Notes.ChangedIf(
            range.Most.Max >= Sizing.Unlimited || range.Least.Min <= -Sizing.Unlimited,
            "unlimited generators, limited to twice all load and other generation",
            $"raise their {Wording.Number(plentyMw)} MW if you add that much load"
        );
        double Limit(double mw) => Math.Abs(mw) >= Sizing.Unlimited ? Math.Sign(mw) * plentyMw : mw;
        return new DispatchRange(range.Least.Map(Limit), range.Most.Map(Limit));
    }

    /// <summary>Per MWh at its bus. A carrier's are per unit of fuel.</summary>
    private double Emissions(Asset generator, double sign)
    {
        double perFuel = carriers.GetValueOrDefault(generator.Text("carrier") ?? "")?.Number("co2_emissions", 0) ?? 0;
        if (perFuel == 0)
            return 0;
        double perMwh = perFuel / generator.Mean("efficiency", 1) / Math.Abs(sign);
        bool isUsable = Math.Abs(perMwh) <= MostTonnesPerMwh;
        context.Notes.LeftOutIf(!isUsable, "emissions per MWh that no plant could have, which count as none");
        return isUsable ? perMwh : 0;
    }

    /// <summary>The cost as steps of what the generator gives its bus, per MWh of that.</summary>
    private List<CostStep> Steps(Asset generator, Size size, DispatchRange range, double sign)
    {
        Series linear = generator.Series("marginal_cost", 0) / sign;
        Series quadratic = generator.Series("marginal_cost_quadratic", 0) / (sign * sign);
        double least = Math.Min(0, range.Least.Min);
        double most = Math.Max(0, range.Most.Max);
        List<CostStep> steps = generator.Curve("marginal_cost") is { } curve
            ? PiecewiseSteps(generator, curve, size, sign)
            : [new CostStep(least, most, linear)];
        if (!quadratic.Is(0) && most > least)
        {
            context.Notes.Changed($"curved costs, cut into {segments} steps", effect: Offers.EffectOfSteps);
            steps = [.. steps.SelectMany(step => Cut(step, quadratic))];
        }
        context.Notes.ChangedIf(
            steps.Zip(steps.Skip(1)).Any(pair => pair.First.Price.EverExceeds(pair.Second.Price)),
            "costs that are not convex, whose cheaper steps will clear first"
        );
        return steps;
    }

    private static List<CostStep> PiecewiseSteps(Asset generator, PiecewiseCurve curve, Size size, double sign)
    {
        double mw = size.Present.Max * sign;
        if (size.IsExtendable || !size.Present.IsConstant || !double.IsFinite(mw))
        {
            generator.Refuse("p_nom", "a piecewise marginal cost needs one finite size that is not extendable.");
            return [new CostStep(0, 0, 0)];
        }
        return
        [
            .. CostStep
                .Along(curve, generator)
                .Select(step => new CostStep(
                    Math.Min(step.From * mw, step.To * mw),
                    Math.Max(step.From * mw, step.To * mw),
                    step.Price / sign
                ))
                .OrderBy(step => step.From),
        ];
    }

    /// <summary>Each part is priced at the curve's mean slope over it.</summary>
    private IEnumerable<CostStep> Cut(CostStep step, Series quadratic)
    {
        double Corner(int k) => double.Lerp(step.From, step.To, (double)k / segments);
        return Enumerable
            .Range(0, segments)
            .Select(k => new CostStep(
                Corner(k),
                Corner(k + 1),
                step.Price + (quadratic * (Corner(k) + Corner(k + 1)))
            ));
    }

    private void AddStep(Participant bidder, YearSpan span, DispatchRange range, CostStep step)
    {
        DispatchRange sold = range.Within(Math.Max(0, step.From), Math.Max(0, step.To));
        DispatchRange bought = range.Times(-1).Within(Math.Max(0, -step.To), Math.Max(0, -step.From));
        if (sold.Most.Is(0) && bought.Most.Is(0))
            return;
        Participant seller = Priced(bidder, span.Of(step.Price));
        Participant buyer = seller with { Kind = ParticipantKind.Consumer, Co2TPerMwh = 0 };
        draft.AddBetween(seller, span, sold.Least, sold.Most);
        draft.AddBetween(buyer, span, bought.Least, bought.Most);
    }

    private Participant Priced(Participant bidder, Series price)
    {
        if (price.IsConstant)
            return bidder with { Price = Tidy(price.Max) };
        return bidder with { Price = 1, PriceProfile = draft.Profile($"{bidder.Name} price", price) };
    }

    /// <summary>
    /// Adds the row that the planner may extend. A plain generator is that row itself, and true is returned. Beside any
    /// other, it is a row that starts with no capacity.
    /// </summary>
    private bool Extend(Asset generator, Size size, Participant bidder, double sign, bool isPlain)
    {
        if (sign < 0 || !generator.Series("p_set", double.NaN).Is(double.NaN))
        {
            context.Notes.LeftOut("extension of generators with a p_set or a negative sign, which keep their size");
            return false;
        }
        context.Notes.LeftOutIf(
            !generator.Limits("p_min_pu", 0).Is(0) || !generator.Series("marginal_cost_quadratic", 0).Is(0),
            "p_min_pu and quadratic costs of what is added to generators, which then runs freely at the linear cost"
        );
        Series share = generator.Series("p_max_pu", 1).AtLeast(0) * sign;
        Series price = generator.Series("marginal_cost", 0) / sign;
        YearSpan span = draft.Spans(generator, isExtendable: true, share, price)[0];
        Series available = span.Of(share);
        Participant row = Priced(bidder, span.Of(price)) with
        {
            Name = isPlain ? span.Name : $"{span.Name} added",
            MaxMw = isPlain ? Tidy(size.Present.Max * available.Max) : 0,
            Profile = draft.Shape($"{bidder.Name} mw", available),
        };
        double overbuild = available.Max > 0 ? Math.Min(MostOverbuild, available.Max / available.Mean) : 1;
        string name = draft.Add(row, span);
        sizing.Offer(generator, size, name, AssetKind.Generator, available.Max, overbuild * sizing.PeakDemandMw);
        return isPlain;
    }
}
