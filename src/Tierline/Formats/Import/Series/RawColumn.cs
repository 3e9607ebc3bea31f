using Tierline.Formats.Tables;

namespace Tierline.Formats.Import.Series;

/// <summary>A column of a table of series, and what its name and figures show it to be.</summary>
internal sealed class RawColumn
{
    /// <summary>From this many rows on, no measurement rises by exactly 1 in every row.</summary>
    private const int RowsThatShowACounter = 24;

    /// <summary>
    /// Words that name a time or a position, in a header that has no word but these and the qualifiers.
    /// </summary>
    private static readonly HashSet<string> TimeWords = Words(
        "year month day hour hours minute period date time datetime timestamp timestep snapshot snapshots index "
            + "weekday weekend holiday week season quarter interval dayofweek dayofyear "
            + "doy dow dst cycle unnamed unix epoch"
    );
    private static readonly HashSet<string> Qualifiers = Words(
        "of the in utc gmt local start end beginning ending settlement delivery trading number no id step stamp flag "
            + "h min minutes s seconds 0"
    );
    private static readonly HashSet<string> QuantityWords = Words("load demand wind solar pv hydro price mw kw gw cf");

    /// <summary>Words for a counter that could also name a series, so the figures must bear them out.</summary>
    private static readonly HashSet<string> CounterWords = Words("id idx row no nr number n i t # step slot counter");

    /// <summary>The parts of a date in German, French and Spanish.</summary>
    private static readonly Dictionary<string, string> InEnglish = new Dictionary<string, string>
    {
        ["year"] = "jahr année annee año",
        ["month"] = "monat mois mes",
        ["day"] = "tag jour día dia",
        ["hour"] = "stunde heure hora",
        ["date"] = "datum fecha",
        ["time"] = "zeit uhrzeit",
    }
        .SelectMany(part => Words(part.Value), (part, word) => KeyValuePair.Create(word, part.Key))
        .ToDictionary();

    private readonly string[] words;

    public RawColumn(string name, Cell[] cells, NumberStyle style)
    {
        Name = name;
        Cells = cells;
        string[] written = Field.Normalise(name.Replace(':', ' ')).Split('_', StringSplitOptions.RemoveEmptyEntries);
        words = Array.ConvertAll(written, word => InEnglish.GetValueOrDefault(word, word));
        Parsed = Array.ConvertAll(cells, cell => style.Parse(cell, allowPercent: true));
        Numbers = Array.TrueForAll(Parsed, number => number.Fault is null)
            ? Array.ConvertAll(Parsed, number => number.Value)
            : null;
    }

    /// <summary>Empty for the index that pandas writes first, without a header.</summary>
    public string Name { get; }

    public Cell[] Cells { get; }

    public Parsed<double>[] Parsed { get; }

    /// <summary>Null unless every cell is a number.</summary>
    public double[]? Numbers { get; }

    /// <summary>A column in which nothing is a number is a label. One bad cell in a series is an error.</summary>
    public bool IsLabel => Array.TrueForAll(Parsed, number => number.Fault is not null);

    public bool IsNamedAsTime =>
        words.Length == 0
        || IsNamed("duration_h")
        || (words.Any(TimeWords.Contains) && words.All(word => TimeWords.Contains(word) || Qualifiers.Contains(word)));

    /// <summary>Whether it numbers the rows, straight through or anew in each day, whatever it is called.</summary>
    public bool IsCounter
    {
        get
        {
            if (Numbers is not { } numbers || !numbers.All(double.IsInteger) || words.Any(QuantityWords.Contains))
                return false;
            if (words.All(CounterWords.Contains) && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First))
                return true;
            int run = numbers.TakeWhile((number, row) => number == numbers[0] + row).Count();
            bool startsAsACount = numbers[0] is 0 or 1;
            if (run == numbers.Length)
                return run >= RowsThatShowACounter || (startsAsACount && run > 2);
            return startsAsACount
                && run >= RowsThatShowACounter
                && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First || pair.Second == numbers[0]);
        }
    }

    public bool IsNamed(params ReadOnlySpan<string> names) => names.Contains(string.Join('_', words));

    public bool Mentions(params string[] wanted) => words.Any(wanted.Contains);

    private static HashSet<string> Words(string text) => [.. text.Split(' ')];
}
