namespace Tierline.Studies.Indexed;

/// <summary>
/// Finds candidate lines that differ in nothing but their names. Whole records are compared, so a field that is added
/// to them later keeps two lines apart without being named here.
/// </summary>
internal static class IdenticalCircuits
{
    /// <summary>Each candidate with the next one that is the same.</summary>
    public static (int First, int Second)[] InOrder(Study study)
    {
        Dictionary<string, Line> lines = study.Lines.ToDictionary(line => line.Name);

        (Line, Candidate, string) WithoutNames(int c)
        {
            Candidate candidate = study.Candidates[c];
            string sizes = string.Join(
                ' ',
                candidate.SizesMw.Distinct().Order().Select(BitConverter.DoubleToInt64Bits)
            );
            return (
                Oriented(lines[candidate.Line] with { Name = "" }),
                candidate with
                {
                    Line = "",
                    SizesMw = [],
                },
                sizes
            );
        }

        return
        [
            .. Enumerable
                .Range(0, study.Candidates.Length)
                .Where(c => study.Candidates[c].Kind == AssetKind.Line)
                .GroupBy(WithoutNames)
                .SelectMany(twins => twins.Zip(twins.Skip(1))),
        ];
    }

    /// <summary>Turns a line to a standard direction, if it has only fields that are known to have none.</summary>
    private static Line Oriented(Line line)
    {
        var undirected = new Line(line.Name, line.FromBus, line.ToBus, line.ReactancePu, line.CapacityMw)
        {
            Kind = line.Kind,
        };
        bool isReversed = string.CompareOrdinal(line.FromBus, line.ToBus) > 0;
        return line == undirected && isReversed ? line with { FromBus = line.ToBus, ToBus = line.FromBus } : line;
    }
}
