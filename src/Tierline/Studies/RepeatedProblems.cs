using System.Text.RegularExpressions;

namespace Tierline.Studies;

/// <summary>Turns the same mistake in many places into one message.</summary>
internal static partial class RepeatedProblems
{
    /// <summary>Up to this many, separate messages are as quick to read, and each shows its own value.</summary>
    private const int MostKeptApart = 3;

    private const int MostHeadersNamed = 20;

    /// <summary>Keeps the order. A folded problem stands where the first of its kind stood.</summary>
    public static List<InputProblem> Fold(IEnumerable<InputProblem> problems)
    {
        List<InputProblem> all = [.. problems.Distinct()];
        ILookup<Mistake, InputProblem> byMistake = all.ToLookup(MistakeOf);
        List<InputProblem> folded = [];
        foreach (InputProblem problem in all)
        {
            IEnumerable<InputProblem> same = byMistake[MistakeOf(problem)];
            if (problem.Line is null || same.Count() <= MostKeptApart)
                folded.Add(problem);
            else if (problem == same.First())
                folded.Add(Summarise([.. same]));
        }
        return folded;
    }

    private static InputProblem Summarise(List<InputProblem> same)
    {
        InputProblem first = same[0];
        if (same.TrueForAll(other => other.Line == first.Line))
        {
            // Problems in one line are about its headers, and whoever mends them needs to see each.
            string headers = Wording.List(
                same.Select(other =>
                    Quoted().Match(other.Message) is { Success: true } name ? name.Value : other.Column ?? ""
                ),
                MostHeadersNamed
            );
            return first with { Message = $"{first.Message} The same goes for {same.Count} columns: {headers}." };
        }
        string places =
            $"{Wording.Count(same.Count, "row")}: lines {Wording.List(same.Select(other => $"{other.Line}"))}";
        return first with { Message = $"{first.Message} The same goes for {places}." };
    }

    private static Mistake MistakeOf(InputProblem problem)
    {
        bool isPosition = problem.Column?.All(char.IsAsciiDigit) == true;
        return new Mistake(
            problem.Source,
            isPosition ? null : problem.Column,
            Particulars().Replace(problem.Message, "")
        );
    }

    /// <summary>Suggestions, quoted names and numbers.</summary>
    [GeneratedRegex(@" Did you mean '[^']*'\?|(?<!\w)'[^']*'|-?\d[\d,.]*(e-?\d+)?")]
    private static partial Regex Particulars();

    [GeneratedRegex(@"(?<!\w)'[^']*'")]
    private static partial Regex Quoted();

    private readonly record struct Mistake(string Source, string? Column, string Wording);
}
