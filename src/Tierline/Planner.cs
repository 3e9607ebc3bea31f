using Tierline.Analysis;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline;

/// <summary>Finds and evaluates expansion plans. Thread-safe.</summary>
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
    /// <param name="plan">Its expansions; none for the grid as it is.</param>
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

    private static PlanResult Collect(LoadedStudy loaded, Func<Action<BlockOutcome>, PlanOutcome> settle)
    {
        List<BlockOutcome> blocks = [];
        return new PlanResult(loaded, settle(blocks.Add), blocks);
    }
}
