using System.CommandLine;
using System.CommandLine.Parsing;
using Tierline.Formats.Tables;

namespace Tierline.Cli.Commands;

/// <summary>Options whose values are read by the same rules as a study's, with the same messages.</summary>
internal static class OptionKinds
{
    public static Option<double?> Number(string name, string helpName, string description) =>
        Parsed<double>(name, helpName, description, text =>
            NumberStyle.Alone.Parse(text, allowPercent: true) is var number ? new(number.Value, number.Fault) : default
        );

    public static Option<int?> Whole(string name, string description, int least, int most) =>
        Parsed<int>(name, "N", description, text =>
            NumberStyle.Alone.Parse(text).Value is var value
            && double.IsInteger(value)
            && value >= least
            && value <= most
                ? new((int)value)
                : new(null, $"expected a whole number from {least} to {most}, found {Studies.Wording.Quote(text)}.")
        );

    public static Option<T?> Keyword<T>(string name, string description)
        where T : struct, Enum
    {
        Option<T?> option = Parsed(name, string.Join('|', Keywords.All<T>()), description, Keywords.Parse<T>);
        option.CompletionSources.Clear();
        option.CompletionSources.Add([.. Keywords.All<T>()]);
        return option;
    }

    /// <summary>An option that may be given many times, with one value each time.</summary>
    public static Option<string[]> Repeated(string name, string helpName, string description) =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
        };

    private static Option<T?> Parsed<T>(
        string name,
        string helpName,
        string description,
        Func<string, Parsed<T?>> parse
    )
        where T : struct
    {
        T? Parse(ArgumentResult result)
        {
            (T? value, string? fault) = parse(result.Tokens[^1].Value);
            if (fault is not null)
                result.AddError($"{name}: {fault}");
            return value;
        }
        return new Option<T?>(name)
        {
            HelpName = helpName,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = Parse,
        };
    }
}
