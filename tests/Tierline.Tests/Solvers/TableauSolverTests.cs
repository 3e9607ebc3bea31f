using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Solvers.Separable;
using Tierline.Studies;
using Tierline.Tests.Planning;

namespace Tierline.Tests.Solvers;

public sealed class TableauSolverTests
{
    private const int Edits = 150;

    /// <summary>Whole numbers make many ties, and a tight row is removed as often as a slack one.</summary>
    [Theory]
    [MemberData(nameof(EnumerationTests.Seeds), 40, MemberType = typeof(EnumerationTests))]
    public void AgreesWithHighsAsCurvesAndRowsComeAndGo(int seed)
    {
        var edited = new EditedProgram(seed, isWhole: seed % 2 == 0);
        using var highs = new LinearSolver();
        int optima = 0;
        for (int edit = 0; edit < Edits; edit++)
        {
            edited.Edit();
            highs.Load(edited.AsMathProgram());
            Solution expected = highs.Solve();
            Assert.Equal(expected.Status == SolveStatus.Optimal, edited.Solver.Solve());
            if (expected.Status != SolveStatus.Optimal)
            {
                Assert.True(edited.DualBound(edited.Solver.Ray!, gainWeight: 0) < 0, $"The ray of edit {edit} holds");
                edited.RemoveRow();
                continue;
            }
            optima++;
            double best = expected.Objective + edited.GainAtLowerEnds;
            Near.Equal(best, edited.Gain, 1e-6, $"The gain after edit {edit}");
            Near.Equal(best, edited.DualBound(edited.Duals, gainWeight: 1), 1e-6, $"The bound after edit {edit}");
            Near.Equal(0, edited.WorstBreach, 1e-7, $"The worst breach after edit {edit}");
        }
        Assert.InRange(optima, Edits / 4, Edits);
    }

    private sealed record DenseRow(double[] Coefficients, double Lower, double Upper);

    /// <summary>A solver, and the program that it should hold.</summary>
    private sealed class EditedProgram
    {
        private readonly PortableRandom random;
        private readonly bool isWhole;
        private readonly BentCurve[] curves;
        private readonly List<DenseRow> rows = [];

        public EditedProgram(int seed, bool isWhole)
        {
            this.isWhole = isWhole;
            random = new PortableRandom((ulong)seed);
            curves = new BentCurve[2 + random.Below(14)];
            Solver = new TableauSolver(curves.Length, 1e-9);
            for (int j = 0; j < curves.Length; j++)
                Redraw(j);
        }

        public TableauSolver Solver { get; }

        public double GainAtLowerEnds => curves.Sum(curve => GainAt(curve, curve.Lower));

        public double Gain => curves.Zip(Solver.Values.ToArray(), GainAt).Sum();

        public double[] Duals => [.. rows.Select((_, row) => Solver.Dual(row))];

        public double WorstBreach
        {
            get
            {
                static double Breach(double value, double lower, double upper) =>
                    Math.Max(lower - value, value - upper);
                double[] values = Solver.Values.ToArray();
                return rows.Select(row => Breach(DenseVector.Dot(row.Coefficients, values), row.Lower, row.Upper))
                    .Concat(curves.Zip(values, (curve, value) => Breach(value, curve.Lower, curve.Upper)))
                    .Append(0)
                    .Max();
            }
        }

        public void Edit()
        {
            Redraw(random.Below(curves.Length));
            if (rows.Count > 0 && random.Below(4) == 0)
                RemoveRow();
            if (rows.Count > 0)
                Rebound(random.Below(rows.Count));
            if (rows.Count >= 2 * curves.Length)
                return;
            rows.Add(new DenseRow(Array.ConvertAll(curves, _ => Draw(-2, 2)), 0, 0));
            Solver.AddRow(rows[^1].Coefficients);
            Rebound(rows.Count - 1);
        }

        public void RemoveRow()
        {
            int row = random.Below(rows.Count);
            Solver.RemoveRow(row);
            rows[row] = rows[^1];
            rows.RemoveAt(rows.Count - 1);
        }

        /// <summary>The most that weighted gains can be when the rows are priced instead of held.</summary>
        public double DualBound(double[] multipliers, double gainWeight)
        {
            double BestOf(BentCurve curve, int j)
            {
                double price = rows.Zip(multipliers, (row, multiplier) => multiplier * row.Coefficients[j]).Sum();
                double[] corners = [curve.Lower, curve.Kink, curve.Upper];
                return corners.Max(corner => (gainWeight * GainAt(curve, corner)) - (price * corner));
            }
            double ofRows = rows.Zip(multipliers, (row, y) => y * (y > 0 ? row.Upper : row.Lower)).Sum();
            return ofRows + curves.Select(BestOf).Sum();
        }

        /// <summary>With a column for each segment, counted from its curve's lower end.</summary>
        public MathProgram AsMathProgram()
        {
            var program = new MathProgram();
            double[] lowerEnds = Array.ConvertAll(curves, curve => curve.Lower);
            foreach (DenseRow row in rows)
            {
                double atLowerEnds = DenseVector.Dot(row.Coefficients, lowerEnds);
                program.AddRow(default, row.Lower - atLowerEnds, row.Upper - atLowerEnds);
            }
            foreach ((int j, BentCurve curve) in curves.Index())
            {
                int first = program.AddColumn(default, 0, curve.Kink - curve.Lower, curve.FirstSlope);
                int last = program.AddColumn(default, 0, curve.Upper - curve.Kink, curve.LastSlope);
                foreach ((int i, DenseRow row) in rows.Index())
                {
                    program.AddTerm(i, first, row.Coefficients[j]);
                    program.AddTerm(i, last, row.Coefficients[j]);
                }
            }
            return program;
        }

        private static double GainAt(BentCurve curve, double value) =>
            (value - curve.Kink) * (value < curve.Kink ? curve.FirstSlope : curve.LastSlope);

        private double Draw(double least, double most)
        {
            double value = double.Lerp(least, most, random.Uniform());
            return isWhole ? Math.Round(value) : value;
        }

        private void Redraw(int j)
        {
            double lower = Draw(-3, 0.6);
            double slope = Draw(-3, 3);
            curves[j] = random.Below(5) switch
            {
                0 => BentCurve.Straight(lower, lower, slope),
                1 or 2 => new BentCurve(lower, lower + Draw(1, 2), lower + Draw(3, 5), slope, slope - Draw(0, 3)),
                _ => BentCurve.Straight(lower, lower + Draw(1, 5), slope),
            };
            Solver.SetCurve(j, curves[j]);
        }

        private void Rebound(int row)
        {
            rows[row] = rows[row] with { Lower = Draw(-20, -1), Upper = Draw(0, 6) };
            Solver.SetBounds(row, rows[row].Lower, rows[row].Upper);
        }
    }
}
