using System.Text.RegularExpressions;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Import.Series;

/// <summary>A column of a table of series, and what its name and figures show it to be.</summary>
internal sealed partial class RawColumn
{
    /// <summary>From this many rows on, no measurement rises or falls by exactly 1 in every row.</summary>
    private const int RowsThatShowACounter = 24;

    /// <summary>Steps that agree to this share are the same step, printed to fewer digits.</summary>
    private const double SameStep = 1e-3;

    /// <summary>Unix time and dates such as 2021030100 lie above this, and no power in MW or kW does.</summary>
    private const double LeastStamp = 3e8;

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
            + "h min minutes s seconds 0 1"
    );
    private static readonly HashSet<string> QuantityWords = Words("load demand wind solar pv hydro price mw kw gw cf");

    /// <summary>Words for a counter that could also name a series, so the figures must bear them out.</summary>
    private static readonly HashSet<string> CounterWords = Words(
        "id idx ix row no nr num number n i j k t # step slot count counter seq sequence sample record obs serial"
    );

    /// <summary>The parts of a date when cut short, and in German, French and Spanish.</summary>
    private static readonly Dictionary<string, string> InEnglish = new Dictionary<string, string>
    {
        ["year"] = "yr yyyy jahr année annee año",
        ["month"] = "mo mon mth monat mois mes",
        ["day"] = "dy tag jour día dia",
        ["hour"] = "hr stunde heure hora",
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
        string spaced = WordBreak().Replace(name, " ");
        string[] written = Field.Normalise(spaced).Split('_', StringSplitOptions.RemoveEmptyEntries);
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

    /// <summary>Whether its name or its figures show that it tells the time.</summary>
    public bool IsTime => IsNamedAsTime || HoldsNumericStamps;

    /// <summary>Whether it numbers the rows, straight through or anew in each day, whatever it is called.</summary>
    public bool IsCounter
    {
        get
        {
            if (Numbers is not { } numbers || IsNamedAsQuantity)
                return false;
            bool isNamedAsCounter = words.All(CounterWords.Contains);
            if (!numbers.All(double.IsInteger))
                return isNamedAsCounter && numbers.Length > 2 && MovesEvenly(numbers);
            if (isNamedAsCounter && Steps(numbers).All(step => step > 0))
                return true;
            if (
                numbers.Length >= RowsThatShowACounter
                && MovesEvenly(numbers)
                && Math.Abs(numbers[1] - numbers[0]) == 1
            )
                return true;
            if (numbers[0] is not (0 or 1))
                return false;
            int run = numbers.TakeWhile((number, row) => number == numbers[0] + row).Count();
            if (run == numbers.Length)
                return run > 2;
            return run >= RowsThatShowACounter
                && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First || pair.Second == numbers[0]);
        }
    }

    private bool IsNamedAsQuantity => words.Any(QuantityWords.Contains);

    /// <summary>Huge whole numbers that move one way, mostly by the same step.</summary>
    private bool HoldsNumericStamps
    {
        get
        {
            if (Numbers is not { Length: > 2 } numbers || IsNamedAsQuantity)
                return false;
            if (!numbers.All(number => number > LeastStamp && double.IsInteger(number)))
                return false;
            double[] steps = [.. Steps(numbers)];
            bool movesOneWay = steps.All(step => step >= 0) || steps.All(step => step <= 0);
            int usualSteps = steps
                .Where(step => step != 0)
                .CountBy(step => step)
                .Select(step => step.Value)
                .DefaultIfEmpty()
                .Max();
            return movesOneWay && 2 * usualSteps >= steps.Length;
        }
    }

    public bool IsNamed(params ReadOnlySpan<string> names) => names.Contains(string.Join('_', words));

    public bool Mentions(params string[] wanted) => words.Any(wanted.Contains);

    private static HashSet<string> Words(string text) => [.. text.Split(' ')];

    private static IEnumerable<double> Steps(double[] numbers) =>
        numbers.Zip(numbers.Skip(1), (before, after) => after - before);

    private static bool MovesEvenly(double[] numbers)
    {
        double mean = (numbers[^1] - numbers[0]) / (numbers.Length - 1);
        return mean != 0 && Steps(numbers).All(step => Math.Abs(step - mean) <= SameStep * Math.Abs(mean));
    }

    /// <summary>A colon or a point, or where a word starts within a name such as HourEnding.</summary>
    [GeneratedRegex(@"[:.]|(?<=\p{Ll})(?=\p{Lu}\p{Ll})")]
    private static partial Regex WordBreak();
}
