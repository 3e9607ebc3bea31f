using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>What every plan shares in one future of a study: its tolerances, grids and local markets.</summary>
internal sealed class StudyMarkets
{
    /// <summary>For a study without scenarios.</summary>
    public StudyMarkets(IndexedStudy study, BandMemo? memo = null)
        : this(study, new Tolerances(study), new Grids(study), memo ?? new BandMemo()) { }

    private StudyMarkets(IndexedStudy study, Tolerances tolerances, Grids grids, BandMemo memo)
    {
        Study = study;
        Tolerances = tolerances;
        Grids = grids;
        Local = new LocalClearing(study, tolerances, memo);
        Bands = new BandTable(study, Local);
        Curves = study.IsLocalFirst ? new FeederCurves(study, Local, tolerances) : null;
    }

    public IndexedStudy Study { get; }

    public Tolerances Tolerances { get; }

    public Grids Grids { get; }

    public LocalClearing Local { get; }

    public BandTable Bands { get; }

    /// <summary>Null unless local markets clear first.</summary>
    public FeederCurves? Curves { get; }

    /// <summary>Whether this is the mean of another study's scenarios, by which other ranks know it.</summary>
    public bool IsMeanFuture { get; private init; }

    /// <summary>The one future that is the mean of a study's scenarios.</summary>
    public static StudyMarkets OfMeanFuture(IndexedStudy study, BandMemo memo) =>
        new(new IndexedStudy(MeanFuture.Of(study.Source)), memo) { IsMeanFuture = true };

    /// <summary>
    /// One for each future. They share the grids, and the local markets that are the same in several.
    /// </summary>
    public static StudyMarkets[] OfFutures(IndexedStudy study, BandMemo? memo = null)
    {
        var tolerances = new Tolerances(study);
        var grids = new Grids(study);
        BandMemo shared = memo ?? new BandMemo();
        return Array.ConvertAll(study.Futures, future => new StudyMarkets(future, tolerances, grids, shared));
    }

    /// <summary>If imbalance counts, the bands of its blocks must have been filled.</summary>
    public MarketCase MarketOf(
        OperatingCase operatingCase,
        bool countsImbalance,
        CancellationToken cancellation = default
    )
    {
        FeederTerms TermsOf(Block block) =>
            new(countsImbalance ? Bands.Charged(block) : null, Curves?.Of(block, cancellation));
        return new MarketCase(Study, operatingCase, Array.ConvertAll(operatingCase.Blocks, TermsOf));
    }

    /// <summary>The grid of a plan in a year.</summary>
    public AssetState StateOf(int year, double[] addedMw) => AssetState.Of(Study, Grids, year, addedMw);
}
