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
    private readonly Option<string> scenario = new(StudyVariant.ScenarioOption)
    {
        HelpName = "NAME",
        Description = "Takes one scenario alone, as if it were certain.",
    };

    public StudyArguments(Command command, bool takesScenario = false)
    {
        command.Add(study);
        command.Add(set);
        if (takesScenario)
            command.Add(scenario);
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

    public Setting[] Overrides(Invocation invocation)
    {
        Setting[] keys = [.. (invocation.Arguments.GetValue(set) ?? []).Select(text => ParseSetting(text, set.Name))];
        return invocation.Arguments.GetValue(scenario) is { } name ? [.. keys, StudyVariant.ScenarioNamed(name)] : keys;
    }

    /// <summary>Loads the study, with any further overrides, and shows the warnings about it.</summary>
    public LoadedStudy Load(Invocation invocation, params IEnumerable<Setting> further)
    {
        using var preload = new LibraryPreload();
        LoadedStudy loaded = Files(invocation).Load([.. Overrides(invocation), .. further]);
        invocation.Screen.Warn(loaded.Warnings);
        return loaded;
    }
}
