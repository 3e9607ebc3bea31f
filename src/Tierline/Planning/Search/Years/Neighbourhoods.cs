using Tierline.Studies;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// Picks small boxes to look for better states in, for stages with too many decisions to search through. Each keeps
/// most of what a good state builds, bans a part of it, and leaves the rest open. The walk may go a little downhill.
/// </summary>
internal sealed class Neighbourhoods(Decisions decisions)
{
    private const int MostFreed = 8;

    /// <summary>The walk stays within this share of the best state's charges below its score.</summary>
    private const double Latitude = 0.03;

    private readonly PortableRandom random = new(1);
    private KnownState? best;
    private KnownState? current;

    /// <summary>
    /// The next box inside <paramref name="whole"/>, and the score that a state must beat to be walked to.
    /// </summary>
    public (StateBox Box, double Threshold) Next(StateBox whole, KnownState bestKnown, StagePrices prices)
    {
        if (!ReferenceEquals(best, bestKnown) || current is null || !whole.Contains(current.Levels))
            current = bestKnown;
        best = bestKnown;

        LevelRange[] ranges = [.. whole.Ranges];
        int[] built =
        [
            .. Enumerable
                .Range(0, decisions.Count)
                .Where(c => current.Levels[c] > 0 && ranges[c].MayBeUnbuilt)
                .OrderBy(_ => random.Uniform()),
        ];
        foreach (int c in built.Skip(2 + random.Below(MostFreed)))
            ranges[c] = ranges[c].Above(0);
        if (built is [int banned, ..])
            Ban(ranges, banned);

        double charges = best.AddedMw.Select((mw, c) => prices.Charges[c].At(mw)).Sum();
        return (new StateBox(ranges), prices.Score(best) - (Latitude * random.Uniform() * Math.Abs(charges)));
    }

    public void WalkTo(KnownState state) => current = state;

    /// <summary>Twins are built in order, so it is the last of a candidate's that can go.</summary>
    private void Ban(LevelRange[] ranges, int c)
    {
        foreach ((int first, int second) in decisions.Rules.Twins)
        {
            if (first == c && current!.Levels[second] > 0)
                c = second;
        }
        ranges[c] = LevelRange.Unbuilt;
    }
}
