using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>Where to draw the buses, and the coastlines and borders around them.</summary>
/// <param name="Buses">By bus, on a plane with the same scale in both directions.</param>
/// <param name="Outlines">On the same plane. Empty unless the buses are placed in degrees.</param>
internal sealed record GridLayout(Place[] Buses, IReadOnlyList<Outline> Outlines)
{
    /// <summary>The share of buses that must have coordinates. The others are put among their neighbours.</summary>
    private const double EnoughPlaced = 0.8;

    /// <summary>How far the outlines reach from the grid's middle, in units of its longer side.</summary>
    private const double Reach = 1.5;

    /// <summary>Keeps a grid near a pole from being drawn with no width.</summary>
    private const double LeastNarrowing = 0.1;

    /// <summary>At the study's own coordinates, or else by <see cref="StressLayout"/>.</summary>
    public static GridLayout Of(IndexedStudy study)
    {
        ILookup<int, int> neighbours = study
            .Lines.SelectMany(line => new[] { (Bus: line.From, Other: line.To), (Bus: line.To, Other: line.From) })
            .Distinct()
            .ToLookup(end => end.Bus, end => end.Other);
        Place?[] given = [.. study.Source.Buses.Select(GivenPlace)];
        bool isPlaced =
            given.Count(place => place is not null) >= EnoughPlaced * study.Buses.Length
            && given.Distinct().Count() > 1;
        if (!isPlaced)
            return new GridLayout(StressLayout.Places(study.Buses.Length, neighbours), []);
        return study.Source.Coordinates == Coordinates.Degrees || LookLikeDegrees([.. given.OfType<Place>()])
            ? Project(Complete(AcrossDateLine(given), neighbours))
            : new GridLayout(Complete(given, neighbours), []);
    }

    private static Place? GivenPlace(Bus bus) => bus is { X: { } x, Y: { } y } ? new Place(x, y) : null;

    /// <summary>
    /// Format 1 cannot say that its places are degrees. Surveyed ones have many decimals, and lie on land within one
    /// continent's breadth. Those of a drawing are round numbers, or spread wider, or lie around zero, which is at sea.
    /// </summary>
    private static bool LookLikeDegrees(Place[] places)
    {
        const double widest = 60;
        const int mostTried = 100;
        bool Spans(Func<Place, double> along, double limit) =>
            places.All(place => Math.Abs(along(place)) <= limit) && places.Max(along) - places.Min(along) <= widest;
        static bool IsSurveyed(Place place) => Math.Round(place.X, 2) != place.X || Math.Round(place.Y, 2) != place.Y;

        Place[] tried = [.. places.Where((_, index) => index % (1 + (places.Length / mostTried)) == 0)];
        return Spans(place => place.X, 180)
            && Spans(place => place.Y, 90)
            && tried.Count(IsSurveyed) >= EnoughPlaced * tried.Length
            && Views.Outlines.CountOnLand(tried) >= EnoughPlaced * tried.Length;
    }

    /// <summary>Counts longitudes on past 180 degrees, if that brings the buses closer together.</summary>
    private static Place?[] AcrossDateLine(Place?[] given)
    {
        static double? Width(Place?[] places) => places.Max(place => place?.X) - places.Min(place => place?.X);
        Place?[] eastward = Array.ConvertAll(given, place =>
            place is { X: < 0 } west ? west with { X = west.X + 360 } : place
        );
        return Width(given) > 180 && Width(eastward) < Width(given) ? eastward : given;
    }

    private static Place[] Complete(Place?[] given, ILookup<int, int> neighbours)
    {
        static Place? Mean(IEnumerable<Place?> places) =>
            places.OfType<Place>().ToList() is [_, ..] known
                ? new Place(known.Average(place => place.X), known.Average(place => place.Y))
                : null;
        Place centre = Mean(given) ?? default;
        return
        [
            .. given.Select((place, bus) => place ?? Mean(neighbours[bus].Select(other => given[other])) ?? centre),
        ];
    }

    /// <summary>The equirectangular projection, true to scale at the grid's middle latitude.</summary>
    private static GridLayout Project(Place[] degrees)
    {
        var southWest = new Place(degrees.Min(place => place.X), degrees.Min(place => place.Y));
        var northEast = new Place(degrees.Max(place => place.X), degrees.Max(place => place.Y));
        var middle = new Place((southWest.X + northEast.X) / 2, (southWest.Y + northEast.Y) / 2);
        double narrowing = Math.Max(LeastNarrowing, Math.Cos(double.DegreesToRadians(middle.Y)));
        Place OnPlane(Place place) => new(narrowing * (place.X - middle.X), place.Y - middle.Y);

        double reach = Reach * Math.Max(narrowing * (northEast.X - southWest.X), northEast.Y - southWest.Y);
        double across = Math.Min(180, reach / narrowing);
        IEnumerable<Outline> outlines = Views.Outlines.Within(
            new Place(middle.X - across, middle.Y - reach),
            new Place(middle.X + across, middle.Y + reach)
        );
        return new GridLayout(
            Array.ConvertAll(degrees, OnPlane),
            [.. outlines.Select(outline => outline with { Path = outline.Path.ConvertAll(OnPlane) })]
        );
    }
}
