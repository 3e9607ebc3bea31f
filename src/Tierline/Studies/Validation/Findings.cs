using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>
/// A row of one of a study's tables, counted from 0, or with <see cref="Settings"/> the study's own keys.
/// </summary>
internal readonly record struct Place(string Table, int? Row = null)
{
    public static Place Settings => new("study");

    /// <summary>For a scenario's own periods, the scenario's row.</summary>
    public int? Scenario { get; init; }
}

/// <summary>An error or a warning about one field.</summary>
internal sealed record Finding(Place Place, string? Field, string Message, bool IsError)
{
    /// <summary>Whether a base year would put it right.</summary>
    public bool NeedsBaseYear { get; init; }

    /// <summary>For a study that came from no file.</summary>
    public InputProblem ToProblem() =>
        new(
            Place.Scenario is { } row ? $"{Place.Table} of scenario {row + 1}" : Place.Table,
            Place.Row + 1,
            Field,
            Message
        );
}

/// <summary>Collects what the rules find, and holds the checks that several of them need.</summary>
internal sealed class Findings
{
    /// <summary>Looking for near misses is slow, and pointless once a whole table is wrong.</summary>
    private const int MostWithAdvice = 200;

    private readonly List<Finding> all = [];
    private readonly HashSet<(Place Place, string? Field)> refused = [];

    public IReadOnlyList<Finding> All => all;

    public bool HasErrors => refused.Count > 0;

    public void Add(Finding finding)
    {
        all.Add(finding);
        if (finding.IsError)
            refused.Add((finding.Place, finding.Field));
    }

    public void Error(Place place, string? field, string message) =>
        Add(new Finding(place, field, message, IsError: true));

    public void Warning(Place place, string? field, string message) =>
        Add(new Finding(place, field, message, IsError: false));

    /// <summary>Whether no error has been found in these fields, so that they can be compared.</summary>
    public bool AreSound(Place place, params IEnumerable<string> fields) =>
        !fields.Any(field => refused.Contains((place, field)));

    /// <summary>For input that came from no file.</summary>
    public void ThrowIfErrors()
    {
        if (HasErrors)
            throw new InvalidInputException(
                RepeatedProblems.Fold(all.Where(finding => finding.IsError).Select(finding => finding.ToProblem()))
            );
    }

    public bool IsWithin(Place place, string field, double? value, Bounds bounds)
    {
        if (value is not { } number || bounds.FaultOf(number) is not { } fault)
            return true;
        Error(place, field, fault);
        return false;
    }

    public bool IsBetween(Place place, string field, double? value, double least, double most, string hint = "") =>
        IsWithin(place, field, value, new Bounds(least, most, hint.TrimStart()));

    public bool IsPositive(Place place, string field, double? value, double most) =>
        IsWithin(place, field, value, Bounds.AboveZero(most));

    /// <summary>Without <paramref name="advice"/>, an unknown name gets the nearest known one.</summary>
    public bool IsKnown(
        Place place,
        string field,
        string? name,
        IReadOnlySet<string> known,
        string what,
        string advice = ""
    )
    {
        if (name is null || known.Contains(name))
            return true;
        if (advice.Length == 0 && all.Count < MostWithAdvice)
            advice = Suggestion(name, known);
        Error(place, field, $"{Quote(name)} is not {what}.{advice}");
        return false;
    }

    /// <summary>Names must be present, and unique within their scope.</summary>
    public void NamesAreUnique(
        string table,
        string field,
        IEnumerable<(string Scope, string Name)> names,
        string advice = ""
    )
    {
        HashSet<(string, string)> seen = [];
        foreach ((int row, (string scope, string name)) in names.Index())
        {
            var at = new Place(table, row);
            if (string.IsNullOrWhiteSpace(name))
            {
                Error(at, field, "expected a name, found nothing.");
            }
            else if (!seen.Add((scope, name)))
            {
                string within = scope.Length > 0 ? $" in {Quote(scope)}" : "";
                Error(at, field, $"{Quote(name)} is listed twice{within}; expected each once.{advice}");
            }
        }
    }

    public void NamesAreUnique(string table, string field, IEnumerable<string> names, string advice = "") =>
        NamesAreUnique(table, field, names.Select(name => ("", name)), advice);
}
