using System.Collections.Immutable;
using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>An asset's nominal size, and how far PyPSA may extend it.</summary>
/// <param name="Present">Infinite if it is unlimited. It may differ by scenario unless it is extendable.</param>
/// <param name="Room">What may be added, which may be infinite.</param>
internal sealed record Size(Series Present, double Room)
{
    public bool IsExtendable => Room > 0;
}

/// <summary>Reads nominal sizes, and makes candidates of extendable assets.</summary>
internal sealed class Sizing(PypsaContext context, StudyDraft draft, double peakDemandMw)
{
    /// <summary>The most sizes into which a continuous range is cut.</summary>
    private const int MostSizes = 100;

    /// <summary>Converters and load-shedding scripts write a huge number where they mean no limit.</summary>
    public const double Unlimited = Limits.Power / 10;

    public double PeakDemandMw => peakDemandMw;

    public static string NominalOf(string component) =>
        component switch
        {
            "lines" or "transformers" => "s_nom",
            "stores" => "e_nom",
            _ => "p_nom",
        };

    public static bool IsMarkedExtendable(Asset asset) => asset.Flag($"{NominalOf(asset.Component)}_extendable");

    /// <summary>
    /// PyPSA chooses an extendable asset's whole size between two bounds. A study only adds, so what is there counts
    /// as built, within those bounds.
    /// </summary>
    /// <param name="asset">Of any component that has a size.</param>
    /// <param name="ofType">The size that its standard type gives it, which beats its own.</param>
    public Size Of(Asset asset, double? ofType = null)
    {
        string nominal = NominalOf(asset.Component);
        Series given = ofType ?? asset.Limits(nominal, 0);
        if (given.Min < 0)
            asset.Refuse(nominal, $"expected at least 0, found {Wording.Number(given.Min)}.");
        if (!IsMarkedExtendable(asset))
            return new Size(given.AtLeast(0), 0);

        double set = asset.Number($"{nominal}_set", double.NaN);
        double least = Math.Max(0, double.IsNaN(set) ? asset.Number($"{nominal}_min", 0) : set);
        double most = double.IsNaN(set) ? asset.Limit($"{nominal}_max", double.PositiveInfinity) : set;
        if (most < least)
            asset.Refuse($"{nominal}_max", $"expected at least {nominal}_min, {Wording.Number(least)}.");
        double present = Math.Max(least, Math.Min(given.Max, most));
        context.Notes.ChangedIf(
            present > given.Max,
            $"extendable {asset.Component} below their least size, raised to it at no cost"
        );
        context.Notes.ChangedIf(
            present > least,
            $"extendable {asset.Component}, which keep their {nominal} at no cost where PyPSA could shrink them"
        );
        return new Size(present, present < Unlimited ? most - present : 0);
    }

    /// <summary>Lets the planner add to a row of the study.</summary>
    /// <param name="asset">What the row was made of.</param>
    /// <param name="size">Its size, which is extendable.</param>
    /// <param name="row">The row's name.</param>
    /// <param name="kind">The row's table.</param>
    /// <param name="mwPerUnit">The row's MW for each unit of nominal size.</param>
    /// <param name="usefulMw">The most that could be of use, for an asset that PyPSA may extend without end.</param>
    public void Offer(Asset asset, Size size, string row, AssetKind kind, double mwPerUnit, double usefulMw)
    {
        if (!(mwPerUnit > 0))
        {
            context.Notes.LeftOut($"extension of {asset.Component} that can deliver nothing, so none is built");
            return;
        }
        ImmutableArray<double> sizes = Sizes(asset, size, mwPerUnit, Math.Clamp(usefulMw, 1, Unlimited));
        if (sizes.IsEmpty)
            return;
        double yearly = YearlyCost(asset) / mwPerUnit;
        context.Notes.ChangedIf(yearly < 0, $"negative capital costs of {asset.Component}, raised to 0");
        var candidate = new Candidate(row, sizes, 0, 0) { Kind = kind };
        draft.Candidates.Add(
            draft.Horizon.WithTiming(candidate, asset, draft.Horizon.LifeOf(asset)!, Math.Max(0, yearly))
        );
    }

    /// <summary>The least of 1, 2 and 5 times a power of ten that is at least the value.</summary>
    private static double RoundUp(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return Array.Find([power, 2 * power, 5 * power, 10 * power], round => round >= value);
    }

    private ImmutableArray<double> Sizes(Asset asset, Size size, double mwPerUnit, double usefulMw)
    {
        double room = size.Room * mwPerUnit;
        bool isOpen = room >= Unlimited;
        context.Notes.ChangedIf(
            isOpen,
            $"{asset.Component} that are extendable without limit, limited to what peak demand could use"
        );

        double module = asset.Number($"{NominalOf(asset.Component)}_mod", 0) * mwPerUnit;
        if (module > 0)
        {
            // It is the whole size that comes in modules.
            double present = size.Present.Max * mwPerUnit;
            double first = (module * (Math.Floor(Tidy(present / module)) + 1)) - present;
            double last = isOpen ? Math.Max(first, usefulMw + module) : room;
            double count = Math.Max(0, Math.Floor(Tidy((last - first) / module)) + 1);
            context.Notes.ChangedIf(
                count > Limits.SizesPerCandidate,
                $"modular {asset.Component}, limited to {Wording.Number(Limits.SizesPerCandidate)} further modules"
            );
            return
            [
                .. Enumerable
                    .Range(0, (int)Math.Min(count, Limits.SizesPerCandidate))
                    .Select(k => Tidy(first + (k * module))),
            ];
        }

        context.Notes.Changed($"extendable {asset.Component}, made candidates that grow in steps and not continuously");
        double most = Tidy(isOpen ? usefulMw : room);
        double step = RoundUp(most / MostSizes);
        IEnumerable<double> steps = Enumerable.Range(1, MostSizes).Select(k => Tidy(k * step));
        if (isOpen && asset.Component == "stores")
        {
            // A store may be a battery for an hour or a cavern for a season, so its first step is cut again.
            steps = Enumerable.Range(1, MostSizes - 1).Select(k => Tidy(k * step / MostSizes)).Concat(steps);
        }
        return isOpen ? [.. steps.Where(mw => mw < most + step)] : [.. steps.Where(mw => mw < most), most];
    }

    /// <summary>Per unit of nominal size, over one stage's snapshots, as in PyPSA's objective.</summary>
    private double YearlyCost(Asset asset)
    {
        double upkeep = asset.Number("fom_cost", 0) * context.Snapshots.CostFactor;
        if (asset.Curve("capital_cost") is { } curve)
        {
            context.Notes.Changed($"piecewise capital costs of {asset.Component}, replaced by their mean per MW");
            List<CostStep> steps = CostStep.Along(curve, asset);
            return steps.Sum(step => step.Price.Max * (step.To - step.From)) / steps[^1].To;
        }
        double overnight = asset.Number("overnight_cost", double.NaN);
        if (double.IsNaN(overnight))
            return (asset.Number("capital_cost", 0) * context.Snapshots.CostFactor) + upkeep;

        double rate = asset.Number("discount_rate", double.NaN);
        double lifetime = asset.Limit("lifetime", double.PositiveInfinity);
        if (!(rate > -1 && lifetime > 0))
        {
            asset.Refuse("overnight_cost", "this needs a discount_rate, and a lifetime above 0.");
            return 0;
        }
        double annuity = rate == 0 ? 1 / lifetime : rate / (1 - Math.Pow(1 + rate, -lifetime));
        return (overnight * annuity * context.Snapshots.Years) + upkeep;
    }
}
