using Tierline.Reports.Views;

namespace Tierline.Tests.Reports;

public sealed class OutlineTests
{
    [Theory]
    [InlineData(-1.9, 52.5, true)] // Birmingham
    [InlineData(3, 56, false)] // The North Sea
    [InlineData(-97.7, 30.3, true)] // Austin
    [InlineData(-87.5, 47.7, false)] // Lake Superior
    [InlineData(50.5, 42, false)] // The Caspian Sea
    [InlineData(-177, 67, true)] // Chukotka, past the date line
    public void LandIsWhereItShouldBeAndStaysInsideTheBox(double longitude, double latitude, bool isLand)
    {
        const double reach = 5;
        List<Outline> shores =
        [
            .. Outlines
                .Within(new Place(longitude - reach, latitude - reach), new Place(longitude + reach, latitude + reach))
                .Where(outline => outline.Kind is OutlineKind.Land or OutlineKind.Water),
        ];

        Outline? uppermost = shores.FindLast(shore => Encloses(shore.Path, new Place(longitude, latitude)));
        Assert.Equal(isLand, uppermost?.Kind == OutlineKind.Land);
        Assert.All(shores.SelectMany(shore => shore.Path), place =>
            Assert.InRange(Math.Max(Math.Abs(place.X - longitude), Math.Abs(place.Y - latitude)), 0, reach + 1e-9)
        );
    }

    /// <summary>Whether a ray to the east crosses the ring an odd number of times.</summary>
    private static bool Encloses(List<Place> ring, Place place)
    {
        bool Crosses(Place a, Place b) =>
            a.Y > place.Y != b.Y > place.Y && place.X < a.X + ((b.X - a.X) * (place.Y - a.Y) / (b.Y - a.Y));
        return ring.Zip(ring.Skip(1).Append(ring[0]), Crosses).Count(crosses => crosses) % 2 == 1;
    }
}
