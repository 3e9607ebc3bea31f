using System.Text;
using Tierline.Formats.Import.Pandapower;
using Tierline.Formats.Import.Psse;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>Reads a MATPOWER, pandapower or PSS/E case. The format is told from the file's extension.</summary>
internal static class NetworkImport
{
    public static bool IsRaw(string source) => Extension(source) == ".raw";

    /// <exception cref="InvalidInputException">The case or its costs cannot be read.</exception>
    public static PowerNetwork Read(string source, ImportOptions options, ImportNotes notes)
    {
        PowerNetwork network = ReadCase(source, options, notes);
        notes.LeftOut(
            "branches and DC lines with both ends at one bus",
            network.Branches.RemoveAll(branch => branch.From == branch.To)
                + network.DcLines.RemoveAll(line => line.From == line.To),
            "they carry nothing to another bus"
        );
        if (options.CostsPath is { } costs && Extension(costs) == ".m")
            GeneratorCosts.CopyFrom(ReadCase(costs, options, new ImportNotes()), network, notes);
        else if (options.CostsPath is { } table)
            GeneratorCosts.Read(table, network, notes);
        if (options.Minimums == Minimums.Drop)
            DropMinimums(network, notes);
        if (options.GroupByFuel)
            GroupByFuel(network, notes);
        else
            notes.LeftOut(
                "fuels of generators",
                network.Generators.Count(unit => unit is { InService: true, Fuel: not null }),
                "all are in one group; --group-by-fuel lets keys such as price_scale tell them apart"
            );
        return network;
    }

    private static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static PowerNetwork ReadCase(string source, ImportOptions options, ImportNotes notes) =>
        Extension(source) switch
        {
            ".m" => MatpowerReader.Read(source, Text(source), notes),
            ".raw" => RawReader.Read(source, Text(source), options, notes),
            ".json" => PandapowerReader.Read(source, notes),
            _ when !File.Exists(source) => throw new InvalidInputException(source, "there is no such file or folder."),
            ".rawx" or ".sav" => throw new InvalidInputException(
                source,
                "expected a .raw file, as which PSS/E can save this case."
            ),
            _ => throw new InvalidInputException(
                source,
                "expected a MATPOWER .m, PSS/E .raw or pandapower .json file, or a PyPSA folder or .nc file."
            ),
        };

    /// <summary>Only comments and labels can be outside ASCII, so a wrong code page changes no number.</summary>
    private static string Text(string source) => InputFile.Read(source).Text(new InputLog(), Encoding.Latin1);

    private static void GroupByFuel(PowerNetwork network, ImportNotes notes)
    {
        if (network.Generators.TrueForAll(unit => unit.Fuel is null))
            throw new InvalidInputException("--group-by-fuel", "the case gives no generator a fuel.");
        network.Generators.Update(unit => unit with { Group = unit.Fuel is { } fuel ? Field.Normalise(fuel) : null });
        foreach (NetworkGenerator unit in network.Generators.Where(unit => unit.InService))
            notes.ChangedIf(unit.Group is not null, $"generators, put in the group {unit.Group}");
    }

    private static void DropMinimums(PowerNetwork network, ImportNotes notes)
    {
        notes.LeftOut(
            "minimum outputs of generators and minimum flows of DC lines",
            network.Generators.Count(unit => unit is { InService: true, MinMw: > 0 })
                + network.DcLines.Count(line => line.MinMw > 0),
            "they may fall to 0, as if switched off when load is low; --minimums keep makes them must-run"
        );
        network.Generators.Update(unit => unit with { MinMw = Math.Min(0, unit.MinMw) });
        network.DcLines.Update(line => line with { MinMw = Math.Min(0, line.MinMw) });
    }
}
