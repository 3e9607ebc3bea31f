namespace Tierline.Accounts;

/// <summary>A line that the loss of one other line would overload in a modelled year, at its worst.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period in which its loading is highest.</param>
/// <param name="LostLine">The outage that loads it most then.</param>
/// <param name="LimitingLine">The line that is overloaded.</param>
/// <param name="FlowMw">The size of its flow after that outage.</param>
/// <param name="LimitMw">Its rating times its emergency factor.</param>
/// <param name="Hours">The hours of the year in which some outage would overload it.</param>
public sealed record OutageOverload(
    int Year,
    string Period,
    string LostLine,
    string LimitingLine,
    double FlowMw,
    double LimitMw,
    double Hours
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }

    /// <summary>The flow as a multiple of the limit. Infinite where a profile takes the rating to 0.</summary>
    public double Loading => FlowMw / LimitMw;
}

/// <summary>What the loss of one AC line would do to a plan that was made without security.</summary>
/// <param name="Overloads">One for each overloaded line, modelled year and scenario, the highest loading first.</param>
/// <param name="InsecureHours">
/// From year 1, the hours in which some outage would overload some line. With scenarios, their mean.
/// </param>
/// <param name="SplittingLines">The lines that are left out because in some year their loss splits the grid.</param>
public sealed record OutageScreenResult(
    IReadOnlyList<OutageOverload> Overloads,
    IReadOnlyList<double> InsecureHours,
    IReadOnlyList<string> SplittingLines
)
{
    /// <summary>Why the grid could not be screened, in which case the lists are empty. Usually null.</summary>
    public string? NotScreened { get; init; }
}
