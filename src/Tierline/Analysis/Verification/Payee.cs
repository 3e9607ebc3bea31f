namespace Tierline.Analysis.Verification;

/// <summary>A row of <c>gains.csv</c>.</summary>
internal readonly record struct Payee(string Party, string Bus = "", string Group = "")
{
    public const string Consumers = "consumers";
    public const string Generators = "generators";
    public const string Storage = "storage";
    public const string Feeders = "feeders";

    public static Payee Company => new("company");

    public override string ToString() => string.Join(' ', new[] { Party, Bus, Group }.Where(part => part.Length > 0));
}
