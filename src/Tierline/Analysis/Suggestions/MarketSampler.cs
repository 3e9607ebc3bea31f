using System.Collections.Immutable;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis.Suggestions;

/// <summary>Clears a study's wholesale market with nothing built, in a few years of every scenario.</summary>
internal sealed class MarketSampler(Study study, CancellationToken cancellation) : IDisposable
{
    /// <summary>Congestion changes slowly from year to year, so this many stand for the horizon.</summary>
    private const int MostYears = 3;

    /// <summary>Of one year's periods. Beyond this, whole cycles are drawn at random.</summary>
    private const int MostPeriods = 200;

    private readonly List<string> warnings = [];

    private Study markets = study with { Candidates = [], MarketOrder = MarketOrder.WholesaleFirst };
    private SampledYear[] years = [];
    private bool hasYielded;

    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>Clears with these lines, which differ from those of the last call only by higher ratings.</summary>
    /// <exception cref="InfeasibleStudyException">A market cannot clear, even with nothing that must run.</exception>
    public MarketSample Clear(ImmutableArray<Line> lines)
    {
        int[] raised = [.. Enumerable.Range(0, lines.Length).Where(l => lines[l] != markets.Lines[l])];
        markets = markets with { Lines = lines };
        var indexed = new IndexedStudy(markets);
        var grids = new Grids(indexed);
        if (years.Length == 0)
            years = [.. indexed.Futures.SelectMany(Years)];
        string?[] failures = new Workers(Environment.ProcessorCount).Map(years, year =>
            year.Clear(indexed, grids, raised, cancellation)
        );
        if (failures.OfType<string>().FirstOrDefault() is not { } place)
            return new MarketSample(indexed.Buses, [.. years.SelectMany(year => year.Blocks)]);
        if (hasYielded)
            throw new InfeasibleStudyException($"The market cannot clear in {place}, even if nothing must run.");

        warnings.Add(
            $"With nothing built, the market cannot clear in {place}. To find where it is congested, whatever must "
                + "run was allowed to give way at the value of lost load."
        );
        Dispose();
        years = [];
        markets = WithYieldingMinimums(markets);
        hasYielded = true;
        return Clear(lines);
    }

    public void Dispose() => Array.ForEach(years, year => year.Dispose());

    private static Study WithYieldingMinimums(Study study)
    {
        IEnumerable<Participant> Parts(Participant bidder)
        {
            if (bidder.MinMw == 0 || bidder.Kind == ParticipantKind.Fixed)
                return [bidder with { MinMw = 0 }];
            double price = bidder.Kind == ParticipantKind.Generator ? -study.ValueOfLostLoad : study.ValueOfLostLoad;
            return
            [
                bidder with
                {
                    MinMw = 0,
                    MaxMw = bidder.MaxMw - bidder.MinMw,
                },
                bidder with
                {
                    Name = $"{bidder.Name}\0minimum",
                    MinMw = 0,
                    MaxMw = bidder.MinMw,
                    Price = price,
                    PriceProfile = null,
                },
            ];
        }
        return study with
        {
            Participants = [.. study.Participants.SelectMany(Parts)],
            LocalParticipants = [.. study.LocalParticipants.Select(local => local with { MinMw = 0 })],
        };
    }

    /// <summary>The years in which a plan can help are cut into runs, and the last of each run stands for it.</summary>
    private IEnumerable<SampledYear> Years(IndexedStudy future, int position)
    {
        Timeline timeline = future.Timeline;
        int[] modelled = timeline.PlanYears.Length > 0 ? timeline.PlanYears : timeline.ModelledYears;
        foreach (int[] run in modelled.Chunk((modelled.Length + MostYears - 1) / MostYears))
        {
            OperatingCase[] cases = Draw(timeline.CasesOf(run[^1]));
            double drawnHours = cases.SelectMany(one => one.Blocks).Sum(future.Hours);
            double allHours = future.Source.Periods.Sum(period => period.Hours);
            double weight = future.Probability * run.Sum(timeline.Weight) * allHours / drawnHours;
            yield return new SampledYear(
                position,
                cases,
                weight,
                new WholesaleClearing(new Tolerances(future), cancellation)
            );
        }
    }

    private OperatingCase[] Draw(OperatingCase[] cases)
    {
        int periods = cases.Sum(one => one.Blocks.Length);
        int wanted = Math.Max(1, (int)((long)cases.Length * MostPeriods / periods));
        if (wanted >= cases.Length)
            return cases;
        warnings.Add(
            $"About {MostPeriods} of each year's {Wording.Number(periods)} periods were drawn at random, so rare "
                + "congestion may be missed. tierline reduce chooses them better."
        );
        var random = new PortableRandom(0);
        return [.. cases.OrderBy(_ => random.Below(int.MaxValue)).Take(wanted).OrderBy(one => one.Blocks[0].Period)];
    }
}
