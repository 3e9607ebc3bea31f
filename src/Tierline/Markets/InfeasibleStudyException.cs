namespace Tierline.Markets;

/// <summary>
/// A market cannot clear, under the given plan or under any. The message names the year, the period and what cannot be
/// met.
/// </summary>
public sealed class InfeasibleStudyException : Exception
{
    internal InfeasibleStudyException(string message)
        : base(message) { }
}
