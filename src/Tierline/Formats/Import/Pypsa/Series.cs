namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// A quantity in every scenario and snapshot, in the order of the <see cref="Snapshots"/>. One that never varies is
/// held once, so that a year of hours costs nothing for the many assets without a series. Equal by value.
/// </summary>
internal sealed class Series : IEquatable<Series>
{
    private readonly double[] values;

    public Series(double[] values) => this.values = values.AsSpan().ContainsAnyExcept(values[0]) ? values : [values[0]];

    public bool IsConstant => values.Length == 1;

    public double Max => values.Max();

    public double Min => values.Min();

    public double Mean => values.Average();

    public double this[int position] => values[IsConstant ? 0 : position];

    public static implicit operator Series(double value) => new([value]);

    public static Series operator -(Series series) => series.Map(value => 0 - value);

    public static Series operator +(Series left, Series right) => left.Zip(right, (a, b) => a + b);

    public static Series operator -(Series left, Series right) => left.Zip(right, (a, b) => a - b);

    /// <summary>Nothing times infinity is nothing, as when an unlimited generator is unavailable.</summary>
    public static Series operator *(Series left, Series right) =>
        left.Zip(right, (a, b) => a == 0 || b == 0 ? 0 : a * b);

    public static Series operator /(Series left, double right) => left.Map(value => value / right);

    public Series Map(Func<double, double> function) => new(Array.ConvertAll(values, value => function(value)));

    public Series Zip(Series other, Func<double, double, double> function)
    {
        double[] result = new double[Math.Max(values.Length, other.values.Length)];
        for (int position = 0; position < result.Length; position++)
            result[position] = function(this[position], other[position]);
        return new Series(result);
    }

    public Series AtLeast(Series floor) => Zip(floor, Math.Max);

    public Series AtMost(Series ceiling) => Zip(ceiling, Math.Min);

    /// <summary>Its values, and the other's where it has none.</summary>
    public Series Or(Series fallback) => Zip(fallback, (value, other) => double.IsNaN(value) ? other : value);

    public bool Any(Predicate<double> condition) => Array.Exists(values, condition);

    public bool Is(double value) => IsConstant && values[0].Equals(value);

    public bool EverExceeds(Series other) => Zip(other, (a, b) => a > b ? 1 : 0).Max > 0;

    public bool Equals(Series? other) => other is not null && values.AsSpan().SequenceEqual(other.values);

    public override bool Equals(object? obj) => Equals(obj as Series);

    public override int GetHashCode() => values.Aggregate(0, HashCode.Combine);
}
