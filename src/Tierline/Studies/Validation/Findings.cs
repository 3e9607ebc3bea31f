using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>
/// A row of one of a study's tables, counted from 0, or with <see cref="Settings"/> the study's own keys.
/// </summary>
internal readonly record struct Place(string Table, int? Row = null)
{
    public static Place Settings => new("study");
}

/// <summary>An error or a warning about one field.</summary>
internal sealed record Finding(Place Place, string? Field, string Message, bool IsError)
{
    /// <summary>For a study that came from no file.</summary>
    public InputProblem ToProblem() => new(Place.Table, Place.Row + 1, Field, Message);
}

/// <summary>Collects what the rules find, and holds the checks that several of them need.</summary>
internal sealed class Findings
{
    private readonly List<Finding> all = [];

    public IReadOnlyList<Finding> All => all;

    public bool HasErrors => all.Exists(finding => finding.IsError);

    public void Error(Place place, string? field, string message) =>
        all.Add(new Finding(place, field, message, IsError: true));

    public void Warning(Place place, string? field, string message) =>
        all.Add(new Finding(place, field, message, IsError: false));

    /// <summary>For input that came from no file.</summary>
    public void ThrowIfErrors()
    {
        if (HasErrors)
            throw new InvalidInputException([
                .. all.Where(finding => finding.IsError).Select(finding => finding.ToProblem()),
            ]);
    }

    public bool IsBetween(Place place, string field, double? value, double least, double most, string hint = "")
    {
        if (value is not { } number || (number >= least && number <= most))
            return true;
        string expected =
            number > most ? $"at most {Number(most)}"
            : number < least ? $"at least {Number(least)}"
            : "a number";
        Error(place, field, $"expected {expected}, found {Number(number)}.{hint}");
        return false;
    }

    public bool IsPositive(Place place, string field, double? value, double most)
    {
        if (value is not <= 0)
            return IsBetween(place, field, value, 1 / Limits.Other, most);
        Error(place, field, $"expected a number above 0, found {Number(value.Value)}.");
        return false;
    }

    public bool IsKnown(Place place, string field, string? name, IReadOnlySet<string> known, string what)
    {
        if (name is null || known.Contains(name))
            return true;
        // Looking for near misses is slow, and pointless once a whole table is wrong.
        Error(place, field, $"{Quote(name)} is not {what}.{(all.Count < 200 ? Suggestion(name, known) : "")}");
        return false;
    }

    /// <summary>Names must be present, and unique within their scope.</summary>
    public void NamesAreUnique(string table, string field, IEnumerable<(string Scope, string Name)> names)
    {
        HashSet<(string, string)> seen = [];
        foreach ((int row, (string scope, string name)) in names.Index())
        {
            if (string.IsNullOrWhiteSpace(name))
                Error(new Place(table, row), field, "expected a name, found nothing.");
            else if (!seen.Add((scope, name)))
                Error(
                    new Place(table, row),
                    field,
                    $"{Quote(name)} is listed twice{(scope.Length > 0 ? $" in {Quote(scope)}" : "")}; expected each once."
                );
        }
    }

    public void NamesAreUnique(string table, string field, IEnumerable<string> names) =>
        NamesAreUnique(table, field, names.Select(name => ("", name)));
}
