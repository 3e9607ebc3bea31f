namespace Tierline.Studies;

/// <summary>The voltages of a study's buses, where it says anything about them.</summary>
internal static class BusVoltages
{
    /// <summary>In kV, by name: a bus's own, or else that of the first AC line that ends there and has one.</summary>
    public static Dictionary<string, double> Of(Study study)
    {
        Dictionary<string, double> voltages = [];
        foreach (Bus bus in study.Buses)
        {
            if (bus.BaseKv is { } kv)
                voltages[bus.Name] = kv;
        }
        foreach (Line line in study.Lines)
        {
            if (line is not { Kind: LineKind.Ac, BaseKv: { } kv })
                continue;
            voltages.TryAdd(line.FromBus, kv);
            voltages.TryAdd(line.ToBus, kv);
        }
        return voltages;
    }
}
