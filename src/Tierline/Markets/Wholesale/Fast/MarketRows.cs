using Tierline.Markets.Wholesale.Grid;
using Tierline.Solvers.Separable;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>What a row of the fast form holds.</summary>
internal enum RowKind
{
    /// <summary>An island's balance or a store's level, which is always there.</summary>
    Balance,
    Rating,
    VoltageLaw,
    Outage,
    StorePower,
}

/// <summary>Names a row: its kind, its block's position in the case, and the line or store that it limits.</summary>
internal readonly record struct RowKey(RowKind Kind, int Position, int Subject, int LostLine = 0)
{
    public OutagePair Pair => new(LostLine, Subject);
}

/// <summary>A row of the fast form.</summary>
internal sealed record MarketRow(RowKey Key, RowCoefficients Coefficients, MovingLimit Limit)
{
    /// <summary>The number of solves since it was last tight.</summary>
    public int IdleSolves { get; set; }
}

/// <summary>The rows that a solver holds at present. Most are added once broken, and dropped once idle.</summary>
internal sealed class MarketRows(SeparableSolver solver)
{
    private const int MostIdleSolves = 10;

    private readonly List<MarketRow> rows = [];
    private readonly HashSet<RowKey> keys = [];

    /// <summary>In the solver's order.</summary>
    public IReadOnlyList<MarketRow> All => rows;

    public bool Has(RowKey key) => keys.Contains(key);

    /// <summary>False if its bounds leave no room.</summary>
    public bool Add(MarketRow row, AssetState state)
    {
        (double lower, double upper) = row.Limit.Bounds(state);
        rows.Add(row);
        keys.Add(row.Key);
        solver.AddRow(row.Coefficients, lower, Math.Max(lower, upper));
        return lower <= upper;
    }

    /// <summary>
    /// Moves every row to a state. <paramref name="renew"/> gives the row itself, one to take its place, or null to
    /// drop it. False if some row's bounds leave no room.
    /// </summary>
    public bool MoveTo(AssetState state, Func<MarketRow, MarketRow?> renew)
    {
        bool hasRoom = true;
        for (int i = rows.Count - 1; i >= 0; i--)
        {
            MarketRow old = rows[i];
            old.IdleSolves = solver.IsTight(i) || old.Key.Kind == RowKind.Balance ? 0 : old.IdleSolves + 1;
            if (old.IdleSolves > MostIdleSolves || renew(old) is not { } row)
            {
                Remove(i);
                continue;
            }
            (double lower, double upper) = row.Limit.Bounds(state);
            hasRoom &= lower <= upper;
            if (ReferenceEquals(row, old))
                solver.SetBounds(i, lower, Math.Max(lower, upper));
            else
                solver.ReplaceRow(i, row.Coefficients, lower, Math.Max(lower, upper));
            rows[i] = row;
        }
        return hasRoom;
    }

    private void Remove(int i)
    {
        solver.RemoveRow(i);
        keys.Remove(rows[i].Key);
        rows[i] = rows[^1];
        rows.RemoveAt(rows.Count - 1);
    }
}
