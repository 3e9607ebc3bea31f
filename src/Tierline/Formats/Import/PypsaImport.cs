using System.Collections.Immutable;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import;

/// <summary>
/// Makes a study of the electrical part of a PyPSA CSV folder. Snapshots become periods, and each series that is used a
/// profile.
/// </summary>
internal sealed class PypsaImport
{
    private const double BaseMva = 100;

    private readonly PypsaTables tables;
    private readonly ImportNotes notes;
    private readonly Dictionary<string, TableRow> buses = [];
    private readonly HashSet<string> electric = [];
    private readonly UniqueNames lineNames = new(),
        participantNames = new();
    private readonly List<Participant> participants = [];
    private readonly List<(string Name, double[] Values)> profiles = [];

    private PypsaImport(string folder, InputLog log, ImportNotes notes) =>
        (tables, this.notes) = (new PypsaTables(folder, log), notes);

    /// <exception cref="InvalidInputException">With the place of each fault.</exception>
    public static Study ToStudy(string folder, ImportNotes notes)
    {
        if (!File.Exists(Path.Combine(folder, "buses.csv")))
            throw new InvalidInputException(folder, "expected a PyPSA folder, which has a buses.csv.");
        var log = new InputLog();
        Study study = new PypsaImport(folder, log, notes).Read();
        log.ThrowIfErrors();
        return GridImport.WithLostLoadAboveBids(
            notes,
            study with
            {
                Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))),
            }
        );
    }

    private static string Name(TableRow row, string column = "name") => row.Name(column, mayBeDate: true);

    private static bool Flag(TableRow row, string column, bool fallback) =>
        row[column].IsEmpty ? fallback : Field.Normalise(row[column].Text) is "true" or "1" or "1.0";

    private Study Read()
    {
        foreach (TableRow bus in tables.Rows("buses").Where(bus => !buses.TryAdd(Name(bus), bus)))
            bus.Refuse("name", "this bus is listed twice.");
        electric.UnionWith(
            buses
                .Where(bus =>
                    Field.Normalise(bus.Value["carrier"].Text) is "" or "ac" or "dc" or "electricity" or "low_voltage"
                )
                .Select(bus => bus.Key)
        );
        electric.UnionWith(
            tables.Rows("lines", "bus0", "bus1").SelectMany(line => new[] { Name(line, "bus0"), Name(line, "bus1") })
        );
        notes.LeftOut("buses of other sectors", buses.Keys.Count(bus => !electric.Contains(bus)));

        Line[] lines =
        [
            .. Electric("lines", "s_nom", "bus0", "bus1").Select(AcLine),
            .. Electric("transformers", "s_nom", "bus0", "bus1").Select(Transformer),
            .. Electric("links", "p_nom", "bus0", "bus1").Select(Link),
        ];
        Electric("generators", "p_nom", "bus").ForEach(AddGenerator);
        Electric("loads", "p_nom", "bus").ForEach(AddLoad);
        foreach ((string file, int count) in tables.Unread())
            notes.LeftOut(file, count);
        tables.Log.ThrowIfErrors();

        bool hasPlaces = buses.Values.Any(bus => bus.OptionalNumber("x") is not (null or 0));
        return new Study
        {
            BaseMva = BaseMva,
            Buses =
            [
                .. buses
                    .Where(bus => electric.Contains(bus.Key))
                    .Select(bus => new Bus(bus.Key)
                    {
                        X = hasPlaces ? bus.Value.OptionalNumber("x") : null,
                        Y = hasPlaces ? bus.Value.OptionalNumber("y") : null,
                    }),
            ],
            Lines = [.. lines],
            Participants = [.. participants],
            Periods =
            [
                .. tables.Snapshots.Select(
                    (snapshot, t) =>
                        new Period(snapshot.Name, snapshot.Hours)
                        {
                            Profiles = profiles.ToImmutableDictionary(
                                profile => profile.Name,
                                profile => profile.Values[t]
                            ),
                        }
                ),
            ],
        };
    }

    /// <summary>The active rows of a component whose buses are all electric.</summary>
    private List<TableRow> Electric(string component, string size, params string[] busColumns)
    {
        List<TableRow> rows = [.. tables.Rows(component, busColumns)];
        foreach (
            (TableRow row, string column) in rows.SelectMany(row => busColumns.Select(column => (row, column)))
                .Where(cell => !buses.ContainsKey(Name(cell.row, cell.column)))
        )
            row.Refuse(column, $"{Wording.Quote(row[column].Text)} is not a bus of buses.csv.");
        notes.LeftOut($"inactive {component}", rows.RemoveAll(row => !Flag(row, "active", fallback: true)));
        notes.LeftOut(
            component == "links" ? "sector links" : $"{component} of other sectors",
            rows.RemoveAll(row =>
                busColumns.Any(column => !electric.Contains(Name(row, column)) || !buses.ContainsKey(Name(row, column)))
            )
        );
        notes.LeftOut(
            $"extendability of {component}, which keep their {size}",
            rows.Count(row => Flag(row, size + "_extendable", fallback: false))
        );
        return rows;
    }

    private Line AcLine(TableRow row)
    {
        // PyPSA's linear power flow uses resistance where a network is DC.
        TableRow from = buses[Name(row, "bus0")];
        double kv = from.OptionalNumber("v_nom") ?? 1;
        return Branch(
            row,
            "lines",
            (row.OptionalNumber(from["carrier"].Text == "DC" ? "r" : "x") ?? 0) * BaseMva / (kv * kv)
        );
    }

    private Line Transformer(TableRow row) =>
        Branch(
            row,
            "transformers",
            (row.OptionalNumber("x") ?? 0)
                * (row.OptionalNumber("tap_ratio") ?? 1)
                * BaseMva
                / (row.OptionalNumber("s_nom") ?? 0)
        ) with
        {
            PhaseShiftDeg = row.OptionalNumber("phase_shift") ?? 0,
        };

    private Line Branch(TableRow row, string component, double reactance)
    {
        if (!double.IsFinite(reactance) || (reactance == 0 && !row["type"].IsEmpty))
            row.Refuse(
                "name",
                "its reactance is not in the file. Call calculate_dependent_values() in PyPSA before exporting, so that standard types are filled in."
            );
        notes.Changed(
            $"branches without reactance, given {GridImport.SwitchReactance:0.######} per unit",
            reactance == 0 ? 1 : 0
        );
        double rating =
            (Field.Normalise(row["s_nom"].Text) == "inf" ? double.PositiveInfinity : row.OptionalNumber("s_nom") ?? 0)
            * Lowest(component, row, "s_max_pu", 1);
        return new Line(
            lineNames.Take(Name(row)),
            Name(row, "bus0"),
            Name(row, "bus1"),
            reactance == 0 ? GridImport.SwitchReactance : Tidy(reactance),
            double.IsFinite(rating) ? Tidy(rating) : null
        );
    }

    private Line Link(TableRow row)
    {
        double size = Field.Normalise(row["p_nom"].Text) == "inf" ? double.MaxValue : row.OptionalNumber("p_nom") ?? 0;
        notes.LeftOutIf(row.OptionalNumber("efficiency") is not (null or 1), "losses of links");
        notes.LeftOutIf(row.OptionalNumber("marginal_cost") is not (null or 0), "marginal costs of links");
        notes.LeftOutIf(!row["bus2"].IsEmpty, "further ports of links");
        var link = new NetworkLink(
            Name(row, "bus0"),
            Name(row, "bus1"),
            size * Lowest("links", row, "p_min_pu", 0),
            size * Lowest("links", row, "p_max_pu", 1)
        );
        Line line = GridImport.Link(lineNames.Take(Name(row)), link, notes);
        return line.CapacityMw > Limits.Power ? line with { CapacityMw = null } : line;
    }

    /// <summary>Ratings do not vary by period here, so one that does is taken at its tightest.</summary>
    private double Lowest(string component, TableRow row, string attribute, double fallback)
    {
        double[] series = tables.Series(component, row, attribute, fallback);
        notes.Changed(
            $"time-varying {attribute} of {component}, taken at its tightest",
            series.Distinct().Count() > 1 ? 1 : 0
        );
        return series.MinBy(Math.Abs);
    }

    private void AddGenerator(TableRow row)
    {
        notes.LeftOutIf(row.OptionalNumber("marginal_cost_quadratic") is not (null or 0), "quadratic cost terms");
        notes.LeftOutIf(!row["ramp_limit_up"].IsEmpty || !row["ramp_limit_down"].IsEmpty, "ramp limits");
        notes.LeftOutIf(
            row["e_sum_max"].Text is not ("" or "inf") || row["e_sum_min"].Text is not ("" or "-inf"),
            "energy limits"
        );
        bool isCommittable = Flag(row, "committable", fallback: false);
        notes.LeftOutIf(isCommittable, "unit commitment, with its minimum outputs");

        // A sign other than 1 changes the generator's units, as where load shedding is in kW.
        double sign = row.OptionalNumber("sign") is { } given and not 0 ? given : 1,
            size = sign * (row.OptionalNumber("p_nom") ?? 0);
        double[] a =
        [
            .. tables
                .Series("generators", row, "p_min_pu", 0)
                .Select(share => size * (isCommittable ? Math.Min(0, share) : share)),
        ];
        double[] b = [.. tables.Series("generators", row, "p_max_pu", 1).Select(share => size * share)];
        (double[] least, double[] most) = sign > 0 ? (a, b) : (b, a);
        if (least.Zip(most).Any(pair => pair.First > pair.Second))
            row.Refuse("name", "its p_min_pu is above its p_max_pu in some snapshot.");
        double[] prices = [.. tables.Series("generators", row, "marginal_cost", 0).Select(cost => cost / sign)];
        (double price, string? priceProfile) =
            prices.Distinct().Count() == 1 ? (prices[0], null) : (1.0, Profile($"{Name(row)} price", prices));

        var bidder = new Participant(Name(row), Name(row, "bus"), ParticipantKind.Generator, price, 0)
        {
            PriceProfile = priceProfile,
            Group = row.Text("carrier"),
        };
        int before = participants.Count;
        AddRange(bidder, Positive(least, 1), Positive(most, 1));
        AddRange(bidder with { Kind = ParticipantKind.Consumer }, Positive(most, -1), Positive(least, -1));
        notes.LeftOutIf(participants.Count == before, "generators with no capacity");
    }

    private void AddLoad(TableRow row)
    {
        double[] demand =
        [
            .. tables.Series("loads", row, "p_set", 0).Select(mw => -mw * (row.OptionalNumber("sign") ?? -1)),
        ];
        AddRange(
            new Participant(Name(row), Name(row, "bus"), ParticipantKind.Fixed, null, 0),
            new double[demand.Length],
            Positive(demand, 1)
        );
        AddRange(
            new Participant(Name(row), Name(row, "bus"), ParticipantKind.Generator, 0, 0) { Group = "negative_load" },
            Positive(demand, -1),
            Positive(demand, -1)
        );
        notes.NegativeLoad(demand.Any(mw => mw < 0));
    }

    private static double[] Positive(double[] series, int sign) =>
        Array.ConvertAll(series, value => Math.Max(0, sign * value));

    /// <summary>
    /// One profile scales both of a participant's limits, so limits that vary apart become a firm part and a free part.
    /// </summary>
    private void AddRange(Participant bidder, double[] least, double[] most)
    {
        double peak = most.Max(),
            firm = least.Max();
        if (!(peak > 0))
            return;
        if (least.Zip(most).Any(pair => Math.Abs(pair.First - (pair.Second * firm / peak)) > 1e-9 * peak))
        {
            AddRange(bidder with { Name = $"{bidder.Name} minimum" }, least, least);
            AddRange(bidder, new double[least.Length], [.. most.Zip(least, (high, low) => high - low)]);
            return;
        }
        string name = participantNames.Take(bidder.Name);
        participants.Add(
            bidder with
            {
                Name = name,
                MaxMw = Tidy(peak),
                MinMw = Tidy(firm),
                Profile =
                    most.Distinct().Count() == 1
                        ? null
                        : Profile($"{name} mw", Array.ConvertAll(most, mw => mw / peak)),
            }
        );
    }

    private string Profile(string name, double[] values)
    {
        values = Array.ConvertAll(values, Tidy);
        if (profiles.Find(profile => profile.Values.SequenceEqual(values)).Name is { } same)
            return same;
        profiles.Add((profiles.Exists(profile => profile.Name == name) ? $"{name} {profiles.Count}" : name, values));
        return profiles[^1].Name;
    }
}
