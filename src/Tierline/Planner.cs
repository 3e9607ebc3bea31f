using Tierline.Analysis;
using Tierline.Analysis.Comparisons;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline;

/// <summary>Finds, evaluates and compares expansion plans. Thread-safe.</summary>
public static class Planner
{
    /// <summary>Finds the best plan, clears every market under it and does the accounts.</summary>
    /// <param name="study">The study, which is validated first.</param>
    /// <param name="options">By default, the company's plan is proven on all cores.</param>
    /// <param name="progress">Told of each phase, and of each better plan or bound, on the calling thread.</param>
    /// <param name="cancellationToken">
    /// Ends the search. The best plan so far is still cleared and returned, as <see cref="PlanStatus.Cancelled"/>.
    /// </param>
    /// <exception cref="InvalidInputException">The study or the options are not valid.</exception>
    /// <exception cref="InfeasibleStudyException">No plan is feasible.</exception>
    /// <exception cref="OperationCanceledException">The search was ended before it had any feasible plan.</exception>
    /// <exception cref="InvalidOperationException">
    /// A solver failed, so there is no result that can be trusted.
    /// </exception>
    public static PlanResult Plan(
        Study study,
        PlanOptions? options = null,
        IProgress<PlanProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        var loaded = LoadedStudy.From(study);
        return Collect(loaded, observe =>
            new PlanningRun(loaded) { Progress = progress, Stop = cancellationToken }.Plan(
                options ?? new PlanOptions(),
                observe
            )
        );
    }

    /// <summary>Clears every market under a given plan and does the accounts.</summary>
    /// <param name="study">The study, which is validated first.</param>
    /// <param name="plan">Its expansions, of any size; none for the grid as it is.</param>
    /// <param name="options">
    /// Only <see cref="PlanOptions.Threads"/> and <see cref="PlanOptions.Appraise"/> apply.
    /// </param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidInputException">The study is not valid, or does not allow the plan.</exception>
    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    /// <exception cref="InvalidOperationException">
    /// A solver failed, so there is no result that can be trusted.
    /// </exception>
    public static PlanResult Evaluate(
        Study study,
        IEnumerable<Investment> plan,
        PlanOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        var loaded = LoadedStudy.From(study);
        Strategy given = GivenPlan.ReadOrThrow(loaded.Study, [.. plan]);
        return Collect(loaded, observe =>
            new PlanningRun(loaded) { Stop = cancellationToken, Abort = cancellationToken }.Evaluate(
                given,
                options ?? new PlanOptions(),
                observe
            )
        );
    }

    /// <summary>
    /// Evaluates a plan on other periods, such as a whole year. <see cref="PlanResult.Reduced"/> then says how far the
    /// study's own were off.
    /// </summary>
    /// <param name="study">The study with its own periods. A scenario that has others keeps them.</param>
    /// <param name="periods">With the profiles that the study uses.</param>
    /// <param name="plan">As for <see cref="Evaluate"/>, whose exceptions this throws too.</param>
    /// <param name="options">As for <see cref="Evaluate"/>.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    public static PlanResult EvaluateOn(
        Study study,
        IEnumerable<Period> periods,
        IEnumerable<Investment> plan,
        PlanOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        var whole = LoadedStudy.From(study with { Periods = [.. periods] });
        Strategy given = GivenPlan.ReadOrThrow(whole.Study, [.. plan]);
        PlanningRun Start(LoadedStudy loaded) => new(loaded) { Stop = cancellationToken, Abort = cancellationToken };
        var check = new WholeYearCheck(LoadedStudy.From(study), whole, Start);
        return Collect(whole, observe => check.Evaluate(given, options ?? new PlanOptions(), observe));
    }

    /// <summary>
    /// Finds the best plan under each design, and measures all from building nothing under the first.
    /// </summary>
    /// <param name="designs">Two or more.</param>
    /// <param name="options">For each search. Its planner is that of the design.</param>
    /// <param name="progress">As for <see cref="Plan"/>, whose exceptions this throws too.</param>
    /// <param name="cancellationToken">Ends the searches. The best plans so far are still compared.</param>
    public static DesignComparison Compare(
        IEnumerable<MarketDesign> designs,
        PlanOptions? options = null,
        IProgress<PlanProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new PlanOptions();
        List<MarketDesign> given = [.. designs];
        if (given.Find(design => !Design.ShareAWorld(design.Study, given[0].Study)) is { } stranger)
        {
            string fault =
                $"expected the first design's study, varied by 'with' only in {string.Join(", ", Design.RuleKeys)}.";
            throw new InvalidInputException($"design {Wording.Quote(stranger.Name)}", fault);
        }
        List<Design> sides = given.ConvertAll(design => new Design(
            design.Name,
            LoadedStudy.From(design.Study),
            design.Planner
        ));
        Design.Check(sides, options);

        var memo = new BandMemo();
        Dictionary<string, PlanResult> results = [];
        var comparison = Comparison.Run(sides, options, (side, settle) =>
        {
            var run = new PlanningRun(side.Loaded, memo) { Progress = progress, Stop = cancellationToken };
            List<BlockOutcome> blocks = [];
            PlanOutcome outcome = settle(run, blocks.Add);
            results[side.Folder] = new PlanResult(side.Loaded, outcome, blocks);
            return outcome;
        });
        return new DesignComparison(comparison, results);
    }

    /// <summary>Reads a plan to evaluate, or to start from. It is checked against a study only then.</summary>
    /// <param name="path">A plan's table, or a folder of results.</param>
    /// <param name="onWarning">Told of whatever is not read, such as an unknown column.</param>
    /// <exception cref="InvalidInputException">With every cell that cannot be read.</exception>
    public static IReadOnlyList<Investment> LoadPlan(string path, Action<InputProblem>? onWarning = null)
    {
        var log = new InputLog();
        List<Investment> plan = PlanFile.ReadRows(path, log);
        log.Warnings.ForEach(warning => onWarning?.Invoke(warning));
        return plan;
    }

    /// <summary>Writes a plan as a CSV file, in one step, such as each <see cref="PlanProgress.BestPlan"/>.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public static void SavePlan(IEnumerable<Investment> plan, string path) => PlanFile.Write(path, plan);

    internal static PlanResult Collect(LoadedStudy loaded, Func<Action<BlockOutcome>, PlanOutcome> settle)
    {
        List<BlockOutcome> blocks = [];
        return new PlanResult(loaded, settle(blocks.Add), blocks);
    }
}
