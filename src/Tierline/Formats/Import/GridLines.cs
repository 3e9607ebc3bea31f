using Tierline.Studies;
using Tierline.Studies.Columns;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import;

/// <summary>A network's branches and DC lines as a study's lines and candidates.</summary>
internal sealed class GridLines
{
    private readonly UniqueNames names = new();
    private readonly Dictionary<string, double> baseKvOfBus;
    private readonly ImportNotes notes;

    /// <param name="network">The source of the branches.</param>
    /// <param name="allGenerationMw">The size of a candidate that has no rating.</param>
    /// <param name="notes">Told of what changes.</param>
    public GridLines(PowerNetwork network, double allGenerationMw, ImportNotes notes)
    {
        this.notes = notes;
        baseKvOfBus = network.Buses.ToDictionary(bus => bus.Name, bus => bus.BaseKv);
        foreach (NetworkBranch branch in network.Branches)
        {
            Line line = AcLine(branch);
            if (branch.ConstructionCost is { } cost)
                AddCandidate(line, cost, allGenerationMw);
            else
                Lines.Add(line);
        }
        Lines.AddRange(network.DcLines.Select(DcLink));
    }

    public List<Line> Lines { get; } = [];

    public List<Candidate> Candidates { get; } = [];

    private void AddCandidate(Line line, double cost, double allGenerationMw)
    {
        notes.ChangedIf(line.CapacityMw is null, "unlimited candidates, sized at all generation");
        Candidates.Add(new Candidate(line.Name, [line.CapacityMw ?? allGenerationMw], cost, 0));
        Lines.Add(line with { CapacityMw = 0 });
    }

    private Line AcLine(NetworkBranch branch)
    {
        // A name such as 1-2 would turn into a date in a spreadsheet.
        string name = names.Take($"L{branch.From}-{branch.To}");
        double kv = baseKvOfBus[branch.From];
        double? rating = branch.RatingMw is { } mw ? Tidy(mw) : null;
        return new Line(name, branch.From, branch.To, Tidy(branch.Reactance * branch.Tap), rating)
        {
            PhaseShiftDeg = Tidy(branch.ShiftDeg),
            EmergencyFactor = EmergencyFactor(branch),
            Contingency = !branch.IsSwitch,
            MinAngleDeg = branch.MinAngleDeg,
            MaxAngleDeg = branch.MaxAngleDeg,
            ResistancePu = branch.Resistance > 0 ? Tidy(branch.Resistance) : null,
            BaseKv = kv > 0 && kv == baseKvOfBus[branch.To] ? kv : null,
            LengthKm = branch.LengthKm is > 0 and double km ? Tidy(km) : null,
        };
    }

    /// <summary>
    /// Nothing is redispatched after an outage, so rating B, which may be held for longer, comes before C. Many files
    /// just repeat rating A, which leaves the factor to the study's key.
    /// </summary>
    private double? EmergencyFactor(NetworkBranch branch)
    {
        if (branch.RatingMw is not { } normal)
            return null;
        foreach (double rating in branch.OtherRatingsMw)
        {
            if (rating > normal)
                return Tidy(Math.Min(rating / normal, Bounds.EmergencyFactor.Most));
        }
        notes.LeftOutIf(
            branch.OtherRatingsMw.Any(rating => rating > 0 && rating < normal),
            "emergency ratings that are below the normal one",
            "after an outage, these lines may carry their rating times emergency_factor"
        );
        return null;
    }

    /// <summary>A link runs in the direction of its larger limit, which is its rating.</summary>
    private Line DcLink(NetworkDcLine given)
    {
        NetworkDcLine link =
            -given.MinMw > given.MaxMw
                ? given with
                {
                    From = given.To,
                    To = given.From,
                    MinMw = -given.MaxMw,
                    MaxMw = -given.MinMw,
                }
                : given;
        bool isOneWay = link.MinMw >= 0;
        bool keepsLosses = isOneWay && link.Efficiency is > 0 and <= 1;
        notes.LeftOutIf(
            !keepsLosses && link.Efficiency != 1,
            "losses of DC lines",
            "only a one-way link can lose a share of its flow, so generation is lower by these losses"
        );
        double? rating = double.IsFinite(link.MaxMw) ? Tidy(link.MaxMw) : null;
        return new Line(names.Take($"DC{link.From}-{link.To}"), link.From, link.To, 0, rating)
        {
            Kind = LineKind.Dc,
            MinFlowMw = link.MinMw == -link.MaxMw ? null : Tidy(link.MinMw) + 0.0,
            Efficiency = keepsLosses ? Tidy(link.Efficiency) : 1,
        };
    }
}
