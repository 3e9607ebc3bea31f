using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Export;

/// <summary>Writes a year as the CSV folder that PyPSA's <c>Network</c> opens.</summary>
internal sealed class PypsaWriter(YearGrid grid, string folder)
{
    /// <summary>The version whose layout and defaults are followed.</summary>
    private const string Version = "1.0.0";

    private readonly Dictionary<string, double> voltages = grid.Buses.ToDictionary(
        bus => bus.Name,
        bus => bus.BaseKv ?? 1
    );
    private readonly PypsaTable lines = new("lines");
    private readonly PypsaTable transformers = new("transformers");
    private readonly PypsaTable links = new("links");
    private readonly PypsaTable generators = new("generators");
    private readonly PypsaTable loads = new("loads");
    private readonly PypsaTable storageUnits = new("storage_units");

    /// <summary>What the folder cannot hold is added to the grid's notes.</summary>
    public void Write()
    {
        grid.Branches.ForEach(AddBranch);
        grid.Bidders.ForEach(AddBidder);
        grid.Stores.ForEach(AddStore);
        PypsaTable network = new PypsaTable("network")
            .Add(grid.Title)
            .Set("pypsa_version", Version)
            .Set("value_of_lost_load", grid.Source.ValueOfLostLoad);
        foreach (
            PypsaTable table in (PypsaTable[])
                [network, Buses(), Carriers(), lines, transformers, links, generators, loads, storageUnits]
        )
            table.Write(folder);
        WriteSnapshots();
        grid.Notes.Add(
            "Loads must be served in PyPSA, so it finds no solution where the market here sheds fixed demand."
        );
        grid.NoteIf(
            grid.Branches.Exists(branch =>
                branch.Source.MinAngleDeg is not null || branch.Source.MaxAngleDeg is not null
            ),
            "Angle limits are written, but PyPSA 1.3 does not enforce them."
        );
    }

    /// <summary>The largest finite limit, of which all are written as shares, or 1 if there is none above 0.</summary>
    private static double Nominal(IEnumerable<double> limits)
    {
        double largest = limits.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        return largest > 0 ? largest : 1;
    }

    private static string CarrierOf(GridBidder bidder) => bidder.Source.GroupOrDefault;

    private PypsaTable Buses()
    {
        var table = new PypsaTable("buses");
        foreach (Bus bus in grid.Buses)
            table
                .Add(bus.Name)
                .Set("v_nom", bus.BaseKv)
                .Set("x", bus.X)
                .Set("y", bus.Y)
                .Set("location", bus.Label)
                .Set("area", bus.Area);
        return table;
    }

    private PypsaTable Carriers()
    {
        var table = new PypsaTable("carriers");
        foreach (string carrier in grid.Bidders.Select(CarrierOf).Prepend("AC").Distinct())
            table.Add(carrier);
        return table;
    }

    private void AddBranch(GridBranch branch)
    {
        Line line = branch.Source;
        double nominal = Nominal(branch.MostMw.Concat(branch.LeastMw));
        IEnumerable<double> most = branch.MostMw.Select(mw => mw / nominal);
        if (line.Kind == LineKind.Dc)
        {
            Start(links, line)
                .Set("p_nom", nominal)
                .Set("p_min_pu", branch.LeastMw.Select(mw => mw / nominal))
                .Set("p_max_pu", most)
                .Set("efficiency", line.Efficiency);
            return;
        }

        // A line's impedance is in ohm, and a transformer's per unit of its own rating. Only the latter can shift.
        double kv = voltages[line.FromBus];
        bool isTransformer = line.PhaseShiftDeg != 0 || kv != voltages[line.ToBus];
        double perUnit = (isTransformer ? nominal : kv * kv) / grid.Source.BaseMva;
        Start(isTransformer ? transformers : lines, line)
            .Set("x", line.ReactancePu * perUnit)
            .Set("r", line.ResistancePu * perUnit)
            .Set("s_nom", nominal)
            .Set("s_max_pu", most)
            .Set("phase_shift", isTransformer ? line.PhaseShiftDeg : null)
            .Set("v_ang_min", line.MinAngleDeg)
            .Set("v_ang_max", line.MaxAngleDeg);
    }

    private static PypsaTable Start(PypsaTable table, Line line) =>
        table.Add(line.Name).Set("bus0", line.FromBus).Set("bus1", line.ToBus).Set("length", line.LengthKm);

    /// <summary>A consumer is a generator whose output is negative.</summary>
    private void AddBidder(GridBidder bidder)
    {
        if (bidder.Source.Kind == ParticipantKind.Fixed)
        {
            loads
                .Add(bidder.Name)
                .Set("bus", bidder.Bus)
                .Set("carrier", CarrierOf(bidder))
                .Set("p_set", bidder.Bids.Select(bid => bid.MaxMw));
            return;
        }
        double nominal = Nominal(bidder.Bids.Select(bid => bid.MaxMw));
        bool sells = bidder.Source.Kind == ParticipantKind.Generator;
        generators
            .Add(bidder.Name)
            .Set("bus", bidder.Bus)
            .Set("carrier", CarrierOf(bidder))
            .Set("p_nom", nominal)
            .Set("p_min_pu", bidder.Bids.Select(bid => (sells ? bid.MinMw : -bid.MaxMw) / nominal))
            .Set("p_max_pu", bidder.Bids.Select(bid => (sells ? bid.MaxMw : -bid.MinMw) / nominal))
            .Set("marginal_cost", bidder.Bids.Select(bid => bid.Price));
    }

    private void AddStore(GridStore store) =>
        storageUnits
            .Add(store.Source.Name)
            .Set("bus", store.Source.Bus)
            .Set("p_nom", store.PowerMw)
            .Set("p_min_pu", store.Source.CanCharge ? -1 : 0)
            .Set("max_hours", store.Source.DurationH)
            .Set("efficiency_store", store.Source.ChargeEfficiency)
            .Set("efficiency_dispatch", store.Source.DischargeEfficiency)
            .Set("marginal_cost", store.Source.Price)
            .Set("inflow", store.InflowMw)
            .Set("cyclic_state_of_charge", "True");

    /// <summary>PyPSA passes over the column of cycles, and an import here reads it.</summary>
    private void WriteSnapshots()
    {
        List<Datum[]> rows = [];
        int cycles = 0;
        string? cycle = null;
        foreach ((int t, Period period) in grid.Periods.Index())
        {
            if (period.Cycle is null || period.Cycle != cycle)
                cycles++;
            cycle = period.Cycle;
            rows.Add([t, period.Name, period.Hours, period.DurationH, period.Hours, cycles]);
        }
        Datum.WriteTable(
            Path.Combine(folder, "snapshots.csv"),
            ["", "snapshot", "objective", "stores", "generators", "cycle"],
            rows
        );
        grid.NoteIf(
            grid.Stores.Count > 0 && cycles > 1,
            $"PyPSA runs storage through all snapshots, so it can carry energy between the study's {cycles} cycles."
        );
        grid.NoteIf(
            grid.Stores.Count > 0 && rows.Count < grid.Source.Periods.Length,
            "With one snapshot, storage has no other to move energy to or from."
        );
    }
}
