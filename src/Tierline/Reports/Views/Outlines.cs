using System.Globalization;
using System.IO.Compression;

namespace Tierline.Reports.Views;

/// <summary>A place on the map, with X rising to the right and Y upwards.</summary>
internal readonly record struct Place(double X, double Y);

/// <summary>In the order in which they are drawn.</summary>
internal enum OutlineKind
{
    Land,
    Water,
    Province,
    Border,
}

/// <summary>The shore of land or water, or a stretch of a border, in degrees.</summary>
internal sealed record Outline(OutlineKind Kind, List<Place> Path)
{
    /// <summary>Whether a ray to the east crosses the closed path an odd number of times.</summary>
    public bool Encloses(Place place)
    {
        bool Crosses(Place a, Place b) =>
            a.Y > place.Y != b.Y > place.Y && place.X < a.X + ((b.X - a.X) * (place.Y - a.Y) / (b.Y - a.Y));
        return Path.Zip(Path.Skip(1).Append(Path[0]), Crosses).Count(crosses => crosses) % 2 == 1;
    }
}

/// <summary>
/// Natural Earth's coastlines, lakes and borders, from the file that <c>build/outlines.cjs</c> makes.
/// </summary>
internal static class Outlines
{
    private const double StepsPerDegree = 100;

    /// <summary>A path may run past the date line, and so be seen a whole turn from where it is stored.</summary>
    private static readonly double[] Turns = [-360, 0, 360];

    /// <summary>The parts that lie in the box with these corners.</summary>
    public static IEnumerable<Outline> Within(Place southWest, Place northEast)
    {
        bool IsInside(Place place) =>
            place.X >= southWest.X && place.X <= northEast.X && place.Y >= southWest.Y && place.Y <= northEast.Y;

        foreach (Outline outline in Read())
        {
            double west = outline.Path.Min(place => place.X);
            double east = outline.Path.Max(place => place.X);
            foreach (double turn in Turns.Where(turn => west + turn < northEast.X && east + turn > southWest.X))
            {
                List<Place> path = outline.Path.ConvertAll(place => place with { X = place.X + turn });
                IEnumerable<List<Place>> parts = outline.Kind is OutlineKind.Land or OutlineKind.Water
                    ? [ClipRing(path, southWest, northEast)]
                    : Stretches(path, IsInside);
                foreach (List<Place> part in parts.Where(part => part.Count > 1))
                    yield return outline with
                    {
                        Path = part,
                    };
            }
        }
    }

    /// <summary>How many of the places lie within the shores of land, lakes included.</summary>
    public static int CountOnLand(IReadOnlyList<Place> places)
    {
        var southWest = new Place(places.Min(place => place.X) - 1, places.Min(place => place.Y) - 1);
        var northEast = new Place(places.Max(place => place.X) + 1, places.Max(place => place.Y) + 1);
        List<Outline> land = [.. Within(southWest, northEast).Where(outline => outline.Kind == OutlineKind.Land)];
        return places.Count(place => land.Exists(shore => shore.Encloses(place)));
    }

    private static IEnumerable<Outline> Read()
    {
        using Stream packed = typeof(Outlines).Assembly.GetManifestResourceStream("outlines.gz")!;
        using var reader = new StreamReader(new GZipStream(packed, CompressionMode.Decompress));
        while (reader.ReadLine() is { } line)
        {
            string[] words = line.Split(' ');
            List<Place> path = [];
            int east = 0;
            int north = 0;
            for (int word = 1; word < words.Length; word += 2)
            {
                east += int.Parse(words[word], CultureInfo.InvariantCulture);
                north += int.Parse(words[word + 1], CultureInfo.InvariantCulture);
                path.Add(new Place(east / StepsPerDegree, north / StepsPerDegree));
            }
            yield return new Outline(Enum.Parse<OutlineKind>(words[0], ignoreCase: true), path);
        }
    }

    /// <summary>Cuts a closed path by each side of the box in turn (Sutherland and Hodgman, 1974).</summary>
    private static List<Place> ClipRing(List<Place> ring, Place southWest, Place northEast)
    {
        ring = Keep(ring, place => place.X - southWest.X);
        ring = Keep(ring, place => northEast.X - place.X);
        ring = Keep(ring, place => place.Y - southWest.Y);
        return Keep(ring, place => northEast.Y - place.Y);
    }

    /// <summary>The part of a closed path whose distance inside a straight edge is not negative.</summary>
    private static List<Place> Keep(List<Place> ring, Func<Place, double> depth)
    {
        List<Place> kept = [];
        foreach ((int index, Place from) in ring.Index())
        {
            Place to = ring[(index + 1) % ring.Count];
            if (depth(from) >= 0)
                kept.Add(from);
            if (depth(from) >= 0 != depth(to) >= 0)
            {
                double share = depth(from) / (depth(from) - depth(to));
                kept.Add(new Place(from.X + (share * (to.X - from.X)), from.Y + (share * (to.Y - from.Y))));
            }
        }
        return kept;
    }

    /// <summary>The runs of an open path whose steps have an end inside.</summary>
    private static IEnumerable<List<Place>> Stretches(List<Place> path, Func<Place, bool> isInside)
    {
        List<Place> stretch = [];
        foreach ((Place from, Place to) in path.Zip(path.Skip(1)))
        {
            if (isInside(from) || isInside(to))
            {
                stretch.AddRange(stretch.Count == 0 ? [from, to] : [to]);
            }
            else if (stretch.Count > 0)
            {
                yield return stretch;
                stretch = [];
            }
        }
        yield return stretch;
    }
}
