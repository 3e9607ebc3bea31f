using System.Collections.Immutable;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// The snapshots as periods. Every investment period, called a stage here, repeats the same periods, and so does every
/// scenario. A <see cref="Series"/> runs by scenario, then stage, then period.
/// </summary>
internal sealed class Snapshots
{
    private const double HoursOfAYear = 8760;

    /// <summary>Weights that agree to this share are the same weight, printed to fewer digits.</summary>
    private const double SameWeight = 1e-9;

    private readonly ImportNotes notes;

    /// <summary>For each stage and period, its row among the snapshots.</summary>
    private readonly int[][] rows;

    /// <summary>Those of the first stage, which give the periods their names and weights.</summary>
    private readonly Snapshot[] first = [new Snapshot(0, null, "1", HoursOfAYear, 1, "")];

    public Snapshots(PypsaNetwork network, InputLog log, ImportNotes notes)
    {
        this.notes = notes;
        ScenarioCount = network.Scenarios.Count;
        StageYears = [.. InvestmentPeriods(network, log).Keys.Order()];
        if (network.First.Tables.GetValueOrDefault("snapshots") is not { Names.Length: > 0 } table)
        {
            CostFactor = HoursOfAYear;
            rows = InEveryStage([0]);
            return;
        }
        RowCount = table.Names.Length;
        Snapshot[] all = [.. Enumerable.Range(0, RowCount).Select(row => Read(new Row(table, row, log)))];
        log.ThrowIfErrors();
        notes.LeftOut(
            "snapshots of weight 0, which add no cost, so that their limits no longer bind storage or investment",
            all.Count(snapshot => snapshot.Hours == 0)
        );

        IGrouping<int?, Snapshot>[] stages =
        [
            .. all.Where(snapshot => snapshot.Hours > 0)
                .GroupBy(snapshot => snapshot.Stage)
                .OrderBy(stage => stage.Key),
        ];
        if (stages.Length == 0)
            throw new InvalidInputException(table.Source, "every snapshot has a weight of 0; expected one above it.");
        first = [.. stages[0]];
        foreach (IGrouping<int?, Snapshot> stage in stages.Where(stage => !RepeatsTheFirst([.. stage])))
        {
            string fault =
                $"the snapshots of {stage.Key} differ in number or weight from those of {stages[0].Key}, but every "
                + "year of a study has the same periods. Give them the same snapshots, or export one of them.";
            throw new InvalidInputException(table.Source, fault);
        }
        rows = Array.ConvertAll(stages, stage => stage.Select(snapshot => snapshot.Row).ToArray());
        if (stages[0].Key is null)
            rows = InEveryStage(rows[0]);
        else
            StageYears = [.. stages.Select(stage => stage.Key).OfType<int>()];
    }

    /// <summary>The investment periods' labels, rising. Empty if there are none, and there is then one stage.</summary>
    public ImmutableArray<int> StageYears { get; }

    public int StageCount => rows.Length;

    public int ScenarioCount { get; }

    /// <summary>The rows that a table of series must have.</summary>
    public int RowCount { get; } = 1;

    /// <summary>On yearly costs. PyPSA's lone default snapshot is an hour, and stands for a whole year here.</summary>
    public double CostFactor { get; } = 1;

    /// <summary>What the snapshots of one stage add up to, in years.</summary>
    public double Years => first.Sum(snapshot => snapshot.Hours) / HoursOfAYear;

    public double ShortestDuration => first.Min(snapshot => snapshot.DurationH);

    public double TotalDuration => first.Sum(snapshot => snapshot.DurationH);

    /// <summary>The rows of the table of investment periods, by year.</summary>
    public static Dictionary<int, Row> InvestmentPeriods(PypsaNetwork network, InputLog log)
    {
        Dictionary<int, Row> periods = [];
        if (network.First.Tables.GetValueOrDefault("investment_periods") is not { } table)
            return periods;
        foreach ((int position, string label) in table.Names.Index())
        {
            var row = new Row(table, position, log);
            double year = PandasText.Number(label, null).Value;
            if (!Row.IsYear(year) || !periods.TryAdd((int)year, row))
                row.Refuse("period", $"expected a year that is listed once, found {Quote(label)}.");
        }
        return periods;
    }

    /// <summary>A scenario's values, from those of the file's snapshots.</summary>
    public IEnumerable<double> Arrange(Func<int, double> atRow) => rows.SelectMany(stage => stage.Select(atRow));

    /// <summary>The MW that bring one MWh in the first period of each of these stages.</summary>
    public Series Pulse(IEnumerable<int> stages)
    {
        double[] mw = new double[ScenarioCount * StageCount * first.Length];
        foreach (int stage in stages)
        {
            for (int scenario = 0; scenario < ScenarioCount; scenario++)
                mw[((scenario * StageCount) + stage) * first.Length] = 1 / first[0].DurationH;
        }
        return new Series(mw);
    }

    /// <summary>One stage of a series, by scenario and then period.</summary>
    public Series InStage(Series series, int stage)
    {
        if (series.IsConstant || StageCount == 1)
            return series;
        return new Series([
            .. Enumerable
                .Range(0, ScenarioCount)
                .SelectMany(scenario =>
                    Enumerable.Range(((scenario * StageCount) + stage) * first.Length, first.Length)
                )
                .Select(position => series[position]),
        ]);
    }

    /// <summary>The periods of each scenario, with the profiles, each of which is of one stage.</summary>
    public ImmutableArray<Period>[] Periods(IReadOnlyDictionary<Series, string> profiles, bool hasStorage)
    {
        var names = new UniqueNames();
        Period[] periods = Array.ConvertAll(first, snapshot => new Period(names.Take(snapshot.Name), snapshot.Hours));
        if (hasStorage)
            JoinIntoCycles(periods);

        Period InScenario(int scenario, int t) =>
            periods[t] with
            {
                Profiles = profiles.ToImmutableDictionary(
                    profile => profile.Value,
                    profile => profile.Key[(scenario * periods.Length) + t]
                ),
            };
        return
        [
            .. Enumerable
                .Range(0, ScenarioCount)
                .Select(scenario => periods.Select((_, t) => InScenario(scenario, t)).ToImmutableArray()),
        ];
    }

    private static bool Agree(double a, double b) => Math.Abs(a - b) <= SameWeight * Math.Max(a, b);

    private static Snapshot Read(Row row)
    {
        string weight = row.Has("objective") ? "objective" : "weightings";
        double hours = row.Number(weight, 1);
        double duration = row.Number(row.Has("stores") ? "stores" : "weightings", 1);
        if (hours < 0 || duration < 0)
            row.Refuse(
                hours < 0 ? weight : "stores",
                $"expected at least 0, found {Number(Math.Min(hours, duration))}."
            );
        if (hours > 0 && duration == 0)
            duration = hours;

        string name = row.Text("timestep") ?? row.Text("snapshot") ?? row.Text("name") ?? $"{row.Position + 1}";
        int? stage = row.Has("period") && (row.Has("timestep") || row.Has("snapshot")) ? row.Year("period") : null;
        return new Snapshot(row.Position, stage, name, hours, duration, row.Text("cycle") ?? "");
    }

    /// <summary>Snapshots that name no investment period recur in each.</summary>
    private int[][] InEveryStage(int[] own) => [.. Enumerable.Repeat(own, Math.Max(1, StageYears.Length))];

    private bool RepeatsTheFirst(Snapshot[] stage) =>
        stage.Length == first.Length
        && stage
            .Zip(first)
            .All(pair =>
                Agree(pair.First.Hours, pair.Second.Hours) && Agree(pair.First.DurationH, pair.Second.DurationH)
            );

    /// <summary>
    /// PyPSA's storage runs through all snapshots. Those of a cycle must occur equally often, so a new one starts where
    /// that changes, as between representative days. Labels are numbers, which format 1 can take for a profile.
    /// </summary>
    private void JoinIntoCycles(Period[] periods)
    {
        int cycle = 1;
        for (int t = 0; t < periods.Length; t++)
        {
            Snapshot before = first[Math.Max(0, t - 1)];
            bool isCut = !Agree(before.Occurrences, first[t].Occurrences);
            bool isLabelled = before.Cycle != first[t].Cycle;
            if (isCut || isLabelled)
                cycle++;
            notes.Changed(
                "snapshots whose objective and stores weights change their ratio, where storage starts a new cycle "
                    + "and so carries no energy over",
                isCut && !isLabelled ? 1 : 0
            );
            periods[t] = periods[t] with { Cycle = $"{cycle}", DurationH = first[t].DurationH };
        }
    }

    private sealed record Snapshot(int Row, int? Stage, string Name, double Hours, double DurationH, string Cycle)
    {
        public double Occurrences => Hours / DurationH;
    }
}
