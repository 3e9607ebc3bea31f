using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>
/// The feeders of one block, (C.1b)-(C.1e): each one's nomination, its distance from its band, and the curve that it
/// bids if local markets clear first. A column holds the MW of all the feeders that one stands for.
/// </summary>
internal sealed class FeederPart
{
    private readonly BlockFrame frame;

    public FeederPart(BlockFrame frame)
    {
        this.frame = frame;
        Balances = Array.ConvertAll(Feeders, feeder =>
            Program.AddRow(new Label("feeder_balance", feeder.Source.Name), 0, 0)
        );
        Nominations = [.. Feeders.Select(AddNomination)];
        Deviations = [.. (frame.Feeders.Bands ?? []).SelectMany(AddDeviation)];
        foreach ((int f, CurvePoint[] curve) in (frame.Feeders.Curves ?? []).Index())
            AddCurve(curve, f);
    }

    /// <summary>Rows by feeder: its bidders' withdrawals - its nomination = 0.</summary>
    public int[] Balances { get; }

    public int[] Nominations { get; }

    /// <summary>
    /// Columns that add up to the distance from the bands, each with its cost per unit in the case's money.
    /// </summary>
    public Term[] Deviations { get; }

    private MathProgram Program => frame.Program;

    private IndexedFeeder[] Feeders => frame.Study.Feeders;

    /// <summary>Of one of the feeders that it stands for.</summary>
    public double NominationMw(int feeder, double[] values) =>
        values[Nominations[feeder]] / Feeders[feeder].Source.Count;

    /// <summary>In the case's money.</summary>
    public double ImbalanceCost(double[] values)
    {
        double deviationMw = 0;
        foreach ((int f, Band band) in (frame.Feeders.Bands ?? []).Index())
            deviationMw += Feeders[f].Source.Count * band.Deviation(NominationMw(f, values));
        return frame.Share * frame.Study.Penalty * deviationMw;
    }

    private int AddNomination(IndexedFeeder feeder, int f)
    {
        double count = feeder.Source.Count;
        var label = new Label("nomination", feeder.Source.Name);
        int column = Program.AddColumn(label, count * feeder.LowestNomination, count * feeder.HighestNomination);
        Program.AddTerm(Balances[f], column, -1);
        Program.AddTerm(frame.Balances[feeder.Bus], column, 1);
        return column;
    }

    private Term[] AddDeviation(Band band, int f)
    {
        string name = Feeders[f].Source.Name;
        double count = Feeders[f].Source.Count;
        int above = Program.AddColumn(new Label("above_band", name), 0, Infinity);
        int below = Program.AddColumn(new Label("below_band", name), 0, Infinity);
        Term[] terms = [new(Nominations[f], 1), new(above, -1), new(below, 1)];
        Program.AddRow(new Label("band", name), count * band.LowMw, count * band.HighMw, terms);
        double cost = frame.Share * frame.Study.Penalty;
        return [new Term(above, cost), new Term(below, cost)];
    }

    /// <summary>A fixed column for the first point, and one for each segment after it.</summary>
    private void AddCurve(CurvePoint[] curve, int f)
    {
        var label = new Label("curve", Feeders[f].Source.Name);
        double count = Feeders[f].Source.Count;
        Program.AddColumn(label, count, count, frame.Share * curve[0].Welfare);
        Program.AddConstant(Balances[f], count * curve[0].ImportMw);
        foreach ((CurvePoint start, CurvePoint end) in curve.Zip(curve.Skip(1)))
        {
            double lengthMw = end.ImportMw - start.ImportMw;
            double price = (end.Welfare - start.Welfare) / lengthMw;
            Program.AddTerm(Balances[f], Program.AddColumn(label, 0, count * lengthMw, frame.Share * price), 1);
        }
    }
}
