using Tierline.Formats.Import.Series;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import;

/// <summary>
/// Makes loads and generators follow series, by the series' names. A profile is named after what follows it, as in
/// <c>load_of_area_1</c>, which is how a feeder that is added later finds its own.
/// </summary>
internal sealed class SeriesAttachment(PowerNetwork network, ImportNotes notes)
{
    private const string SystemLoad = "load_of_system";

    /// <summary>
    /// A generator's series that stays below this is a share of its capacity, and any other is in MW.
    /// </summary>
    private const double HighestShare = 1.5;

    /// <summary>The words of a name that say what a series measures, and not what follows it.</summary>
    private static readonly string[] Measures = ["load", "demand", "mw", "pu", "cf", "total", "system"];

    private readonly Dictionary<string, string?> areaOfBus = network.Buses.ToDictionary(
        bus => bus.Name,
        bus => bus.Area
    );

    /// <summary>
    /// Sets the profiles in the network, and returns the series that are used as those profiles' values.
    /// </summary>
    /// <exception cref="InvalidInputException">Nothing follows any series, or two are for the same thing.</exception>
    public TimeSeries Attach(TimeSeries series)
    {
        OrderedDictionary<string, SeriesColumn> columnOfProfile = [];
        Dictionary<string, string> profileOfName = ProfilesByName();
        foreach (SeriesColumn column in series.Columns)
        {
            if (ProfileFor(column.Name, profileOfName) is not { } profile)
                notes.LeftOut(
                    $"the series {column.Name}",
                    effect: "nothing in the case has its name, so nothing follows it; see --rename"
                );
            else if (!columnOfProfile.TryAdd(profile, column))
                throw new InvalidInputException(
                    column.File,
                    $"{Quote(columnOfProfile[profile].Name)} and {Quote(column.Name)} are both the "
                        + $"{Spoken(profile)}; expected one."
                );
        }

        Follow([.. columnOfProfile.Keys], bus => ProfilesOfLoad(bus, areaOfBus[bus]));
        SwitchOnFollowers(columnOfProfile);
        SeriesColumn[] used =
        [
            .. columnOfProfile.Select(pair => AsProfile(pair.Key, pair.Value)).OfType<SeriesColumn>(),
        ];
        if (used.Length == 0)
            throw new InvalidInputException(
                series.Columns[0].File,
                "expected a series named load, or after an area, a bus, a fuel or a generator of the case, "
                    + "as in area_1, bus_3, wind or G1; "
                    + $"found {List(series.Columns.Select(column => Quote(column.Name)))}. "
                    + "Give one such a name with --rename COLUMN=NAME."
            );
        notes.Changed(
            "loads that follow no series, left the same in every period",
            network.Loads.Count(load => load is { Profile: null, Mw: > 0 })
        );
        return series with { Columns = used };
    }

    /// <summary>
    /// Makes a feeder follow a study's profiles: its loads <paramref name="loadProfile"/>, or else that of the bus that
    /// supplies it, and its generators those of their fuels.
    /// </summary>
    public void FollowHost(Study host, string bus, string? loadProfile)
    {
        HashSet<string> profiles = [.. host.Periods[0].Profiles.Keys];
        if (loadProfile is not null && !profiles.Contains(loadProfile))
            throw new InvalidInputException(
                "--profile",
                $"{Quote(loadProfile)} is not a column of the study's periods.{Suggestion(loadProfile, profiles)}"
            );
        // The host's generators may have the same names as the feeder's, and are not the same units.
        profiles.ExceptWith(network.Generators.Select(UnitProfile));
        string? area = host.Buses.FirstOrDefault(other => other.Name == bus)?.Area;
        Follow(profiles, _ => loadProfile is null ? ProfilesOfLoad(bus, area) : [loadProfile]);

        IEnumerable<string?> followed = network
            .Loads.Where(load => load.Mw > 0)
            .Select(load => load.Profile)
            .Concat(
                network
                    .Generators.Where(unit => unit is { InService: true, IsSlack: false })
                    .Select(unit => unit.Profile)
            );
        foreach ((string profile, int count) in followed.OfType<string>().CountBy(profile => profile))
            notes.Changed($"participants that follow the study's profile {profile}", count);
        notes.Changed(
            "loads that follow no series, left the same in every period",
            host.Periods.Length > 1 ? network.Loads.Count(load => load is { Profile: null, Mw: > 0 }) : 0,
            "name a profile for them with --profile"
        );
    }

    private static string BusProfile(string bus) => $"load_of_bus_{bus}";

    private static string AreaProfile(string area) => $"load_of_area_{area}";

    private static string UnitProfile(NetworkGenerator unit) => $"output_of_{unit.Name}";

    private static string FuelProfile(string fuel) => $"output_of_{CommonFuelName(fuel)}";

    private static string CommonFuelName(string fuel) =>
        Field.Normalise(fuel) switch
        {
            "pv" or "solar_pv" => "solar",
            "wp" or "wt" => "wind",
            string other => other,
        };

    private static string Spoken(string profile) => Printable(profile.Replace('_', ' '));

    /// <summary>The profiles that a load could follow, the most specific first.</summary>
    private static string[] ProfilesOfLoad(string bus, string? area) =>
        area is null ? [BusProfile(bus), SystemLoad] : [BusProfile(bus), AreaProfile(area), SystemLoad];

    private static string[] ProfilesOfUnit(NetworkGenerator unit) =>
        unit.Fuel is { } fuel ? [UnitProfile(unit), FuelProfile(fuel)] : [UnitProfile(unit)];

    private static string? ProfileFor(string column, Dictionary<string, string> profileOfName)
    {
        string name = Field.Normalise(column);
        string[] words = name.Split('_');
        string subject = string.Join('_', words.Where(word => !Measures.Contains(word)));
        if (subject.Length == 0)
            return words.Contains("load") || words.Contains("demand") ? SystemLoad : null;
        return profileOfName.GetValueOrDefault(name) ?? profileOfName.GetValueOrDefault(CommonFuelName(subject));
    }

    /// <summary>Every name that a series may go by. Where two things share one, the first here has it.</summary>
    private Dictionary<string, string> ProfilesByName()
    {
        Dictionary<string, string> profiles = [];
        void Add(string profile, params string?[] names)
        {
            foreach (string name in names.OfType<string>())
                profiles.TryAdd(Field.Normalise(name), profile);
        }
        foreach (string area in areaOfBus.Values.OfType<string>().Distinct())
            Add(
                AreaProfile(area),
                area,
                $"area_{area}",
                $"area{area}",
                $"zone_{area}",
                network.AreaNames.GetValueOrDefault(area)
            );
        foreach (string fuel in network.Generators.Select(unit => unit.Fuel).OfType<string>())
            Add(FuelProfile(fuel), CommonFuelName(fuel));
        foreach (NetworkGenerator unit in network.Generators)
            Add(UnitProfile(unit), unit.Name, unit.Label);
        foreach (NetworkLoad load in network.Loads)
            Add(BusProfile(load.Bus), $"bus_{load.Bus}", $"D{load.Bus}");
        return profiles;
    }

    private void Follow(HashSet<string> profiles, Func<string, string[]> profilesOfLoadAt)
    {
        network.Loads.Update(load => load with { Profile = Array.Find(profilesOfLoadAt(load.Bus), profiles.Contains) });
        network.Generators.Update(unit => unit with { Profile = Array.Find(ProfilesOfUnit(unit), profiles.Contains) });
    }

    /// <summary>
    /// A case is one hour, in which wind and sun may be off. Where all that follow a series are, it says when they run.
    /// </summary>
    private void SwitchOnFollowers(OrderedDictionary<string, SeriesColumn> columnOfProfile)
    {
        var peakOf = columnOfProfile.ToDictionary(pair => pair.Key, pair => pair.Value.Values.Max());
        HashSet<string?> running = [.. network.Generators.Where(unit => unit.InService).Select(unit => unit.Profile)];
        network.Generators.Update(unit =>
        {
            if (unit.Profile is null)
                return unit;
            bool isSwitchedOn = !running.Contains(unit.Profile);
            notes.ChangedIf(isSwitchedOn, "out-of-service generators that a series is for, put in service");
            double peak = peakOf[unit.Profile];
            bool isTooSmall = unit.Profile == UnitProfile(unit) && peak > Math.Max(HighestShare, unit.MaxMw);
            notes.ChangedIf(isTooSmall, "generators whose series goes above their limit, raised to its peak");
            return unit with { InService = unit.InService || isSwitchedOn, MaxMw = isTooSmall ? peak : unit.MaxMw };
        });
    }

    /// <summary>
    /// Loads take only the shape of a series, so that they peak at what the case gives. Generators take its MW. Null
    /// if nothing follows it.
    /// </summary>
    private SeriesColumn? AsProfile(string profile, SeriesColumn column)
    {
        double[] loads =
        [
            .. network.Loads.Where(load => load.Profile == profile && load.Mw > 0).Select(load => load.Mw),
        ];
        double[] units =
        [
            .. network.Generators.Where(unit => unit.Profile == profile && unit.InService).Select(unit => unit.MaxMw),
        ];
        if (loads.Length + units.Length == 0)
        {
            notes.LeftOut(
                $"the series {column.Name}",
                effect: "all that it could be for follow a more specific series"
            );
            return null;
        }
        double peak = column.Values.Max();
        double mw = loads.Sum() + units.Sum();
        double divisor = Math.Max(1, peak);
        if (units.Length > 0)
            divisor = peak > HighestShare ? Math.Max(mw, peak) : 1;
        notes.Changed(
            $"{(units.Length > 0 ? "generators" : "loads")} that follow the series {column.Name}",
            loads.Length + units.Length,
            $"its peak of {Number(Math.Round(peak, 2))} stands for {Number(Math.Round(mw * peak / divisor, 1))} MW"
        );
        return new SeriesColumn(profile, column.File, Array.ConvertAll(column.Values, value => value / divisor));
    }
}
