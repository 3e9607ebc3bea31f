namespace Tierline.Studies.Indexed;

/// <summary>One period of one modelled year: the unit in which prices are set.</summary>
/// <param name="Index">Its place among all blocks, year by year.</param>
/// <param name="Year">From 1.</param>
/// <param name="Period">From 0.</param>
internal readonly record struct Block(int Index, int Year, int Period);

/// <summary>
/// Blocks that clear together and apart from all others: one cycle where storage links them, and otherwise one block.
/// </summary>
/// <param name="Year">A modelled year.</param>
/// <param name="Blocks">In the order in which they follow each other.</param>
/// <param name="Shares">Each block's hours over their mean, by which its money per hour counts in the case's.</param>
/// <param name="Weight">Turns the case's money into present value.</param>
internal sealed record OperatingCase(int Year, Block[] Blocks, double[] Shares, double Weight);

/// <summary>A study's years and periods: which of them are modelled, and what each stands for. Immutable.</summary>
internal sealed class Timeline
{
    private readonly Study study;
    private readonly OperatingCase[][] cases;

    public Timeline(Study study)
    {
        this.study = study;
        ModelledYears = study.ModelledYears.IsEmpty
            ? [.. Enumerable.Range(1, study.Years)]
            : [.. study.ModelledYears.Select(study.YearOf).Where(year => year <= study.Years)];
        PlanYears = ModelledYears[1..];
        int periods = study.Periods.Length;
        Blocks = new Block[ModelledYears.Length * periods];
        for (int index = 0; index < Blocks.Length; index++)
            Blocks[index] = new Block(index, ModelledYears[index / periods], index % periods);
        cases = Array.ConvertAll(ModelledYears, FindCases);
    }

    /// <summary>Rising, from 1.</summary>
    public int[] ModelledYears { get; }

    /// <summary>The modelled years in which a plan can make a difference: all but the first.</summary>
    public int[] PlanYears { get; }

    public Block[] Blocks { get; }

    public IEnumerable<OperatingCase> Cases => cases.SelectMany(year => year);

    /// <summary>The modelled year whose markets a year repeats.</summary>
    public int ModelledYearOf(int year) => ModelledYears[PositionOf(year)];

    /// <summary>The years that a modelled year stands for, itself first.</summary>
    public IEnumerable<int> YearsOf(int modelledYear)
    {
        int next = PositionOf(modelledYear) + 1;
        int end = next < ModelledYears.Length ? ModelledYears[next] : study.Years + 1;
        return Enumerable.Range(modelledYear, end - modelledYear);
    }

    /// <summary>Those of the modelled year that stands for this one.</summary>
    public ArraySegment<Block> BlocksOf(int year) =>
        new(Blocks, PositionOf(year) * study.Periods.Length, study.Periods.Length);

    public OperatingCase[] CasesOf(int year) => cases[PositionOf(year)];

    public double Discount(int year) => Math.Pow(1 + study.DiscountRate, 1 - year);

    /// <summary>Turns a modelled year's money into the present value of all the years that it stands for.</summary>
    public double Weight(int modelledYear) => YearsOf(modelledYear).Sum(Discount);

    private int PositionOf(int year) => Array.FindLastIndex(ModelledYears, modelled => modelled <= year);

    private OperatingCase[] FindCases(int year)
    {
        bool hasStorage = study.Storage.Any(store => study.IsPresent(store.FirstYear, store.LastYear, year));
        double yearWeight = Weight(year);
        double Hours(Block block) => study.Periods[block.Period].Hours;

        (string? Cycle, int? LonePeriod) CaseOf(Block block) =>
            hasStorage && study.Periods[block.Period].Cycle is { } cycle ? (cycle, null) : (null, block.Period);

        OperatingCase Join(Block[] blocks)
        {
            double meanHours = blocks.Average(Hours);
            double[] shares = Array.ConvertAll(blocks, block => Hours(block) / meanHours);
            return new OperatingCase(year, blocks, shares, meanHours * yearWeight);
        }

        return [.. BlocksOf(year).GroupBy(CaseOf).Select(blocks => Join([.. blocks]))];
    }
}
