using System.Collections.Immutable;
using System.Text.Json;

namespace Tierline.Studies.Columns;

/// <summary>
/// A column of a study's table: the one description by which it is read, checked, written and documented.
/// </summary>
/// <param name="Name">As it is written.</param>
/// <param name="Default">What its absence means, or null if it must be in the header.</param>
/// <param name="Meaning">One or two sentences of Markdown.</param>
internal abstract record Column(string Name, string? Default, string Meaning)
{
    /// <summary>The format in which it came.</summary>
    public int Since { get; init; } = 1;

    /// <summary>Another header that may stand for it.</summary>
    public string? Alias { get; init; }

    /// <summary>Whether it is written even where it holds its default, so that it is there to be edited.</summary>
    public bool IsAlwaysWritten { get; init; }
}

/// <summary>A column whose cells are a property of the record <typeparamref name="T"/>.</summary>
internal abstract record Column<T>(string Name, string? Default, string Meaning) : Column(Name, Default, Meaning)
{
    /// <summary>For a required column, the rows in which its cell may be empty all the same.</summary>
    public Func<T, bool>? MayBeEmpty { get; init; }

    public abstract bool IsSameIn(T first, T second);
}

/// <summary>What a text stands for, which decides how leniently it is read.</summary>
internal enum TextRole
{
    /// <summary>A name, which is refused if a spreadsheet has made it into a date.</summary>
    Name,

    /// <summary>Any text, dates included.</summary>
    Label,

    /// <summary>The header of a profile, in any letter case.</summary>
    Profile,

    /// <summary>A group, where the default ones may be in any letter case.</summary>
    Group,
}

internal sealed record TextColumn<T>(
    string Name,
    string? Default,
    string Meaning,
    Func<T, string?> Get,
    Func<T, string, T> Set
) : Column<T>(Name, Default, Meaning)
{
    public TextRole Role { get; init; }

    public override bool IsSameIn(T first, T second) => Get(first) == Get(second);
}

internal sealed record NumberColumn<T>(
    string Name,
    string? Default,
    string Meaning,
    Func<T, double?> Get,
    Func<T, double, T> Set,
    Bounds Bounds
) : Column<T>(Name, Default, Meaning)
{
    /// <summary>Whether 90% may stand for 0.9.</summary>
    public bool IsShare { get; init; }

    public override bool IsSameIn(T first, T second) => Get(first) == Get(second);
}

internal record WholeColumn<T>(string Name, string? Default, string Meaning, Func<T, int?> Get, Func<T, int, T> Set)
    : Column<T>(Name, Default, Meaning)
{
    public Bounds? Bounds { get; init; }

    public override bool IsSameIn(T first, T second) => Get(first) == Get(second);
}

/// <summary>A year counted from 1, or with a base year a calendar year.</summary>
internal sealed record YearColumn<T>(
    string Name,
    string? Default,
    string Meaning,
    Func<T, int?> Get,
    Func<T, int, T> Set
) : WholeColumn<T>(Name, Default, Meaning, Get, Set);

/// <summary>The two columns that say when a row is there.</summary>
internal static class LifetimeColumns
{
    public static Column<T> FirstYear<T>(Func<T, int?> get, Func<T, int, T> set, int since = 1) =>
        new YearColumn<T>("first_year", "from the start", "The first year in which it is there.", get, set)
        {
            Since = since,
        };

    public static Column<T> LastYear<T>(Func<T, int?> get, Func<T, int, T> set, int since = 1) =>
        new YearColumn<T>(
            "last_year",
            "to the end",
            "The last year in which it is there, with whatever was added to it.",
            get,
            set
        )
        {
            Since = since,
        };
}

/// <summary>A list or a range of numbers.</summary>
internal sealed record SeriesColumn<T>(
    string Name,
    string? Default,
    string Meaning,
    Func<T, ImmutableArray<double>> Get,
    Func<T, ImmutableArray<double>, T> Set,
    int MostValues
) : Column<T>(Name, Default, Meaning)
{
    public override bool IsSameIn(T first, T second) => Get(first).SequenceEqual(Get(second));
}

internal sealed record YesNoColumn<T>(
    string Name,
    string? Default,
    string Meaning,
    Func<T, bool> Get,
    Func<T, bool, T> Set
) : Column<T>(Name, Default, Meaning)
{
    public override bool IsSameIn(T first, T second) => Get(first) == Get(second);
}

/// <summary>One of a few words.</summary>
internal abstract record KeywordColumn<T>(string Name, string? Default, string Meaning)
    : Column<T>(Name, Default, Meaning)
{
    public abstract string[] Words { get; }

    /// <summary>What to say about words that people try here, but that belong elsewhere.</summary>
    public Dictionary<string, string> Advice { get; init; } = [];

    public abstract string WordIn(T row);

    public abstract T WithWord(T row, string word);

    public override bool IsSameIn(T first, T second) => WordIn(first) == WordIn(second);
}

/// <summary>The name of one of an enumeration's members.</summary>
internal sealed record EnumColumn<T, TEnum>(
    string Name,
    string? Default,
    string Meaning,
    Func<T, TEnum> Get,
    Func<T, TEnum, T> Set
) : KeywordColumn<T>(Name, Default, Meaning)
    where TEnum : struct, Enum
{
    private readonly TEnum[] values = Enum.GetValues<TEnum>();

    public override string[] Words { get; } =
        Array.ConvertAll(Enum.GetNames<TEnum>(), JsonNamingPolicy.SnakeCaseLower.ConvertName);

    public override string WordIn(T row) => Words[Array.IndexOf(values, Get(row))];

    public override T WithWord(T row, string word) => Set(row, values[Array.IndexOf(Words, word)]);
}
