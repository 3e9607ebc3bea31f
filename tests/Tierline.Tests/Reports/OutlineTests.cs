using Tierline.Reports.Views;
using Tierline.Studies;
using Tierline.Studies.Indexed;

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

        Outline? uppermost = shores.FindLast(shore => shore.Encloses(new Place(longitude, latitude)));
        Assert.Equal(isLand, uppermost?.Kind == OutlineKind.Land);
        Assert.All(shores.SelectMany(shore => shore.Path), place =>
            Assert.InRange(Math.Max(Math.Abs(place.X - longitude), Math.Abs(place.Y - latitude)), 0, reach + 1e-9)
        );
    }

    [Theory]
    [InlineData(-113.8356, 33.3961, 0.5, true)] // Arizona
    [InlineData(10, 20, 0.5, false)] // A drawing that happens to lie in the Sahara
    [InlineData(0.1234, 0.5678, 0.5, false)]
    [InlineData(10.1234, 20.5678, 70, false)]
    public void PlacesThatCanOnlyBeDegreesGetOutlinesUnasked(double x, double y, double step, bool hasOutlines)
    {
        Study study = Repository.Load("traps/two-bus") with
        {
            Buses = [new("A") { X = x, Y = y }, new("B") { X = x + step, Y = y + 0.5 }],
        };
        Assert.Equal(hasOutlines, GridLayout.Of(new IndexedStudy(study)).Outlines.Count > 0);
    }
}
