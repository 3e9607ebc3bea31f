using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>Puts buses on the map.</summary>
internal static class Places
{
    private const double KmPerDegree = 111.2;

    private static readonly TableSchema Schema = new(
        "places",
        "Where buses are.",
        new Field("bus", null, "Its name in the study, or its label."),
        new Field("longitude", null, "Degrees east.") { Alias = "lon" },
        new Field("latitude", null, "Degrees north.") { Alias = "lat" }
    );

    /// <summary>The study with its buses at the places that a table gives.</summary>
    /// <exception cref="InvalidInputException">
    /// With every faulty row, or if no row names a bus of the study.
    /// </exception>
    public static Study Apply(string path, Study study, ImportNotes notes)
    {
        var log = new InputLog();
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        Dictionary<string, (double X, double Y)> places = [];
        foreach (TableRow row in table.Rows)
        {
            if (!places.TryAdd(row.Name("bus"), (Degrees(row, "longitude", 180), Degrees(row, "latitude", 90))))
                row.Refuse("bus", $"{Wording.Quote(row.Name("bus"))} is listed twice.");
        }
        string KeyOf(Bus bus) => places.ContainsKey(bus.Name) ? bus.Name : bus.Label ?? bus.Name;
        HashSet<string> used = [.. study.Buses.Select(KeyOf).Where(places.ContainsKey)];
        string examples = Wording.List(study.Buses.Take(3).Select(bus => Wording.Quote(bus.Name)));
        if (log.Errors.Count == 0 && used.Count == 0)
            log.Error(
                path,
                table.Header.Line,
                "bus",
                $"no row names a bus of the case; expected names such as {examples}."
            );
        log.ThrowIfErrors();
        foreach (string column in table.OtherColumns)
            notes.LeftOut($"the column {column} of the places");
        notes.LeftOut("places of buses that the study lacks", places.Count - used.Count);

        Bus Placed(Bus bus)
        {
            if (places.TryGetValue(KeyOf(bus), out (double X, double Y) place))
                return bus with { X = place.X, Y = place.Y };
            if (study.Coordinates == Coordinates.Degrees && bus.X is not null)
                return bus;
            notes.Changed(
                "buses that the places do not name, left without one",
                effect: "no new corridor is suggested to them"
            );
            return bus with { X = null, Y = null };
        }
        return study with { Coordinates = Coordinates.Degrees, Buses = [.. study.Buses.Select(Placed)] };
    }

    /// <summary>
    /// pandapower keeps drawings and maps in the same columns, and some files put latitude first. Positions are degrees
    /// if, read so, they agree with the lengths of the lines.
    /// </summary>
    public static void RecogniseDegrees(PowerNetwork network, ImportNotes notes)
    {
        static (double X, double Y) Swapped((double X, double Y) position) => (position.Y, position.X);
        if (AgreeWithLengths(network, position => position))
        {
            network.IsInDegrees = true;
        }
        else if (AgreeWithLengths(network, Swapped))
        {
            network.IsInDegrees = true;
            network.Buses.Update(bus =>
                bus with
                {
                    Position = bus.Position is { } position ? Swapped(position) : null,
                }
            );
            notes.Changed(
                "positions with latitude first, swapped",
                network.Buses.Count(bus => bus.Position is not null)
            );
        }
    }

    private static bool AgreeWithLengths(PowerNetwork network, Func<(double X, double Y), (double X, double Y)> read)
    {
        // A route is longer than the straight line, and positions are often rough, but a drawing is off by far more.
        const double leastDetour = 0.5;
        const double mostDetour = 3;
        var places = network
            .Buses.Where(bus => bus.Position is not null)
            .ToDictionary(bus => bus.Name, bus => read(bus.Position!.Value));
        if (places.Values.Any(place => !(Math.Abs(place.X) <= 180 && Math.Abs(place.Y) <= 90)))
            return false;
        double[] detours =
        [
            .. network
                .Branches.Where(branch =>
                    branch.LengthKm > 0 && places.ContainsKey(branch.From) && places.ContainsKey(branch.To)
                )
                .Select(branch => branch.LengthKm!.Value / RoughKm(places[branch.From], places[branch.To]))
                .Order(),
        ];
        return detours.Length > 0 && detours[detours.Length / 2] is >= leastDetour and <= mostDetour;
    }

    private static double RoughKm((double X, double Y) from, (double X, double Y) to) =>
        KmPerDegree * double.Hypot((to.X - from.X) * Math.Cos(double.DegreesToRadians(from.Y)), to.Y - from.Y);

    private static double Degrees(TableRow row, string column, double most)
    {
        double degrees = row.Number(column);
        if (Math.Abs(degrees) > most)
            row.Refuse(column, $"expected -{most} to {most} degrees, found {Wording.Number(degrees)}.");
        return degrees;
    }
}
