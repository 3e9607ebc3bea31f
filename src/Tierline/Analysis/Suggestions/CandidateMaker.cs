using System.Globalization;
using Tierline.Studies;

namespace Tierline.Analysis.Suggestions;

/// <summary>Gives suggestions their sizes, costs and names.</summary>
internal sealed class CandidateMaker(Study study)
{
    private readonly Dictionary<string, Line> lines = study.Lines.ToDictionary(line => line.Name);
    private readonly HashSet<string> taken = [.. study.Candidates.Select(candidate => candidate.Asset)];

    /// <summary>Three digits, which is more than such estimates are good for.</summary>
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// New conductors for a line, and a larger unit in place of a transformer. A DC link is doubled, for the cost of a
    /// new line.
    /// </summary>
    public static Suggestion Uprate(Line line, Route route, double price)
    {
        double rating = line.CapacityMw!.Value;
        bool isLink = line.Kind == LineKind.Dc;
        double added = isLink ? rating : Rounded(rating * route.Costs.UprateShare);
        double cost = isLink
            ? NewCost(route, rating)
            : route.LengthKm * route.Costs.UprateCostPerKm ?? NewCost(route, rating + added);
        return new Suggestion(SuggestionKind.Uprate, Offer(line.Name, added, cost, route), line, price);
    }

    public static string SecondName(Line line) => $"{line.Name} second";

    public Suggestion SecondCircuit(Line line, Route route, double price)
    {
        double rating = line.CapacityMw!.Value;
        Line copy = Unbuilt(line with { Name = SecondName(line) });
        return new Suggestion(
            SuggestionKind.SecondCircuit,
            Offer(copy.Name, rating, NewCost(route, rating), route),
            copy,
            price
        );
    }

    public Suggestion Corridor(Corridor corridor, double price)
    {
        Route route = corridor.Route;
        bool hasColumns = study.Format > 1;
        Line line = Unbuilt(
            new Line(
                $"new {corridor.FromBus}-{corridor.ToBus}",
                corridor.FromBus,
                corridor.ToBus,
                Rounded(corridor.ReactancePu),
                0
            )
            {
                BaseKv = hasColumns && !route.IsGuessed ? route.Kv : null,
                LengthKm = hasColumns && !route.IsGuessed ? Rounded(route.LengthKm!.Value) : null,
            }
        );
        double rating = route.Costs.RatingMw;
        return new Suggestion(
            SuggestionKind.NewCorridor,
            Offer(line.Name, rating, NewCost(route, rating), route),
            line,
            price
        );
    }

    private static double NewCost(Route route, double ratingMw) =>
        route.LengthKm * route.Costs.NewCostPerKm ?? ratingMw * route.Costs.TransformerCostPerMw;

    private static Candidate Offer(string line, double sizeMw, double cost, Route route) =>
        new(line, [sizeMw], Rounded(cost), 0) { LifetimeYears = route.Costs.LifetimeYears };

    /// <summary>
    /// The line with no capacity and a free name. One that an earlier suggestion left behind, whose candidate the user
    /// has since removed, is used again.
    /// </summary>
    private Line Unbuilt(Line line)
    {
        for (int number = 1; ; number++)
        {
            string name = number == 1 ? line.Name : $"{line.Name} {number}";
            Line? there = lines.GetValueOrDefault(name);
            bool isLeftOver = there is { CapacityMw: 0 } && there.FromBus == line.FromBus && there.ToBus == line.ToBus;
            if ((there is null || isLeftOver) && taken.Add(name))
                return there ?? line with { Name = name, CapacityMw = 0 };
        }
    }
}
