using System.Globalization;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>Counts the checks made, and keeps the first that failed. NaN fails every comparison.</summary>
internal sealed class Audit(CancellationToken cancellation)
{
    /// <summary>MW, MVAr or per-unit voltage: what results promise.</summary>
    public const double Physical = 1e-6;

    /// <summary>The most that writing nine decimals changes a figure.</summary>
    public const double Rounding = 5e-10;

    private const int MostKept = 50;

    private readonly long[] made = new long[Enum.GetValues<Claim>().Length];
    private readonly long[] failed = new long[Enum.GetValues<Claim>().Length];
    private readonly List<string> mismatches = [];
    private readonly List<string> notProven = [];

    public CancellationToken Cancellation => cancellation;

    /// <summary>Stands before each mismatch.</summary>
    public string Context { get; set; } = "";

    public VerificationResult Result() =>
        new([.. Enum.GetValues<Claim>().Select(CountOf)], [.. mismatches], [.. notProven.Distinct()]);

    /// <summary>Records something that was not checked, in words that follow "This does not prove".</summary>
    public void LeaveUnproven(string what) => notProven.Add(what);

    public void Pass(Claim claim) => made[(int)claim]++;

    public void Fail(Claim claim, string fault)
    {
        made[(int)claim]++;
        failed[(int)claim]++;
        if (mismatches.Count < MostKept)
            mismatches.Add(Context + fault);
    }

    public void Require(Claim claim, bool holds, Func<string> fault)
    {
        if (holds)
            Pass(claim);
        else
            Fail(claim, fault());
    }

    public void Equal(Claim claim, string what, string subject, double found, double expected, double tolerance) =>
        Within(claim, what, subject, found, expected, expected, tolerance);

    /// <summary>They must agree to within their rounding, or both be empty.</summary>
    public void Same(Claim claim, string what, string subject, Figure? found, Figure? expected)
    {
        if (found is { } stated && expected is { } right)
        {
            Equal(claim, what, subject, stated.Value, right.Value, stated.Noise + right.Noise);
            return;
        }
        static string Show(Figure? figure) => figure is { } known ? Exactly(known.Value) : "empty";
        Require(claim, found is null && expected is null, () =>
            $"{Named(what, subject)} is {Show(found)}; expected {Show(expected)}."
        );
    }

    /// <summary>A shadow price is the size of a congestion price.</summary>
    public void ShadowPrice(string what, string subject, double found, double congestionPrice) =>
        Equal(Claim.WholesalePrices, what, subject, found, Math.Abs(congestionPrice), 2 * Rounding);

    public void Within(Claim claim, string what, string subject, double found, PriceRange range, double tolerance) =>
        Within(claim, what, subject, found, range.Least, range.Most, tolerance);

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
        {
            Pass(claim);
            return;
        }
        string bound = found < least ? $"at least {Exactly(least)}" : $"at most {Exactly(most)}";
        Fail(
            claim,
            $"{Named(what, subject)} is {Exactly(found)}; expected {(least == most ? Exactly(least) : bound)}."
        );
    }

    private static string Named(string what, string subject) => subject.Length > 0 ? $"{what} {Quote(subject)}" : what;

    private static string Exactly(double value) => (value + 0.0).ToString("G13", CultureInfo.InvariantCulture);

    private CheckCount CountOf(Claim claim) => new(claim, made[(int)claim], failed[(int)claim]);
}
