namespace Tierline.Markets.Wholesale.Grid;

/// <summary>
/// A line that is lost, and the line whose limit then counts. They are the same if its loss splits the grid.
/// </summary>
internal readonly record struct OutagePair(int Lost, int Limiting)
{
    public bool IsSplitting => Lost == Limiting;
}

/// <summary>A coefficient on something that belongs to a line.</summary>
internal readonly record struct LineTerm(int Line, double Coefficient);

/// <summary>
/// A limit after an outage, in terms of the flows before it: the size of the sum over <paramref name="Flows"/> is at
/// most the sum over <paramref name="Ratings"/>.
/// </summary>
internal sealed record OutageLimit(OutagePair Pair, LineTerm[] Flows, LineTerm[] Ratings)
{
    public double FlowMw(ReadOnlySpan<double> flows) => Sum(Flows, flows);

    public double LimitMw(ReadOnlySpan<double> ratings) => Sum(Ratings, ratings);

    private static double Sum(LineTerm[] terms, ReadOnlySpan<double> byLine)
    {
        double sum = 0;
        foreach (LineTerm term in terms)
            sum += term.Coefficient * byLine[term.Line];
        return sum;
    }
}

/// <summary>By how much a limit after an outage is passed. Negative if there is room.</summary>
internal readonly record struct Overload(OutagePair Pair, double ExcessMw);
