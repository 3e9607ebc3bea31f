using System.Diagnostics;
using System.Globalization;
using System.Text;
using Tierline.Formats;
using Tierline.Markets.Local;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Benchmarks;

/// <summary>
/// Times our conic solver against ECOS on the very same 33-node programs: the two ends of the band and one nomination,
/// in each of four years.
/// </summary>
internal static class ConeBenchmark
{
    private const int Repeats = 40;

    public static void Run(string repository, string scratch, ResultTable table)
    {
        var study = new IndexedStudy(StudyFolder.Load(Path.Combine(repository, "examples", "t118d33")));
        MathProgram[] programs =
        [
            .. Problems(study)
                .Select(problem =>
                {
                    var program = new MathProgram();
                    problem.AddTo(program, withExportLimits: false);
                    return program;
                }),
        ];
        var solver = new ConicSolver();
        double alone =
            MedianSeconds(() => Array.ForEach(programs, program => solver.Solve(program).OrThrow("a benchmark")))
            / programs.Length;
        double together = MedianSeconds(() => solver.Solve(programs)) / programs.Length;

        Timing? ecos = Ecos(programs, solver.Solve(programs), scratch);
        table.Add("One 33-node SOCP", new Timing(alone), "ECOS", ecos);
        table.Add("The same, four at a time, per problem", new Timing(together), "ECOS", ecos);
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

    private static double MedianSeconds(Action work) =>
        Enumerable
            .Range(0, Repeats)
            .Select(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            })
            .Order()
            .ElementAt(Repeats / 2);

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
        double[][] rows =
        [
            .. output
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line =>
                    Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), word =>
                        double.Parse(word, CultureInfo.InvariantCulture)
                    )
                ),
        ];
        if (
            rows.Length != ours.Length
            || rows.Zip(ours)
                .Any(pair =>
                    Math.Abs(pair.First[1] + pair.Second.Objective)
                    > 1e-6 * Math.Max(1, Math.Abs(pair.Second.Objective))
                )
        )
            throw new InvalidOperationException($"ECOS and our solver disagree:\n{output}");
        return new Timing(rows.Average(row => row[0]));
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
            Line(
                i < pattern.InequalityCount ? "inequality"
                    : i < pattern.ConeStart[0] ? "equality"
                    : "cone",
                i + 1,
                0,
                sign > 0 ? upper : -lower
            );
            foreach (Term term in isColumn ? [new Term(index, 1)] : terms[index])
                Line("a", i + 1, term.Column + 1, sign * term.Coefficient);
        }
        foreach (Cone cone in program.Cones)
            Line("size", 0, 0, cone.Size);
        return text.ToString();
    }
}
