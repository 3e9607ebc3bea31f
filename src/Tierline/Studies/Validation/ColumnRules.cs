using Tierline.Studies.Columns;

namespace Tierline.Studies.Validation;

/// <summary>Checks each cell against what its column accepts.</summary>
internal sealed class ColumnRules(Study study, Findings findings) : ITableVisitor<Findings>
{
    public const string AProfile = "a column of periods.csv";

    private readonly HashSet<string> profiles = [.. study.Periods.SelectMany(period => period.Profiles.Keys)];

    public Findings Visit<T>(StudyTable<T> table)
    {
        foreach ((int row, T record) in table.Get(study).Index())
        {
            foreach (Column<T> column in table.Typed)
                Check(record, column, new Place(table.Name, row));
        }
        return findings;
    }

    private void Check<T>(T record, Column<T> column, Place at)
    {
        switch (column)
        {
            case NumberColumn<T> number:
                findings.IsWithin(at, column.Name, number.Get(record), number.Bounds);
                break;
            case YearColumn<T> year:
                YearRules.IsAYear(study, at, column.Name, year.Get(record), findings);
                break;
            case WholeColumn<T> { Bounds: { } bounds } whole:
                findings.IsWithin(at, column.Name, whole.Get(record), bounds);
                break;
            case TextColumn<T> { Role: TextRole.Profile } profile:
                if (PeriodRules.IsAProfileName(study, at, column.Name, profile.Get(record), findings))
                    findings.IsKnown(at, column.Name, profile.Get(record), profiles, AProfile);
                break;
        }
    }
}
