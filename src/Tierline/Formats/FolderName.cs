namespace Tierline.Formats;

/// <summary>Turns a user's name for something into part of a folder's name.</summary>
internal static class FolderName
{
    private const int Longest = 40;

    /// <summary>In lower case, with hyphens for all that a file system or a shell might stumble on.</summary>
    public static string Of(string name) =>
        string.Concat(name.Take(Longest).Select(c => char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : '-'));
}
