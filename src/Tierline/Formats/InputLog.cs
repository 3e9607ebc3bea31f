using Tierline.Studies;

namespace Tierline.Formats;

/// <summary>The errors and warnings met while reading, so that all can be reported at once.</summary>
internal sealed class InputLog
{
    public List<InputProblem> Errors { get; } = [];

    public List<InputProblem> Warnings { get; } = [];

    public void Error(string source, int? line, string? column, string message) =>
        Errors.Add(new InputProblem(source, line, column, message));

    public void Warning(string source, int? line, string? column, string message) =>
        Warnings.Add(new InputProblem(source, line, column, message));

    /// <summary>Runs a step that gives up by throwing, and logs why it did. Null if it gave up.</summary>
    public T? Attempt<T>(Func<T> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (InvalidInputException refusal)
        {
            Errors.AddRange(refusal.Problems);
            return null;
        }
    }

    /// <summary>Throws the errors, file by file and line by line, if there are any.</summary>
    public void ThrowIfErrors()
    {
        if (Errors.Count == 0)
            return;
        IEnumerable<InputProblem> inOrder = Errors
            .GroupBy(problem => problem.Source)
            .SelectMany(file => file.OrderBy(problem => problem.Line));
        throw new InvalidInputException(RepeatedProblems.Fold(inOrder));
    }
}
