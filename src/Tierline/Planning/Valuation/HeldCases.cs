using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>
/// The cases of one year that this process holds, with their solvers. It serves one thread at a time, and shares out
/// its cases.
/// </summary>
internal sealed class HeldCases : IDisposable
{
    private readonly ValuationRules rules;
    private readonly Workers workers;
    private readonly CaseMarket[] cases;
    private readonly Lazy<double[]> openSlackMw;
    private bool hasBands;

    public HeldCases(StudyMarkets markets, int year, ValuationRules rules, Workers workers, Func<int, bool> isHeld)
    {
        this.rules = rules;
        this.workers = workers;
        Markets = markets;
        Year = year;
        OperatingCase[] all = markets.Study.Timeline.CasesOf(year);
        Positions = [.. Enumerable.Range(0, all.Length).Where(isHeld)];
        cases = Array.ConvertAll(Positions, k => new CaseMarket(markets, all[k], rules));
        openSlackMw = new Lazy<double[]>(() => OpenCircuitBounds.SlackMw(markets.Study, year));
    }

    public StudyMarkets Markets { get; }

    public int Year { get; }

    /// <summary>Among the year's cases.</summary>
    public int[] Positions { get; }

    /// <summary>Whether every case keeps a warm solver between questions.</summary>
    public required bool KeepsSolvers { get; init; }

    /// <summary>See <see cref="OpenCircuitBounds"/>.</summary>
    public double[] OpenSlackMw => openSlackMw.Value;

    public CaseMarket First => cases[0];

    public AssetState StateOf(double[] addedMw) => Markets.StateOf(Year, addedMw);

    public AssetState RelaxedStateOf(double[] addedMw, double[] built, BitSet settled) =>
        new(addedMw, built)
        {
            OpenSlackMw = OpenSlackMw,
            Outages = Markets.Study.IsSecure ? Markets.Grids.OutagesOf(Year, settled) : null,
        };

    /// <summary>In the order of <see cref="Positions"/>.</summary>
    public T[] Ask<T>(CaseQuestion<T> question)
    {
        if (cases.Length == 0)
            return [];
        FindBands();
        Func<CaseMarket, int, T> answer = question.PrepareFor(this);
        var answers = new T[cases.Length];
        workers.For(cases.Length, held =>
        {
            answers[held] = answer(cases[held], Positions[held]);
            if (!KeepsSolvers)
                cases[held].Dispose();
        });
        return answers;
    }

    public void Dispose() => Array.ForEach(cases, market => market.Dispose());

    private void FindBands()
    {
        if (hasBands || !rules.Stake.CountsImbalance)
            return;
        OperatingCase[] all = Markets.Study.Timeline.CasesOf(Year);
        Markets.Bands.Fill(Positions.SelectMany(k => all[k].Blocks), workers, rules.Cancellation);
        hasBands = true;
    }
}
