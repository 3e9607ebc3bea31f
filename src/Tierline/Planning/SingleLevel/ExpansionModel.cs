using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// The company's choices, (3i)-(3k), and their cost, (3c), as the first columns of a single-level program. A binary
/// says that a candidate has been built at a size by a year, which branches better than one for the year itself.
/// </summary>
internal sealed class ExpansionModel
{
    private readonly IndexedStudy study;
    private readonly int[][][] chosen;
    private readonly int[][] added,
        built;

    public ExpansionModel(MathProgram program, IndexedStudy study)
    {
        this.study = study;
        MoneyUnit = study.Blocks.Average(study.Weight);
        (chosen, added, built) = (new int[study.Years + 1][][], new int[study.Years + 1][], new int[study.Years + 1][]);
        for (int year = 2; year <= study.Years; year++)
        {
            program.Scope = $"y{year}";
            (chosen[year], added[year], built[year]) = (
                new int[study.Candidates.Length][],
                new int[study.Candidates.Length],
                new int[study.Candidates.Length]
            );
            for (int c = 0; c < study.Candidates.Length; c++)
                AddChoice(program, c, year);
            foreach ((int first, int second) in IdenticalCircuits.InOrder(study))
                program.AddRow(
                    new Label("in_order", study.Candidates[second].Source.Line),
                    0,
                    Infinity,
                    new Term(built[year][first], 1),
                    new Term(built[year][second], -1)
                );
        }
    }

    /// <summary>
    /// The present value of one unit of the objective. It makes the markets' coefficients about their prices.
    /// </summary>
    public double MoneyUnit { get; }

    private IEnumerable<int> Binaries => chosen.Skip(2).SelectMany(year => year).SelectMany(sizes => sizes);

    public ExpansionColumns Columns(int year, double[] openSlackMw) => new(added[year], built[year], openSlackMw);

    /// <summary>A candidate's binaries in a year, by size.</summary>
    public int[] Chosen(int year, int candidate) => chosen[year][candidate];

    public ExpansionPlan Read(double[] values) =>
        new(
            study,
            [
                .. study.Candidates.Select(
                    (candidate, c) =>
                        Enumerable
                            .Range(2, study.Years - 1)
                            .SelectMany(year =>
                                candidate
                                    .Sizes.Where((_, size) => values[chosen[year][c][size]] > 0.5)
                                    .Select(size => new Choice(year, size))
                            )
                            .FirstOrDefault()
                ),
            ]
        );

    /// <summary>Rules out the one plan that these values stand for.</summary>
    public void Exclude(MathProgram program, double[] values) =>
        program.AddRow(
            new Label("excluded"),
            1 - Binaries.Count(column => values[column] > 0.5),
            Infinity,
            [.. Binaries.Select(column => new Term(column, values[column] > 0.5 ? -1 : 1))]
        );

    private void AddChoice(MathProgram program, int c, int year)
    {
        IndexedCandidate candidate = study.Candidates[c];
        string line = candidate.Source.Line;
        double share =
            (candidate.PresentShare(year) - (year < study.Years ? candidate.PresentShare(year + 1) : 0)) / MoneyUnit;
        string Option(double size) => FormattableString.Invariant($"{line}.{size}mw");
        int[] sizes = chosen[year][c] = Array.ConvertAll(candidate.Sizes, size =>
            program.AddColumn(
                new Label("has", Option(size)),
                0,
                year >= candidate.FirstYear ? 1 : 0,
                -share * candidate.Cost(size),
                isInteger: true
            )
        );

        added[year][c] = program.AddColumn(new Label("added_mw", line), 0, candidate.Sizes[^1]);
        program.AddRow(
            new Label("capacity", line),
            0,
            0,
            [new Term(added[year][c], -1), .. sizes.Select((column, k) => new Term(column, candidate.Sizes[k]))]
        );
        built[year][c] =
            sizes.Length == 1 ? sizes[0] : program.AddColumn(new Label("built", line), 0, 1, isInteger: true);
        if (sizes.Length > 1)
            program.AddRow(
                new Label("one_size", line),
                0,
                0,
                [new Term(built[year][c], -1), .. sizes.Select(column => new Term(column, 1))]
            );
        for (int k = 0; year > 2 && k < sizes.Length; k++)
            program.AddRow(
                new Label("stays", Option(candidate.Sizes[k])),
                0,
                Infinity,
                new Term(sizes[k], 1),
                new Term(chosen[year - 1][c][k], -1)
            );
    }
}
