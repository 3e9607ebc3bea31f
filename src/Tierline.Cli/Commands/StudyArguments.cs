using System.CommandLine;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>The study folder and its overrides, which most commands take.</summary>
internal sealed class StudyArguments
{
    private readonly Argument<string> study = new("STUDY") { Description = "The study folder." };
    private readonly Option<string[]> set = OptionKinds.Repeated(
        "--set",
        "KEY=VALUE",
        "Overrides a key of study.yaml, such as scale.local_generation=2. May be repeated."
    );

    public StudyArguments(Command command)
    {
        command.Add(study);
        command.Add(set);
    }

    /// <exception cref="InvalidInputException">It has no equals sign.</exception>
    public static Setting ParseSetting(string text, string option) =>
        text.Split('=', 2) is [[_, ..] key, string value]
            ? new Setting(key.Trim(), value.Trim(), option)
            : throw new InvalidInputException(option, $"expected KEY=VALUE, found {Wording.Quote(text)}.");

    public StudyFiles Files(Invocation invocation, bool byFullPath = false) =>
        invocation.Arguments.GetRequiredValue(study) is var path && byFullPath && path.Length > 0
            ? new(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)))
            : new(path);

    public Setting[] Overrides(Invocation invocation) =>
        [.. (invocation.Arguments.GetValue(set) ?? []).Select(text => ParseSetting(text, set.Name))];

    /// <summary>Loads the study and shows the warnings about it.</summary>
    public LoadedStudy Load(Invocation invocation)
    {
        LoadedStudy loaded = Files(invocation).Load(Overrides(invocation));
        invocation.Screen.Warn(loaded.Warnings);
        return loaded;
    }
}
