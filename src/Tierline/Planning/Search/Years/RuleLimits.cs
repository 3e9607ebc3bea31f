using Tierline.Solvers.Separable;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// The rules between candidates as limits on a relaxation's point. They only guide it: boxes enforce the rules. A
/// built candidate's share lies between that of its smallest size and 1, which stands in for its flag.
/// </summary>
internal static class RuleLimits
{
    public static CutPool Of(Decisions decisions)
    {
        var pool = new CutPool(int.MaxValue, decisions.Dimensions);
        void Add(double constant, int[] coordinates, double[] slopes) =>
            pool.Add(new Cut(constant, new RowCoefficients(slopes, coordinates)));
        void Requires(int second, int first) => Add(0, [first, second], [1 / decisions.Share(first, 1), -1]);

        foreach (int c in decisions.Circuits)
        {
            if (decisions.FlagOf(c) is { } flag)
                Add(0, [flag, c], [1, -1]);
        }
        foreach ((int first, int second) in decisions.Rules.Twins)
            Requires(second, first);
        foreach (int[] project in decisions.Rules.Projects)
        {
            for (int k = 0; k < project.Length; k++)
                Requires(project[k], project[(k + 1) % project.Length]);
        }
        foreach (int[] rivals in decisions.Rules.Rivals)
            Add(1, rivals, Array.ConvertAll(rivals, _ => -1.0));
        if (decisions.Rules.Budget is { } budget and > 0)
        {
            int[] all = [.. Enumerable.Range(0, decisions.Count)];
            Add(1, all, Array.ConvertAll(all, c => -decisions[c].Cost(decisions[c].Sizes[^1]) / budget));
        }
        return pool;
    }
}
