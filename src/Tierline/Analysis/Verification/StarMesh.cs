namespace Tierline.Analysis.Verification;

/// <summary>An AC line between two buses, by their positions.</summary>
internal readonly record struct GridBranch(int Line, int From, int To, double Susceptance);

/// <summary>
/// Solves a DC power flow by taking the buses out one by one, each star of lines becoming a mesh between its
/// neighbours. The last bus of each island is its reference. A bus's own susceptance is always summed afresh from its
/// lines, so that a closed switch beside long lines costs no digits.
/// </summary>
internal sealed class StarMesh
{
    /// <summary>A bus whose susceptances cancel to less than this share waits until its neighbours have gone.</summary>
    private const double SafeShare = 1e-3;

    private readonly List<Star> stars = [];

    public StarMesh(int busCount, IEnumerable<GridBranch> branches)
    {
        Dictionary<int, double>[] mesh = [.. Enumerable.Range(0, busCount).Select(_ => new Dictionary<int, double>())];
        foreach (GridBranch branch in branches)
            Join(mesh, branch.From, branch.To, branch.Susceptance);

        var waiting = new PriorityQueue<int, Rank>(mesh.Select((lines, bus) => (bus, Rank.Of(lines))));
        bool[] isGone = new bool[busCount];
        while (waiting.TryDequeue(out int bus, out Rank rank))
        {
            if (isGone[bus] || rank != Rank.Of(mesh[bus]))
                continue;
            isGone[bus] = true;
            stars.Add(TakeOut(mesh, bus));
            foreach (int neighbour in stars[^1].Neighbours)
                waiting.Enqueue(neighbour, Rank.Of(mesh[neighbour]));
        }
    }

    /// <summary>Replaces injections, which must balance in each island, by angles.</summary>
    public void Solve(double[] values)
    {
        foreach (Star star in stars)
        {
            double injection = values[star.Bus];
            for (int k = 0; injection != 0 && k < star.Neighbours.Length; k++)
                values[star.Neighbours[k]] += star.Shares[k] * injection;
        }
        for (int position = stars.Count - 1; position >= 0; position--)
        {
            Star star = stars[position];
            double angle = values[star.Bus] * star.Reactance;
            for (int k = 0; k < star.Neighbours.Length; k++)
                angle += star.Shares[k] * values[star.Neighbours[k]];
            values[star.Bus] = angle;
        }
    }

    private static Star TakeOut(Dictionary<int, double>[] mesh, int bus)
    {
        int[] neighbours = [.. mesh[bus].Keys];
        double[] susceptances = [.. mesh[bus].Values];
        double reactance = neighbours.Length == 0 ? 0 : 1 / susceptances.Sum();
        for (int i = 0; i < neighbours.Length; i++)
        {
            mesh[neighbours[i]].Remove(bus);
            for (int j = 0; j < i; j++)
                Join(mesh, neighbours[i], neighbours[j], susceptances[i] * susceptances[j] * reactance);
        }
        return new Star(bus, reactance, neighbours, Array.ConvertAll(susceptances, own => own * reactance));
    }

    private static void Join(Dictionary<int, double>[] mesh, int first, int second, double susceptance)
    {
        double total = mesh[first].GetValueOrDefault(second) + susceptance;
        mesh[first][second] = total;
        mesh[second][first] = total;
    }

    /// <summary>A bus as it was taken out: the reactance of all its lines in parallel, and each one's share.</summary>
    private sealed record Star(int Bus, double Reactance, int[] Neighbours, double[] Shares);

    /// <summary>
    /// Safe buses go first, and of those the ones with the fewest lines, which keeps the mesh sparse.
    /// </summary>
    private readonly record struct Rank(double Danger, int LineCount) : IComparable<Rank>
    {
        public static Rank Of(Dictionary<int, double> lines)
        {
            double left = lines.Count == 0 ? 1 : Math.Abs(lines.Values.Sum()) / lines.Values.Sum(Math.Abs);
            return new Rank(left < SafeShare ? SafeShare - left : 0, lines.Count);
        }

        public int CompareTo(Rank other) => (Danger, LineCount).CompareTo((other.Danger, other.LineCount));
    }
}
