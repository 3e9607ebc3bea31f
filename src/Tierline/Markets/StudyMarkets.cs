using Tierline.Markets.Local;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>What every plan of one study shares: its tolerances, and its local markets with their bands.</summary>
internal sealed class StudyMarkets
{
    public StudyMarkets(IndexedStudy study, BandMemo? memo = null)
    {
        Study = study;
        Tolerances = new Tolerances(study);
        Local = new LocalClearing(study, Tolerances, memo);
        Bands = new BandTable(study, Local);
    }

    public IndexedStudy Study { get; }

    public Tolerances Tolerances { get; }

    public LocalClearing Local { get; }

    public BandTable Bands { get; }
}
