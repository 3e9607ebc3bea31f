namespace Tierline.Studies.Columns;

/// <summary>The numbers that a column or key accepts.</summary>
/// <param name="Least">The smallest.</param>
/// <param name="Most">The largest.</param>
/// <param name="Hint">Said after a number that is outside them.</param>
internal sealed record Bounds(double Least, double Most, string Hint = "")
{
    private const string PerUnit = "Voltages are per unit.";

    public static Bounds Power { get; } = new(0, Limits.Power);

    public static Bounds SignedPower { get; } = new(-Limits.Power, Limits.Power);

    public static Bounds Price { get; } = new(-Limits.Price, Limits.Price);

    public static Bounds Cost { get; } = new(0, Limits.Cost);

    public static Bounds Signed { get; } = new(-Limits.Other, Limits.Other);

    public static Bounds NotNegative { get; } = new(0, Limits.Other);

    public static Bounds Positive { get; } = AboveZero(Limits.Other);

    public static Bounds Share { get; } = new(0, 1, "Ninety per cent is 0.9 or 90%.");

    public static Bounds PositiveShare { get; } = AboveZero(1) with { Hint = Share.Hint };

    public static Bounds CalendarYear { get; } = new(1000, 9999, "It is a calendar year, such as 2030.");

    public static Bounds Angle { get; } = new(-360, 360);

    public static Bounds Voltage { get; } = new(0.1, 3, PerUnit);

    public static Bounds LeastVoltage { get; } = new(0, 3, PerUnit);

    public static Bounds EmergencyFactor { get; } = AboveZero(100) with { Hint = "A fifth above the rating is 1.2." };

    /// <summary>Whether <see cref="Least"/> only keeps a number clear of 0.</summary>
    public bool IsAboveZero { get; private init; }

    public static Bounds AboveZero(double most) => new(1 / Limits.Other, most) { IsAboveZero = true };

    /// <summary>Why a number is refused, or null if it is not.</summary>
    public string? FaultOf(double number)
    {
        if (number >= Least && number <= Most)
            return null;
        string expected =
            IsAboveZero && number <= 0 ? "a number above 0"
            : number > Most ? $"at most {Wording.Number(Most)}"
            : number < Least ? $"at least {Wording.Number(Least)}"
            : "a number";
        return $"expected {expected}, found {Wording.Number(number)}. {Hint}".TrimEnd();
    }
}
