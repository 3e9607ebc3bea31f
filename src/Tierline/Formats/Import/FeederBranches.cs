using System.Numerics;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>Joins a feeder's parallel branches, each set into the one branch that does the same.</summary>
internal static class FeederBranches
{
    /// <summary>
    /// Buses that closed switches join count as one, so two transformers onto coupled busbars are parallel too. Real
    /// loops are left for the caller to refuse.
    /// </summary>
    public static List<NetworkBranch> JoinParallel(
        List<NetworkBranch> branches,
        List<NetworkShunt> shunts,
        double baseMva,
        ImportNotes notes
    )
    {
        var indexOf = branches
            .SelectMany(branch => new[] { branch.From, branch.To })
            .Distinct()
            .Index()
            .ToDictionary(node => node.Item, node => node.Index);
        var busbars = new Islands(indexOf.Count);
        int Busbar(string node) => busbars.Of(indexOf[node]);
        HashSet<NetworkBranch> couplers = new(ReferenceEqualityComparer.Instance);
        foreach (NetworkBranch branch in branches.Where(branch => branch.Impedance == 0 && branch.Tap == 1))
        {
            if (busbars.Join(indexOf[branch.From], indexOf[branch.To]))
                couplers.Add(branch);
        }
        (int, int) Ends(NetworkBranch branch) =>
            (Math.Min(Busbar(branch.From), Busbar(branch.To)), Math.Max(Busbar(branch.From), Busbar(branch.To)));
        ILookup<(int, int), NetworkBranch> between = branches.ToLookup(Ends);

        List<NetworkBranch> joined = [];
        HashSet<(int, int)> done = [];
        foreach (NetworkBranch branch in branches)
        {
            if (couplers.Contains(branch))
            {
                joined.Add(branch);
            }
            else if (Busbar(branch.From) == Busbar(branch.To))
            {
                notes.LeftOut("branches that closed switches bypass", effect: "they carry nothing");
                shunts.Add(NetworkShunt.Of(branch.From, branch.FromShunt + branch.ToShunt, baseMva));
            }
            else if (done.Add(Ends(branch)))
            {
                IEnumerable<NetworkBranch> aligned = between[Ends(branch)]
                    .Select(other => Busbar(other.From) == Busbar(branch.From) ? other : other.Reversed());
                joined.Add(Equivalent([.. aligned], notes));
            }
        }
        return joined;
    }

    /// <summary>
    /// The admittances add up, and the tap is their weighted mean. What circulates between unequal taps becomes a
    /// shunt. The rating is the flow at which the first of them is full.
    /// </summary>
    private static NetworkBranch Equivalent(List<NetworkBranch> parallel, ImportNotes notes)
    {
        NetworkBranch first = parallel[0];
        if (parallel.Count == 1)
            return first;
        notes.Changed("parallel branches, joined into one", parallel.Count, "it is full when the first of them is");
        notes.LeftOutIf(
            parallel.Exists(branch => branch.ShiftDeg != first.ShiftDeg),
            "unequal phase shifts of parallel branches",
            "the power that circulates between them, and its losses, are missing"
        );
        Complex Sum(Func<NetworkBranch, Complex> term) =>
            parallel.Aggregate(Complex.Zero, (sum, branch) => sum + term(branch));
        Complex admittance = Sum(branch => 1 / branch.Impedance);
        double tap = first.Tap;
        Complex circulating = 0;
        if (parallel.Exists(branch => branch.Tap != first.Tap))
        {
            tap = 1 / (Sum(branch => 1 / branch.Impedance / branch.Tap) / admittance).Real;
            circulating = Sum(branch => Math.Pow((1 / branch.Tap) - (1 / tap), 2) / branch.Impedance);
        }
        Complex impedance = 1 / admittance;
        return first with
        {
            Resistance = Math.Max(0, impedance.Real),
            Reactance = impedance.Imaginary,
            Tap = tap,
            RatingMw = parallel.Min(branch => branch.RatingMw * (branch.Impedance * admittance).Magnitude),
            FromShunt = Sum(branch => branch.FromShunt) + circulating,
            ToShunt = Sum(branch => branch.ToShunt),
        };
    }
}
