namespace Tierline.Formats.Import.Psse;

/// <summary>Reads DC lines. A record has a line for the whole and one for each converter.</summary>
internal sealed class RawDcLines(RawFile file, RawBuses buses, PowerNetwork network, ImportNotes notes)
{
    /// <summary>
    /// The file has a schedule and no rating, and MATPOWER's converter lets the flow stray by this share.
    /// </summary>
    private const double Leeway = 0.15;

    private const int CurrentControl = 2;
    private const int PowerControl = 2;

    public void ReadTwoTerminal()
    {
        foreach (RawRecord head in file.Section())
        {
            if (LiveConverters(head) is not [RawRecord rectifier, RawRecord inverter])
                continue;
            double setPoint = Math.Abs(head.Number(4));
            double mw = head.Number(2) == CurrentControl ? Math.Abs(setPoint * head.Number(5)) / 1000 : setPoint;
            AddScheduled(rectifier, inverter, mw);
            NoteLosses(head.Number(3) != 0);
        }
    }

    public void ReadVoltageSource()
    {
        foreach (RawRecord head in file.Section())
        {
            if (LiveConverters(head) is not [RawRecord first, RawRecord second] ends)
                continue;
            double[] ratings = [.. ends.Select(end => end.Number(9)).Where(mva => mva > 0)];
            double scheduled = ends.Where(end => end.Number(2) == PowerControl).Sum(end => Math.Abs(end.Number(4)));
            double mw = ratings.Length > 0 ? ratings.Min() : scheduled;
            network.DcLines.Add(new NetworkDcLine(first.Name(1), second.Name(1), -mw, mw));
            notes.Changed(
                "VSC lines, freed from their schedule",
                effect: "they run either way up to their converters' rating, or their schedule if they have none"
            );
            NoteLosses(head.Number(3) != 0 || ends.Any(end => end.Number(6) != 0 || end.Number(7) != 0));
        }
    }

    /// <summary>
    /// The converter that holds the voltage takes up the balance, so each of the others becomes a link to its bus.
    /// </summary>
    public void ReadMultiTerminal()
    {
        const int setPointField = 13;
        foreach (RawRecord head in file.Section())
        {
            List<RawRecord> converters = Lines(head.Required(2));
            // Its DC buses and links have no ratings.
            Lines(head.Required(3) + head.Required(4));
            RawRecord? balancing = converters.Find(converter => converter.Name(1) == head.Name(6));
            if (
                head.Number(5) == 0
                || balancing is null
                || !converters.TrueForAll(converter => buses.IsInService(converter, 1))
            )
            {
                notes.LeftOut(
                    "multi-terminal DC lines that are blocked, or at a bus that is out of service",
                    effect: "they carry nothing; lines.csv can hold them as links of kind dc"
                );
                continue;
            }
            double mwPerUnit = head.Number(5) == CurrentControl ? Math.Abs(balancing.Number(setPointField)) / 1000 : 1;
            foreach (RawRecord converter in converters.Where(converter => converter != balancing))
            {
                double sent = converter.Number(setPointField) * mwPerUnit;
                if (sent >= 0)
                    AddScheduled(converter, balancing, sent);
                else
                    AddScheduled(balancing, converter, -sent);
            }
            notes.Changed("multi-terminal DC lines, made a link from each converter to the one that holds the voltage");
            NoteLosses(hasLosses: true);
        }
    }

    private void AddScheduled(RawRecord rectifier, RawRecord inverter, double mw)
    {
        network.DcLines.Add(
            new NetworkDcLine(rectifier.Name(1), inverter.Name(1), (1 - Leeway) * mw, (1 + Leeway) * mw)
        );
        notes.Changed(
            "DC lines without a rating, held within 15% of their schedule",
            effect: "enter their real capacity_mw and min_flow_mw in lines.csv"
        );
    }

    private List<RawRecord> Lines(double count)
    {
        List<RawRecord> lines = [];
        while (lines.Count < count)
            lines.Add(file.Continue());
        return lines;
    }

    /// <summary>
    /// Reads a line's two converters. None if it is blocked, or one of their buses is out of service.
    /// </summary>
    private RawRecord[] LiveConverters(RawRecord head)
    {
        RawRecord[] ends = [file.Continue(), file.Continue()];
        bool isLive = head.Number(2) != 0 && ends.All(end => buses.IsInService(end, 1));
        notes.LeftOutIf(!isLive, "out-of-service DC lines");
        return isLive ? ends : [];
    }

    private void NoteLosses(bool hasLosses) =>
        notes.LeftOutIf(hasLosses, "losses of DC lines and converters", "generation is lower by these losses");
}
