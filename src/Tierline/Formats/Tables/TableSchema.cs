namespace Tierline.Formats.Tables;

/// <summary>A column or a key: the one description from which it is read, written and documented.</summary>
/// <param name="Name">As it is written.</param>
/// <param name="Default">What its absence means, or null if it must be present.</param>
/// <param name="Meaning">One or two sentences of Markdown.</param>
internal sealed record Field(string Name, string? Default, string Meaning)
{
    public bool IsRequired => Default is null;

    /// <summary>The study format in which it came.</summary>
    public int Since { get; init; } = 1;

    /// <summary>Another header that may stand for it.</summary>
    public string? Alias { get; init; }

    /// <summary>
    /// A header, key or keyword without the differences that people make freely: case, spacing, brackets and full-width
    /// letters.
    /// </summary>
    public static string Normalise(string text)
    {
        // The search for a table's header asks this of thousands of cells, most of which need no change.
        const int longestOnStack = 256;
        Span<char> key = text.Length <= longestOnStack ? stackalloc char[text.Length] : new char[text.Length];
        int length = 0;
        foreach (char raw in text)
        {
            char c = raw is >= '\uFF01' and <= '\uFF5E' ? (char)(raw - 0xFEE0) : raw;
            if (!char.IsWhiteSpace(c) && c is not ('_' or '-' or '(' or ')' or '[' or ']'))
                key[length++] = char.ToLowerInvariant(c);
            else if (length > 0 && key[length - 1] != '_')
                key[length++] = '_';
        }
        ReadOnlySpan<char> trimmed = key[..length].TrimEnd("_.");
        return trimmed.SequenceEqual(text) ? text : trimmed.ToString();
    }
}

/// <summary>A table's name, purpose and columns.</summary>
internal sealed record TableSchema(string Name, string Purpose, params Field[] Fields)
{
    /// <summary>Whether other columns are data too, rather than mistakes.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The columns that only a later format of the table has.</summary>
    public string[] NewerColumns { get; init; } = [];

    public bool Has(string header) => Find(header) is not null;

    public bool IsNewer(string header) => NewerColumns.Contains(Field.Normalise(header));

    public Field? Find(string header)
    {
        string key = Field.Normalise(header);
        foreach (Field field in Fields)
        {
            if (field.Name == key || field.Alias == key)
                return field;
        }
        return null;
    }
}
