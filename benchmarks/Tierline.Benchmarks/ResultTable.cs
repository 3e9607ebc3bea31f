namespace Tierline.Benchmarks;

/// <summary>A measured time. One that a limit cut short is only a lower bound.</summary>
internal sealed record Timing(double Seconds, double? PeakMb = null, bool WasCutShort = false, string Remark = "")
{
    public override string ToString() =>
        (WasCutShort ? "over " : "")
        + (
            Seconds < 0.01 ? $"{1000 * Seconds:0.00} ms"
            : Seconds < 10 ? $"{Seconds:0.00} s"
            : $"{Seconds:0} s"
        )
        + (PeakMb is { } peak ? $", {peak:0} MB" : "")
        + (Remark.Length > 0 ? $", {Remark}" : "");
}

/// <summary>Prints each pair as a Markdown row as soon as it is measured.</summary>
internal sealed class ResultTable
{
    private bool hasHeader;

    public void Add(string work, Timing ours, string baselineName = "", Timing? baseline = null)
    {
        if (!hasHeader)
            Console.WriteLine("| Work | Measured | Beside | Its figures | Beside / measured |\n|---|---|---|---|---|");
        hasHeader = true;
        string figures = baseline?.ToString() ?? (baselineName.Length > 0 ? "not installed" : "");
        Console.WriteLine($"| {work} | {ours} | {baselineName} | {figures} | {Ratio(ours, baseline)} |");
    }

    private static string Ratio(Timing ours, Timing? baseline)
    {
        if (baseline is null || ours.WasCutShort)
            return "";
        double times = baseline.Seconds / ours.Seconds;
        string figure = times < 20 ? $"{times:0.0#}" : $"{Math.Floor(times):#,0}";
        return baseline.WasCutShort ? $"at least {figure}" : figure;
    }
}
