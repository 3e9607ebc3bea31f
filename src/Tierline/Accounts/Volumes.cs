using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>What one group cleared in one market and year. With scenarios it is their mean.</summary>
/// <param name="Year">From 1.</param>
/// <param name="IsLocalMarket">False for the wholesale market.</param>
/// <param name="Group">The participants' group.</param>
/// <param name="AverageMw">The mean over the year's hours.</param>
/// <param name="EnergyMwh">The sum over the year.</param>
public sealed record ClearingVolume(int Year, bool IsLocalMarket, string Group, double AverageMw, double EnergyMwh);

/// <summary>Adds up what the groups cleared.</summary>
internal static class Volumes
{
    /// <summary>For every year, the wholesale market's groups and then the local markets'.</summary>
    public static List<ClearingVolume> Of(IndexedStudy study, IReadOnlyList<Ledger> futures)
    {
        ClearingVolume Mean(int year, bool isLocal, int group, Func<LedgerYear, double> energyMwh) =>
            new(
                year,
                isLocal,
                study.Groups[group],
                futures.Sum(future => future.Study.Probability * energyMwh(future[year]) / future.HoursPerYear),
                futures.Sum(future => future.Study.Probability * energyMwh(future[year]))
            );

        ILookup<int, int> groups = Enumerable.Range(0, study.Bidders.Length).ToLookup(k => study.Bidders[k].Group);
        int[] localGroups =
        [
            .. groups
                .Where(members => members.Any(k => study.Bidders[k].Feeder is not null))
                .Select(members => members.Key),
        ];
        List<ClearingVolume> volumes = [];
        foreach (int year in Enumerable.Range(1, study.Years))
        {
            foreach (IGrouping<int, int> members in groups)
                volumes.Add(
                    Mean(year, isLocal: false, members.Key, sums => members.Sum(k => sums.Planned.EnergyMwh[k]))
                );
            foreach (int group in localGroups)
                volumes.Add(Mean(year, isLocal: true, group, sums => sums.LocalEnergyMwh[group]));
        }
        return volumes;
    }
}
