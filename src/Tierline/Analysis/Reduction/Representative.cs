namespace Tierline.Analysis.Reduction;

/// <summary>A period, and the steps of the series that it stands for.</summary>
/// <param name="Name">The period's name.</param>
/// <param name="Rows">The steps.</param>
/// <param name="Values">By series.</param>
internal sealed record Representative(string Name, int[] Rows, double[] Values)
{
    public string? Cycle { get; init; }

    /// <summary>In a cycle, the number of steps that it lasts each time that it occurs.</summary>
    public int? Steps { get; init; }

    /// <summary>The period that is the mean of its steps, and so has their energy.</summary>
    public static Representative MeanOf(string name, int[] rows, double[][] series) =>
        new(name, rows, Array.ConvertAll(series, values => rows.Average(row => values[row])));
}
