using Spectre.Console;
using Tierline.Analysis;
using Tierline.Formats.StudyFolders;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Reports;
using Tierline.Studies;

namespace Tierline.Cli.Terminal;

/// <summary>
/// Shows what long work is doing: as one live line on a terminal, and elsewhere as a plain line every few seconds.
/// </summary>
internal sealed class ProgressDisplay
{
    private static readonly TimeSpan LiveInterval = TimeSpan.FromMilliseconds(100),
        PlainInterval = TimeSpan.FromSeconds(5);

    private volatile Func<string> describe = () => "Starting";

    /// <summary>Runs the work, and shows whatever it last gave to <see cref="Show"/>.</summary>
    public static T While<T>(Screen screen, Interrupts interrupts, Func<ProgressDisplay, T> work)
    {
        var display = new ProgressDisplay();
        if (screen.IsQuiet)
            return work(display);
        string Line()
        {
            string stopping = interrupts.Stop.IsCancellationRequested ? "Stopping (Ctrl-C again to abandon). " : "";
            return Wording.Printable($"{screen.Elapsed.TotalSeconds:0} s  {stopping}{display.describe()}");
        }
        if (!screen.ErrorIsTerminal)
            return Ticking(PlainInterval, () => screen.Note(Line()), () => work(display));
        return screen
            .LiveConsole()
            .Status()
            .Start(Markup.Escape(Line()), status =>
                Ticking(LiveInterval, () => status.Status(Markup.Escape(Line())), () => work(display))
            );
    }

    /// <summary>The text is made only when it is shown, so this may be called very often.</summary>
    public void Show(Func<string> text) => describe = text;

    /// <summary>
    /// A run that reports here and obeys Ctrl-C. Its progress also goes to <paramref name="onProgress"/>.
    /// </summary>
    public PlanningRun Watch(
        LoadedStudy loaded,
        Interrupts interrupts,
        Action<PlanProgress>? onProgress = null,
        BandMemo? memo = null
    ) =>
        new(loaded, memo)
        {
            Progress = new PlanWatcher(this, loaded.Study.Source.Currency, onProgress),
            OnClearing = ShowClearing,
            Stop = interrupts.Stop,
            Abort = interrupts.Abort,
        };

    public void ShowClearing(int cleared, int all) =>
        Show(() => $"Clearing the markets: {Phrases.Quantity(cleared)} of {Wording.Count(all, "period")}");

    /// <summary>A thread of its own, since the work keeps the pool's busy.</summary>
    private static T Ticking<T>(TimeSpan interval, Action tick, Func<T> work)
    {
        using var done = new ManualResetEventSlim();
        var ticker = new Thread(() =>
        {
            while (!done.Wait(interval))
                tick();
        });
        ticker.Start();
        try
        {
            return work();
        }
        finally
        {
            done.Set();
            ticker.Join();
        }
    }

    private sealed class PlanWatcher(ProgressDisplay display, string currency, Action<PlanProgress>? onProgress)
        : IProgress<PlanProgress>
    {
        public void Report(PlanProgress value)
        {
            onProgress?.Invoke(value);
            Show(value);
        }

        private void Show(PlanProgress value) =>
            display.Show(() =>
                value.Phase switch
                {
                    PlanPhase.Bands => "Finding each local market's band",
                    PlanPhase.Search => DescribeSearch(value),
                    PlanPhase.Clearing => "Clearing the markets",
                    _ => "Appraising the plan",
                }
            );

        private string DescribeSearch(PlanProgress search)
        {
            if (search is not { BestPlan: { } plan, BestBenefit: { } best })
                return "Searching";
            IEnumerable<AssetKind> kinds = plan.DistinctBy(row => (row.Kind, row.Asset)).Select(row => row.Kind);
            string what = plan.Count == 0 ? "builds nothing" : $"has {Phrases.Assets(kinds)}";
            string bound =
                search.Bound is { } most && Phrases.IsUseful(search.Gap)
                    ? $"bound {Phrases.RoundMoney(most, currency)}, "
                    : "";
            return $"Searching: best plan {what}, benefit {Phrases.RoundMoney(best, currency)}, "
                + $"{bound}{Phrases.Gap(search.Gap)}";
        }
    }
}
