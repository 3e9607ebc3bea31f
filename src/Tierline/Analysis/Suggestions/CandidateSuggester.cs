using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Suggestions;

/// <summary>Suggests candidates where the wholesale market is most congested. Thread-safe.</summary>
public static class CandidateSuggester
{
    /// <summary>One new line in this many is a new corridor, if there are enough of both kinds.</summary>
    private const int CorridorsOneIn = 5;

    private const int UsualNewLinesIfSecure = 8;

    /// <summary>
    /// Finds uprates and second circuits for the most congested lines and for those that bind next, and new corridors
    /// between near buses with a large price difference. Their costs are rough.
    /// </summary>
    /// <param name="study">The study, which is validated first. Its own candidates are not suggested again.</param>
    /// <param name="options">By default, 20 candidates at MISO's costs.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidInputException">The study or the options are not valid.</exception>
    /// <exception cref="InfeasibleStudyException">No market clears, even with nothing that must run.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    /// <exception cref="InvalidOperationException">A solver failed.</exception>
    public static SuggestedCandidates Suggest(
        Study study,
        SuggestOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        options ??= new SuggestOptions();
        LoadedStudy.From(study);
        CostTable.Check(options.Costs).ThrowIfErrors();
        if (options.Count is < 1 or > SuggestOptions.MostCount)
            throw new InvalidInputException(
                "count",
                $"expected 1 to {SuggestOptions.MostCount}, found {options.Count}."
            );
        if (options.MostNewLines < 0)
            throw new InvalidInputException("new-lines", $"expected 0 or more, found {options.MostNewLines}.");

        using var sampler = new MarketSampler(study, cancellationToken);
        var routes = new Routes(study, options.Costs);
        var maker = new CandidateMaker(study);
        MarketSample asItIs = sampler.Clear(study.Lines);
        int newLines = MostNewLines(study, options);
        List<(Corridor Corridor, double Price)> corridors =
            newLines == 0 ? [] : new Corridors(study, routes, asItIs).Best(newLines);

        int reserved = Math.Min(corridors.Count, newLines / CorridorsOneIn);
        var bottlenecks = new Bottlenecks(study, routes, maker, sampler) { CircuitsLeft = newLines - reserved };
        List<Suggestion> items = bottlenecks.Find(asItIs, options.Count - reserved);
        int room = Math.Min(options.Count - items.Count, reserved + bottlenecks.CircuitsLeft);
        foreach ((Corridor corridor, double price) in corridors.Take(room))
            items.Add(maker.Corridor(corridor, price));
        return new SuggestedCandidates([.. items], [.. sampler.Warnings, .. Warnings(study, options, bottlenecks)]);
    }

    private static int MostNewLines(Study study, SuggestOptions options)
    {
        if (options.UpratesOnly || study.UnbuiltLines == UnbuiltLines.Tied)
            return 0;
        int usual = study.Security == SecurityRule.None ? options.Count : UsualNewLinesIfSecure;
        return Math.Min(options.Count, options.MostNewLines ?? usual);
    }

    private static IEnumerable<string> Warnings(Study study, SuggestOptions options, Bottlenecks bottlenecks)
    {
        if (study.Years == 1)
            yield return "The study has one year, in which nothing is built. Set years in study.yaml before you plan.";
        if (study.Currency is not ("" or "USD" or "$") && options.Costs.SequenceEqual(VoltageCosts.Miso))
            yield return $"The costs are in US dollars, but the study's currency is {Quote(study.Currency)}.";
        if (study.UnbuiltLines == UnbuiltLines.Tied)
            yield return "With unbuilt_lines: tied an unbuilt line moves flows, so only uprates are suggested.";
        if (bottlenecks.CircuitsForgone > 0 && options.MostNewLines is null && MostNewLines(study, options) > 0)
        {
            yield return $"To keep a secure plan provable, "
                + $"{Count(bottlenecks.CircuitsForgone, "bottleneck")} got uprates "
                + "where a second circuit may do more. --new-lines allows more, for a plan that may stay unproven.";
        }
        if (bottlenecks.GuessedCount > 0)
        {
            yield return $"The study lacks the voltage or length of {Count(bottlenecks.GuessedCount, "line")}, "
                + "so it was guessed from rating and reactance. Give base_kv and length_km for better costs.";
        }
        if (bottlenecks.Unpriced.Count > 0)
        {
            yield return "These DC links are congested, but have no length_km to find a cost from: "
                + $"{List(bottlenecks.Unpriced.Select(Quote))}.";
        }
    }
}
