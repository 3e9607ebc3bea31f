using Tierline.Formats.Tables;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// Matches the profiles that rows name to the headers of the periods, which may be in any letter case.
/// </summary>
internal sealed class ProfileNames(IReadOnlyList<string> headers)
{
    private readonly HashSet<string> used = [];

    /// <summary>The profile's name as its header spells it.</summary>
    public string Spelling(string name) =>
        used.Contains(name) || headers.Contains(name)
            ? name
            : headers.FirstOrDefault(header => Field.Normalise(header) == Field.Normalise(name)) ?? name;

    /// <summary>The same, noting that a row uses it.</summary>
    public string Use(string name)
    {
        string header = Spelling(name);
        used.Add(header);
        return header;
    }

    public bool IsUsed(string header) => used.Contains(header);
}
