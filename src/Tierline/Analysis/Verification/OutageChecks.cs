using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks a secure clearing: that it withstands every outage, that each limit with a price does bind, and that the
/// outages listed as skipped are those that split the grid.
/// </summary>
internal sealed class OutageChecks(Study study, StoredTable table, Audit audit)
{
    private readonly Dictionary<string, int> positions = study
        .Lines.Index()
        .ToDictionary(line => line.Item.Name, line => line.Index);

    private readonly Dictionary<Place, List<StoredRow>> untaken = table
        .Rows()
        .GroupBy(row => new Place(row.Scenario, row["year"], row.Text("period")))
        .ToDictionary(rows => rows.Key, rows => rows.ToList());

    /// <summary>For this year's skipped outages, the largest flow on the line so far.</summary>
    private readonly Dictionary<string, double> strandedMw = [];

    private Topology? topology;

    /// <summary>Also gives the lines the prices of the limits after outages.</summary>
    public void Check(PricedBlock block, LoadedLine[] lines)
    {
        Topology current = TopologyOf(lines);
        current.Flows.Add(lines);
        IEnumerable<int> canFail = current.Grid.Lines.Where(line => lines[line].Line.Contingency);
        foreach (int line in canFail.Where(current.Grid.Splits))
            CheckSplitting(lines[line]);

        Moment moment = block.Moment;
        foreach (StoredRow row in Take(moment.Future, moment.Year, moment.Period.Name))
        {
            if (BindingPair(row, current.Grid) is not { } pair)
                continue;
            double share = pair.IsSplitting ? 0 : current.ShareOf(pair);
            double flowMw = lines[pair.Limiting].FlowMw + (share * lines[pair.Lost].FlowMw);
            double limitMw = pair.IsSplitting ? 0 : OutageFlows.EmergencyLimitMw(study, lines[pair.Limiting]);
            CheckBinding(row, flowMw, limitMw, block.PriceTolerance);
            AddPrice(lines, pair, share, row["congestion_price"]);
        }
    }

    public void EndYear(Future future, int year)
    {
        foreach (StoredRow row in Take(future, year, period: ""))
        {
            string lost = row.Text("lost_line");
            if (row.Text("status") == "skipped" && strandedMw.Remove(lost, out double mw))
                audit.Equal(
                    Claim.Outages,
                    "the MW stranded by the loss of",
                    lost,
                    row["stranded_mw"],
                    mw,
                    Audit.Physical
                );
            else
                audit.Fail(Claim.Outages, $"the loss of {Quote(lost)} is listed as skipped, which it may not be.");
        }
        foreach (string lost in strandedMw.Keys)
            audit.Fail(Claim.Outages, $"the loss of {Quote(lost)} splits the grid, but is not listed as skipped.");
        strandedMw.Clear();
    }

    public void End()
    {
        topology?.Flows.CheckGathered();
        if (untaken.Count > 0)
            throw table.Fault("has rows for a year or period that the study lacks");
    }

    private static void AddPrice(LoadedLine[] lines, Pair pair, double share, double price)
    {
        LoadedLine limiting = lines[pair.Limiting];
        lines[pair.Limiting] = limiting with
        {
            OutagePrice = limiting.OutagePrice + price,
            HighestShadowPrice = Math.Max(limiting.HighestShadowPrice, Math.Abs(price)),
        };
        LoadedLine lost = lines[pair.Lost];
        lines[pair.Lost] = lost with { OutagePrice = lost.OutagePrice + (share * price) };
    }

    private List<StoredRow> Take(Future future, int year, string period) =>
        untaken.Remove(new Place(future.Scenario, year, period), out List<StoredRow>? rows) ? rows : [];

    private Topology TopologyOf(LoadedLine[] lines)
    {
        int[] inService = [.. Enumerable.Range(0, lines.Length).Where(line => lines[line].IsInAcGrid)];
        if (topology is not null && topology.Grid.Lines.SequenceEqual(inService))
            return topology;
        topology?.Flows.CheckGathered();
        var grid = new AcGrid(study, inService);
        topology = new Topology(grid, new OutageFlows(study, grid, audit));
        return topology;
    }

    private void CheckSplitting(LoadedLine line)
    {
        string name = line.Line.Name;
        if (study.SplittingOutages == SplittingOutages.Skip)
            strandedMw[name] = Math.Max(strandedMw.GetValueOrDefault(name), Math.Abs(line.FlowMw));
        else
            audit.Equal(Claim.Outages, "the flow cut off by the loss of", name, line.FlowMw, 0, Audit.Physical);
    }

    /// <summary>Null, and a mismatch, if the study has no such limit on this grid.</summary>
    private Pair? BindingPair(StoredRow row, AcGrid grid)
    {
        string lostName = row.Text("lost_line");
        string limitingName = row.Text("limiting_line");
        if (
            row.Text("status") == "binding"
            && positions.TryGetValue(lostName, out int lost)
            && positions.TryGetValue(limitingName, out int limiting)
            && IsEnforced(new Pair(lost, limiting), grid)
        )
            return new Pair(lost, limiting);
        audit.Fail(
            Claim.Outages,
            $"the study has no limit on {Quote(limitingName)} after the loss of {Quote(lostName)}."
        );
        return null;
    }

    private bool IsEnforced(Pair pair, AcGrid grid)
    {
        if (!grid.Has(pair.Lost) || !grid.Has(pair.Limiting) || !study.Lines[pair.Lost].Contingency)
            return false;
        return grid.Splits(pair.Lost) ? study.SplittingOutages == SplittingOutages.Survive : !pair.IsSplitting;
    }

    private void CheckBinding(StoredRow row, double flowMw, double limitMw, double priceTolerance)
    {
        string line = row.Text("limiting_line");
        string after = $"after the loss of {Quote(row.Text("lost_line"))}, the";
        double price = row["congestion_price"];
        audit.Equal(Claim.Outages, $"{after} flow on", line, row["flow_mw"], flowMw, Audit.Physical);
        audit.Equal(Claim.Outages, $"{after} limit of", line, row["limit_mw"], limitMw, Audit.Physical);
        audit.ShadowPrice($"{after} shadow price of", line, row["shadow_price"], price);
        var allowed = PriceRange.OfLimits(flowMw, -limitMw, limitMw);
        audit.Within(Claim.WholesalePrices, $"{after} congestion price of", line, price, allowed, priceTolerance);
    }

    /// <summary>The period is empty for a year's skipped outages.</summary>
    private readonly record struct Place(string Scenario, double Year, string Period);

    /// <summary>Positions of lines.</summary>
    private readonly record struct Pair(int Lost, int Limiting)
    {
        public bool IsSplitting => Lost == Limiting;
    }

    /// <summary>A grid, and what has been worked out on it.</summary>
    private sealed record Topology(AcGrid Grid, OutageFlows Flows)
    {
        private readonly Dictionary<Pair, double> shares = [];

        /// <summary>The share of the lost line's flow that the limiting line takes over.</summary>
        public double ShareOf(Pair pair)
        {
            if (!shares.ContainsKey(pair))
                shares[pair] = Grid.Splits(pair.Lost) ? 0 : Grid.SharesAfterLossOf(pair.Lost)[pair.Limiting];
            return shares[pair];
        }
    }
}
