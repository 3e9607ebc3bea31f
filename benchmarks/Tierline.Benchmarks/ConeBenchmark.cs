using System.Diagnostics;
using System.Globalization;
using System.Text;
using Tierline.Formats;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Benchmarks;

/// <summary>
/// Times our conic solver against ECOS on the very same 33-node programs: the two ends of the band and one nomination,
/// in each of four years. Each time is the least of many repeats, which other work on the machine cannot lengthen.
/// </summary>
internal static class ConeBenchmark
{
    private const int Repeats = 40;

    public static void Run(string repository, string scratch, ResultTable table)
    {
        var study = new IndexedStudy(StudyFolder.Load(Path.Combine(repository, "examples", "t118d33")));
        LocalProblem[] problems = [.. Problems(study)];
        MathProgram[] programs = Array.ConvertAll(problems, ProgramOf);
        var solver = new ConicSolver();
        double alone = programs.Average(program => LeastSeconds(() => solver.Solve(program).OrThrow("a benchmark")));
        double together = programs.Chunk(LaneMath.Width).Sum(batch => LeastSeconds(() => solver.Solve(batch)));

        var local = new LocalSolver(solver, new StudyMarkets(study).Tolerances);
        double asUsed = problems.Average(problem => LeastSeconds(() => local.Solve(problem, CancellationToken.None)));

        Timing? ecos = Ecos(programs, solver.Solve(programs), scratch);
        table.Add("One 33-node SOCP", new Timing(alone), "ECOS", ecos);
        table.Add("The same, four at a time, per problem", new Timing(together / programs.Length), "ECOS", ecos);
        table.Add("The same market alone, by the direct method where that serves", new Timing(asUsed), "ECOS", ecos);
    }

    private static MathProgram ProgramOf(LocalProblem problem)
    {
        var program = new MathProgram();
        problem.AddTo(program, withExportLimits: false);
        return program;
    }

    private static IEnumerable<LocalProblem> Problems(IndexedStudy study)
    {
        LocalMarket[] markets = Array.ConvertAll(study.Blocks, block => new LocalMarket(study, 0, block));
        return
        [
            .. markets.Select(market => new LocalProblem(market) { Price = study.Penalty }),
            .. markets.Select(market => new LocalProblem(market) { Price = -study.Penalty }),
            .. markets.Select(market => new LocalProblem(market) { TargetMw = 0.5, Penalty = study.Penalty }),
        ];
    }

    private static double LeastSeconds(Action work)
    {
        double least = double.PositiveInfinity;
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            least = Math.Min(least, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        return least;
    }

    /// <summary>
    /// ECOS's own solve time, which leaves out its set-up, at its default tolerances. Null if it is not installed.
    /// </summary>
    private static Timing? Ecos(MathProgram[] programs, Solution[] ours, string scratch)
    {
        string[] files = [.. programs.Select((program, k) => Path.Combine(scratch, $"cone-{k}.txt"))];
        foreach ((string file, MathProgram program) in files.Zip(programs))
            File.WriteAllText(file, StandardForm(program));
        if (
            Command.TryOutput("Rscript", [Path.Combine(AppContext.BaseDirectory, "ecos.R"), .. files]) is not { } output
        )
            return null;
        EcosRun[] runs = [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(EcosRun.Parse)];
        if (runs.Length != ours.Length || !runs.Zip(ours).All(pair => pair.First.AgreesWith(pair.Second)))
            throw new InvalidOperationException($"ECOS and our solver disagree:\n{output}");
        return new Timing(runs.Average(run => run.Seconds));
    }

    /// <summary>
    /// Lines of kind, row, column and value for: minimise c'x where Ax + s = b, with the rows as
    /// <see cref="ConicPattern"/> orders them.
    /// </summary>
    private static string StandardForm(MathProgram program)
    {
        var pattern = new ConicPattern(program);
        List<Term>[] terms = program.TermsByRow();
        var text = new StringBuilder();
        void Line(string kind, int row, int column, double value) =>
            text.Append(CultureInfo.InvariantCulture, $"{kind} {row} {column} {value}\n");
        foreach ((int j, Column column) in program.Columns.ToArray().Index())
            Line("c", 0, j + 1, -column.Objective);
        foreach ((int i, (bool isColumn, int index, int sign)) in pattern.Sources.Index())
        {
            (double lower, double upper) = isColumn
                ? (program.Columns[index].Lower, program.Columns[index].Upper)
                : (program.Rows[index].Lower, program.Rows[index].Upper);
            string kind = i < pattern.ConeStart[0] ? "equality" : "cone";
            Line(i < pattern.InequalityCount ? "inequality" : kind, i + 1, 0, sign > 0 ? upper : -lower);
            foreach (Term term in isColumn ? [new Term(index, 1)] : terms[index])
                Line("a", i + 1, term.Column + 1, sign * term.Coefficient);
        }
        foreach (Cone cone in program.Cones)
            Line("size", 0, 0, cone.Size);
        return text.ToString();
    }

    /// <summary>A line that <c>ecos.R</c> printed. ECOS minimises, so its cost is minus our objective.</summary>
    private sealed record EcosRun(double Seconds, double Cost)
    {
        private const double Agreement = 1e-6;

        public static EcosRun Parse(string line)
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            double[] numbers = Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture));
            return new EcosRun(numbers[0], numbers[1]);
        }

        public bool AgreesWith(Solution ours) =>
            Math.Abs(Cost + ours.Objective) <= Agreement * Math.Max(1, Math.Abs(ours.Objective));
    }
}
