namespace Tierline.Analysis.Verification;

/// <summary>The kinds of statement that <see cref="Verifier"/> checks.</summary>
public enum Claim
{
    /// <summary>The study is the one that was planned, and the tables have the rows that it calls for.</summary>
    InputsAndTables,

    /// <summary>The study allows the plan.</summary>
    Plan,

    /// <summary>Power balances at every bus and on every feeder.</summary>
    Balances,

    /// <summary>Each AC line carries what the angles at its ends drive.</summary>
    KirchhoffsVoltageLaw,

    /// <summary>Bids, lines, angles and voltages are within their limits.</summary>
    Limits,

    /// <summary>The wholesale prices support the dispatch, which with its feasibility proves it optimal.</summary>
    WholesalePrices,

    /// <summary>Each feeder's dispatch satisfies the AC power flow equations.</summary>
    AcEquations,

    /// <summary>Local prices agree with the bids cleared at them.</summary>
    LocalPrices,

    /// <summary>The money follows from the dispatch and the prices.</summary>
    Accounts,

    /// <summary>Stores are within their limits, and their levels follow around each cycle.</summary>
    Storage,

    /// <summary>The dispatch withstands every outage that the study enforces.</summary>
    Outages,

    /// <summary>Volumes and indicators follow from the dispatch.</summary>
    Indicators,
}

/// <summary>How one kind of check fared.</summary>
/// <param name="Claim">What was checked.</param>
/// <param name="Made">The number of checks.</param>
/// <param name="Failed">The number of those that failed.</param>
public sealed record CheckCount(Claim Claim, long Made, long Failed);

/// <summary>What <see cref="Verifier"/> found in one result folder. Immutable.</summary>
public sealed class VerificationResult
{
    internal VerificationResult(CheckCount[] checks, string[] mismatches, string[] notProven)
    {
        Checks = checks;
        Mismatches = mismatches;
        NotProven = notProven;
    }

    /// <summary>Whether the results agree with their study.</summary>
    public bool Passed => Mismatches.Count == 0;

    /// <summary>One count for each <see cref="Claim"/>.</summary>
    public IReadOnlyList<CheckCount> Checks { get; }

    /// <summary>The first 50 checks that failed, each with its place, what was found and what was expected.</summary>
    public IReadOnlyList<string> Mismatches { get; }

    /// <summary>What the results say that was not checked, in words.</summary>
    public IReadOnlyList<string> NotProven { get; }
}
