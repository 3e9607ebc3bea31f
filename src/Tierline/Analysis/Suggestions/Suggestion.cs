using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Analysis.Suggestions;

/// <summary>How a suggested candidate adds to the grid.</summary>
public enum SuggestionKind
{
    /// <summary>A higher rating for a line that is there.</summary>
    Uprate,

    /// <summary>A copy of a line, beside it.</summary>
    SecondCircuit,

    /// <summary>A line between two buses that have none.</summary>
    NewCorridor,
}

/// <summary>A candidate worth offering to the planner, who may or may not build it.</summary>
/// <param name="Kind">How it adds to the grid.</param>
/// <param name="Candidate">With one size and a rough cost.</param>
/// <param name="Line">The line that it expands. Unless this is an uprate, it is a new one with no capacity yet.</param>
/// <param name="PricePerMwh">
/// The mean congestion price of the line, or for a corridor the mean price difference.
/// </param>
public sealed record Suggestion(SuggestionKind Kind, Candidate Candidate, Line Line, double PricePerMwh)
{
    /// <summary>Whether the line is congested only once others have been relieved.</summary>
    public bool IsNextBottleneck { get; init; }
}

/// <summary>The candidates suggested for a study.</summary>
/// <param name="Items">
/// The most congested first, and corridors last. Fewer than asked for if congestion runs out.
/// </param>
/// <param name="Warnings">What limits them, in sentences.</param>
public sealed record SuggestedCandidates(ImmutableArray<Suggestion> Items, ImmutableArray<string> Warnings)
{
    /// <summary>The study for which they were suggested, with their lines and candidates after its own.</summary>
    /// <exception cref="ArgumentNullException"><paramref name="study"/> is null.</exception>
    public Study AddTo(Study study)
    {
        ArgumentNullException.ThrowIfNull(study);
        return study with
        {
            Lines =
            [
                .. study.Lines,
                .. Items.Select(item => item.Line).ExceptBy(study.Lines.Select(line => line.Name), line => line.Name),
            ],
            Candidates = [.. study.Candidates, .. Items.Select(item => item.Candidate)],
        };
    }
}

/// <summary>How many candidates to suggest, and at what costs.</summary>
public sealed record SuggestOptions
{
    internal const int MostCount = 1000;

    /// <summary>From 1 to 1000.</summary>
    public int Count { get; init; } = 20;

    /// <summary>Whether to leave out new lines. A plan among uprates alone is proven much sooner.</summary>
    public bool UpratesOnly { get; init; }

    /// <summary>
    /// The most second circuits and corridors among them, since each can double the time of a secure plan's proof. By
    /// default a secure study gets 8, and any other as many as help.
    /// </summary>
    public int? MostNewLines { get; init; }

    /// <summary>One row for each voltage.</summary>
    public ImmutableArray<VoltageCosts> Costs { get; init; } = VoltageCosts.Miso;
}
