using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>The kinds of statement that <c>verify</c> checks.</summary>
internal enum Claim
{
    InputsAndTables,
    Plan,
    Balances,
    KirchhoffsVoltageLaw,
    Limits,
    WholesalePrices,
    AcEquations,
    LocalPrices,
    Accounts,
}

/// <summary>Counts the checks made, and keeps the first that failed. NaN fails every comparison.</summary>
internal sealed class Audit
{
    /// <summary>MW, MVAr or per-unit voltage: what results promise.</summary>
    public const double Physical = 1e-6;

    /// <summary>The most that writing nine decimals changes a figure.</summary>
    public const double Rounding = 5e-10;

    private const int MostKept = 50;

    public long[] Made { get; } = new long[Enum.GetValues<Claim>().Length];

    public long[] Failed { get; } = new long[Enum.GetValues<Claim>().Length];

    public List<string> Mismatches { get; } = [];

    /// <summary>
    /// Local markets that the results themselves flag as not physical, and whose AC equations are therefore not
    /// checked.
    /// </summary>
    public int FlaggedInexact { get; set; }

    public bool Passed => Failed.Sum() == 0;

    /// <summary>Stands before each mismatch.</summary>
    public string Context { get; set; } = "";

    public void Require(Claim claim, bool holds, Func<string> fault)
    {
        Made[(int)claim]++;
        if (holds)
            return;
        Failed[(int)claim]++;
        if (Mismatches.Count < MostKept)
            Mismatches.Add(Context + fault());
    }

    public void Equal(Claim claim, string what, string subject, double found, double expected, double tolerance) =>
        Within(claim, what, subject, found, expected, expected, tolerance);

    public void Within(
        Claim claim,
        string what,
        string subject,
        double found,
        double least,
        double most,
        double tolerance
    )
    {
        if (found >= least - tolerance && found <= most + tolerance)
            Made[(int)claim]++;
        else
            Fail(
                claim,
                $"{what}{(subject.Length > 0 ? " " + Quote(subject) : "")} is {Exactly(found)}; expected {(least == most ? "" : found < least ? "at least " : "at most ")}{Exactly(found < least ? least : most)}."
            );
    }

    public void Fail(Claim claim, string fault) => Require(claim, holds: false, () => fault);

    private static string Exactly(double value) =>
        value.ToString("G13", System.Globalization.CultureInfo.InvariantCulture);
}
