namespace Tierline.Studies;

/// <summary>Something wrong or doubtful in the input, and where.</summary>
/// <param name="Source">The file, or for a study built in code the table.</param>
/// <param name="Line">The line of the file or the row of the table, from 1. Null if the whole source is meant.</param>
/// <param name="Column">The column or key, if one is meant.</param>
/// <param name="Message">What was found and what was expected.</param>
public sealed record InputProblem(string Source, int? Line, string? Column, string Message)
{
    /// <summary>The place and the message on one line.</summary>
    public override string ToString() =>
        Source
        + (Line is { } line ? FormattableString.Invariant($", line {line}") : "")
        + (
            Column is null ? ""
            : Line is null ? $", {Column}"
            : $", column {Column}"
        )
        + $": {Message}";
}

/// <summary>The input cannot be used. Every problem found is listed.</summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(IReadOnlyList<InputProblem> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    internal InvalidInputException(string source, string message, int? line = null, string? column = null)
        : this([new InputProblem(source, line, column, message)]) { }

    /// <summary>The problems, of which there is at least one.</summary>
    public IReadOnlyList<InputProblem> Problems { get; }
}
