using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>Gives a case's generators costs from another file.</summary>
internal static class GeneratorCosts
{
    /// <summary>Where a study of a case without costs gets its template. A subfolder is no part of a study.</summary>
    public const string TemplatePath = "import/costs.csv";

    private static readonly TableSchema Schema = new(
        "costs",
        "Prices for the generators of a case.",
        new Field("generator", "any", "Its name in the study or in the case."),
        new Field("bus", "any", "The generators at this bus."),
        new Field("fuel", "any", "The generators that the case gives this fuel."),
        new Field("price", null, "Per MWh. A row without one is skipped."),
        new Field("co2_t_per_mwh", "0", "What they emit."),
        new Field("bus_name", "", "For the reader."),
        new Field("max_mw", "", "For the reader.")
    );

    /// <summary>
    /// A row counts for the generators that match all that it names. A name beats a bus, and a bus a fuel.
    /// </summary>
    /// <exception cref="InvalidInputException">With every row that is faulty, repeated or matches nothing.</exception>
    public static void Read(string path, PowerNetwork network, ImportNotes notes)
    {
        var log = new InputLog();
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        HashSet<Selector> selectable = [.. network.Generators.SelectMany(Selectors)];
        Dictionary<Selector, (double Price, double Co2)> rows = [];
        foreach (TableRow row in table.Rows.Where(row => !row["price"].IsEmpty))
        {
            var selector = new Selector(row.Text("generator"), row.Text("bus"), Normalised(row.Text("fuel")));
            if (!selectable.Contains(selector))
                RefuseUnmatched(row, selector, network);
            else if (!rows.TryAdd(selector, (row.Number("price"), row.OptionalNumber("co2_t_per_mwh") ?? 0)))
                row.Refuse("price", "an earlier row prices the same generators; expected each once.");
        }
        if (log.Errors.Count == 0 && rows.Count == 0)
            log.Error(path, table.Header.Line, "price", "expected a price per MWh in at least one row.");
        log.ThrowIfErrors();
        foreach (string column in table.OtherColumns)
            notes.LeftOut($"the column {column} of the costs");

        network.Generators.Update(unit =>
        {
            if (Selectors(unit).FirstOrDefault(rows.ContainsKey) is not { } best)
                return unit;
            NotePriced(unit, path, notes);
            return unit with { Cost = CostCurve.Polynomial(rows[best].Price, 0), Co2TPerMwh = rows[best].Co2 };
        });
    }

    /// <summary>
    /// Takes the costs, names and fuels of the same generators in another case. They are paired in their order at each
    /// bus, and by their limits and status too where the cases differ in how many that bus has.
    /// </summary>
    /// <exception cref="InvalidInputException">It has a cost for none of them.</exception>
    public static void CopyFrom(PowerNetwork priced, PowerNetwork network, ImportNotes notes)
    {
        // RAW files round to this.
        const double sameMw = 1e-3;
        static bool AreAlike(NetworkGenerator one, NetworkGenerator other) =>
            one.InService == other.InService && Math.Abs(one.MaxMw - other.MaxMw) <= sameMw;
        Dictionary<string, string> twinBus = TwinBuses(priced, network);
        ILookup<string, NetworkGenerator> ownAt = network.Generators.ToLookup(unit => unit.Bus);
        ILookup<string, NetworkGenerator> pricedAt = priced.Generators.ToLookup(unit => unit.Bus);
        HashSet<string> paired = [];
        network.Generators.Update(unit =>
        {
            IEnumerable<NetworkGenerator> there = pricedAt[twinBus[unit.Bus]];
            bool inOrder = there.Count() == ownAt[unit.Bus].Count();
            NetworkGenerator? twin = there.FirstOrDefault(other =>
                !paired.Contains(other.Name) && (inOrder || AreAlike(unit, other))
            );
            if (twin?.Cost is null)
                return unit;
            paired.Add(twin.Name);
            NotePriced(unit, priced.Source, notes);
            return unit with { Cost = twin.Cost, Label = unit.Label ?? twin.Label, Fuel = unit.Fuel ?? twin.Fuel };
        });
        if (paired.Count == 0)
            throw new InvalidInputException(
                priced.Source,
                $"expected a gencost matrix for generators at the buses of {network.Source}."
            );
        notes.LeftOut(
            "costs of generators that the case lacks",
            priced.Generators.Count(unit => unit.InService && !paired.Contains(unit.Name))
        );
    }

    /// <summary>Writes a row for each generator in service, with its price left to be filled in.</summary>
    public static void WriteTemplate(PowerNetwork network, string path)
    {
        var labelOfBus = network.Buses.ToDictionary(bus => bus.Name, bus => bus.Label);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        Datum.WriteTable(
            path,
            ["generator", "bus", "bus_name", "max_mw", "price", "co2_t_per_mwh"],
            network
                .Generators.Where(unit => unit.InService)
                .Select(unit => new Datum[] { unit.Name, unit.Bus, labelOfBus[unit.Bus], unit.MaxMw, default, default })
        );
    }

    /// <summary>
    /// What the priced case calls each bus. Indices say nothing of that, so those buses go by their order.
    /// </summary>
    private static Dictionary<string, string> TwinBuses(PowerNetwork priced, PowerNetwork network)
    {
        if (!network.NamesBusesByIndex)
            return network.Buses.ToDictionary(bus => bus.Name, bus => bus.Name);
        if (priced.Buses.Count != network.Buses.Count)
            throw new InvalidInputException(
                priced.Source,
                $"expected the {Count(network.Buses.Count, "bus", "buses")} of {network.Source} in the same "
                    + $"order, found {priced.Buses.Count}."
            );
        return network.Buses.Zip(priced.Buses).ToDictionary(pair => pair.First.Name, pair => pair.Second.Name);
    }

    private static void NotePriced(NetworkGenerator unit, string path, ImportNotes notes) =>
        notes.ChangedIf(unit.InService, $"generators priced from {Path.GetFileName(path)}");

    private static string? Normalised(string? fuel) => fuel is null ? null : Field.Normalise(fuel);

    /// <summary>Every row that would count for a unit, the most specific first.</summary>
    private static IEnumerable<Selector> Selectors(NetworkGenerator unit) =>
        from name in new[] { unit.Name, unit.Label ?? unit.Name, null }
        from bus in new[] { unit.Bus, null }
        from fuel in new[] { Normalised(unit.Fuel), null }
        select new Selector(name, bus, fuel);

    private static void RefuseUnmatched(TableRow row, Selector selector, PowerNetwork network)
    {
        List<NetworkGenerator> units = network.Generators;
        string[] fuels = [.. units.Select(unit => Normalised(unit.Fuel)).OfType<string>().Distinct()];
        if (selector.Name is { } name && !units.Exists(unit => unit.IsCalled(name)))
            row.Refuse(
                "generator",
                $"{Quote(name)} is not a generator of the case.{Suggestion(name, units.Select(unit => unit.Name))}"
            );
        else if (selector.Fuel is { } fuel && !fuels.Contains(fuel))
            row.Refuse(
                "fuel",
                $"the case has no fuel {Quote(fuel)}; it names {(fuels.Length == 0 ? "none" : Printable(List(fuels)))}."
            );
        else
            row.Refuse(
                selector.Bus is null ? "fuel" : "bus",
                "no generator of the case matches all that this row names."
            );
    }

    /// <summary>What a row names. Null stands for any.</summary>
    private sealed record Selector(string? Name, string? Bus, string? Fuel);
}
