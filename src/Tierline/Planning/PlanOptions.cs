using Tierline.Studies;

namespace Tierline.Planning;

/// <summary>Whose plan is sought.</summary>
public enum PlannerKind
{
    /// <summary>The transmission company's, which anticipates the local markets' imbalance.</summary>
    Transco,

    /// <summary>The central planner's, which ignores the local markets.</summary>
    Central,
}

/// <summary>How the plan is found.</summary>
public enum PlanMethod
{
    /// <summary>The fastest exact method, which is <see cref="Search"/>.</summary>
    Auto,

    /// <summary>Branch and cut, each year apart, with the welfare floor. Exact.</summary>
    Search,

    /// <summary>One mixed-integer linear program. Exact, but only where imbalance does not count.</summary>
    Milp,

    /// <summary>The paper's single-level approximation. Slow; for comparison.</summary>
    Misocp,
}

/// <summary>How a run ended.</summary>
public enum PlanStatus
{
    /// <summary>The plan is proven to be within the gap of the best, or was given and has been cleared.</summary>
    Optimal,

    /// <summary>The time limit came first. The plan is the best found.</summary>
    TimeLimit,

    /// <summary>The search was cancelled. The plan is the best found.</summary>
    Cancelled,

    /// <summary>The method finished, but the plan is not within the gap of the bound. The caveats say why.</summary>
    Unproven,
}

/// <summary>How to plan. The defaults prove the company's plan on all cores.</summary>
public sealed record PlanOptions
{
    /// <summary>Whose plan is sought.</summary>
    public PlannerKind Planner { get; init; }

    /// <summary>How the plan is found.</summary>
    public PlanMethod Method { get; init; }

    /// <summary>What a better plan might still gain, as a share of the plan's discounted investment cost.</summary>
    public double Gap { get; init; } = GapRule.DefaultGap;

    /// <summary>When to stop searching. Clearing the markets under the best plan comes after it.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>It changes no result.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The MISOCP's weight on the wholesale market, between 0 and 1.</summary>
    public double Gamma { get; init; } = 0.99;

    /// <summary>Whether to value each line on its own, taken out and put in.</summary>
    public bool Appraise { get; init; } = true;

    /// <summary>How many next best plans to find, each of which builds another set of assets.</summary>
    public int Alternatives { get; init; }

    /// <summary>
    /// A plan for the search to start from, such as the best of a run that was stopped. Its sizes must be listed ones.
    /// </summary>
    public IReadOnlyList<Investment>? StartFrom { get; init; }

    internal void Validate()
    {
        (bool IsValid, string Option, string Expected)[] rules =
        [
            (Gap >= 0 && double.IsFinite(Gap), "gap", "a share of 0 or more"),
            (TimeLimit is not { } limit || limit >= TimeSpan.Zero, "time-limit", "0 seconds or more"),
            (Threads is >= 1 and <= 4096, "threads", "1 to 4096"),
            (Alternatives is >= 0 and <= 1000, "alternatives", "0 to 1000"),
            (Gamma is > 0 and < 1, "gamma", "a number between 0 and 1"),
        ];
        InputProblem[] problems =
        [
            .. rules
                .Where(rule => !rule.IsValid)
                .Select(rule => new InputProblem("options", null, rule.Option, $"expected {rule.Expected}.")),
        ];
        if (problems.Length > 0)
            throw new InvalidInputException(problems);
    }
}
