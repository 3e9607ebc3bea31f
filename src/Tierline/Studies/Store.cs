namespace Tierline.Studies;

/// <summary>A battery, pumped storage or reservoir, which the wholesale market dispatches over each cycle.</summary>
/// <param name="Name">Unique among stores.</param>
/// <param name="Bus">The transmission bus where it is connected.</param>
/// <param name="PowerMw">The most that it charges and discharges together. Zero is not built yet.</param>
/// <param name="DurationH">The energy that it holds, in hours at that power.</param>
public sealed record Store(string Name, string Bus, double PowerMw, double DurationH)
{
    /// <summary>The share of what it draws that is stored.</summary>
    public double ChargeEfficiency { get; init; } = 1;

    /// <summary>The share of what leaves the store that reaches the grid.</summary>
    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>Its cost per MWh discharged.</summary>
    public double Price { get; init; }

    /// <summary>What flows into it by nature. What it does not take is spilled.</summary>
    public double InflowMw { get; init; }

    /// <summary>The profile that multiplies its inflow.</summary>
    public string? Profile { get; init; }

    /// <summary>Whether it can draw from the grid.</summary>
    public bool CanCharge { get; init; } = true;

    /// <summary>The first year in which it is there. Null is from the start.</summary>
    public int? FirstYear { get; init; }

    /// <summary>The last year in which it is there, with whatever was added to it. Null is to the end.</summary>
    public int? LastYear { get; init; }
}
