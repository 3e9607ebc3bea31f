using System.Collections.Immutable;

namespace Tierline.Studies.Columns;

/// <summary>Does something with a table, whatever its type of record.</summary>
internal interface ITableVisitor<out TResult>
{
    TResult Visit<T>(StudyTable<T> table);
}

/// <summary>One of the tables of a study.</summary>
internal abstract class StudyTable(string name, string purpose)
{
    public static IReadOnlyList<StudyTable> All =>
        [
            GridTables.Lines,
            GridTables.Buses,
            CandidateTable.Candidates,
            BidderTables.Participants,
            TimeTables.Periods,
            StorageTable.Storage,
            FeederTables.Feeders,
            FeederTables.Lines,
            FeederTables.Nodes,
            BidderTables.LocalParticipants,
            TimeTables.Scenarios,
        ];

    public string Name => name;

    /// <summary>For the manual.</summary>
    public string Purpose => purpose;

    /// <summary>The format in which it came.</summary>
    public int Since { get; init; } = 1;

    /// <summary>Whether every study must have it.</summary>
    public bool IsRequired { get; init; }

    /// <summary>Whether other columns are data too, rather than mistakes.</summary>
    public bool IsOpen { get; init; }

    public abstract IReadOnlyList<Column> Columns { get; }

    /// <summary>The earliest format that can hold a study's rows of this table.</summary>
    public abstract int FormatNeededBy(Study study);

    public abstract TResult Accept<TResult>(ITableVisitor<TResult> visitor);
}

/// <summary>A table whose rows are the records <typeparamref name="T"/>.</summary>
internal sealed class StudyTable<T>(string name, string purpose) : StudyTable(name, purpose)
{
    public required Func<Study, ImmutableArray<T>> Get { get; init; }

    public required Func<Study, ImmutableArray<T>, Study> Set { get; init; }

    /// <summary>The record of a row whose cells are all empty.</summary>
    public required T Blank { get; init; }

    public required IReadOnlyList<Column<T>> Typed { get; init; }

    public override IReadOnlyList<Column> Columns => Typed;

    public override int FormatNeededBy(Study study)
    {
        ImmutableArray<T> rows = Get(study);
        if (rows.IsEmpty)
            return 1;
        return Typed
            .Where(column => column.Since > Since && rows.Any(row => !column.IsSameIn(row, Blank)))
            .Select(column => column.Since)
            .Append(Since)
            .Max();
    }

    public override TResult Accept<TResult>(ITableVisitor<TResult> visitor) => visitor.Visit(this);
}
