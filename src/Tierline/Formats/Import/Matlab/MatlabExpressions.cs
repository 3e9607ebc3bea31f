using System.Globalization;
using Tierline.Studies;

namespace Tierline.Formats.Import.Matlab;

/// <summary>
/// Evaluates the arithmetic that case files hold: matrices, indexing, element-wise operators and a few functions. It
/// can run nothing else.
/// </summary>
internal sealed class MatlabExpressions(MatlabLexer lexer, Dictionary<string, Matrix> variables)
{
    private const int DeepestNesting = 60;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
    };

    private static readonly Dictionary<string, Func<double, bool>> Tests = new()
    {
        ["isinf"] = double.IsInfinity,
        ["isnan"] = double.IsNaN,
    };

    /// <summary>The operators that give truth values, from those that bind least to those that bind most.</summary>
    private static readonly string[][] LogicalOperators =
    [
        ["||"],
        ["&&"],
        ["|"],
        ["&"],
        ["==", "~=", "!=", "<", "<=", ">", ">="],
    ];

    private long numbersLeft = 2L * Limits.Cells;
    private int depth;

    /// <summary>What <c>end</c> stands for. Null outside a subscript.</summary>
    private int? end;
    private bool inBrackets;

    public Matrix Evaluate() => Logical(level: 0);

    /// <summary>As in MATLAB, a condition holds if it has values and none is 0.</summary>
    public bool Condition()
    {
        Matrix value = Evaluate();
        if (!value.IsNumeric || value.Values.Any(double.IsNaN))
            throw lexer.Refusal("expected a condition on numbers.");
        return value.Values.Length > 0 && !value.Values.Contains(0);
    }

    /// <summary>
    /// Reads "row, column)" or "element)", and returns the positions in the matrix's values with the shape that they
    /// form.
    /// </summary>
    public (int Rows, int Columns, int[] Positions) Index(Matrix matrix)
    {
        bool isVector = matrix.Rows == 1 || matrix.Columns == 1;
        int[] first = Subscript(matrix.Rows, isVector ? matrix.Values.Length : matrix.Rows);
        if (isVector && lexer.Accept(")"))
            return matrix.Rows == 1 ? (1, first.Length, first) : (first.Length, 1, first);
        lexer.Expect(",");
        first = matrix.Rows == 1 && first.Length == matrix.Columns && first.Length > 1 ? [0] : first;
        int[] second = Subscript(matrix.Columns, matrix.Columns);
        if (first.Any(row => row >= matrix.Rows))
            throw lexer.Refusal($"a row index is outside the matrix, which has {matrix.Rows}.");
        lexer.Expect(")");
        Spend((double)first.Length * second.Length);
        return (
            first.Length,
            second.Length,
            [.. first.SelectMany(row => second.Select(column => (row * matrix.Columns) + column))]
        );
    }

    /// <summary>Counts numbers made against a budget, so that no file can take long or fill the memory.</summary>
    public void Spend(double numbers)
    {
        if (!(numbers <= Math.Min(Limits.Cells, numbersLeft)))
            throw lexer.Refusal($"this computes more than the limit of {Wording.Number(Limits.Cells)} numbers.");
        numbersLeft -= (long)numbers;
    }

    private Matrix Logical(int level)
    {
        if (level == LogicalOperators.Length)
            return Range();
        Matrix value = Logical(level + 1);
        while (lexer.Current.Kind == TokenKind.Symbol && LogicalOperators[level].Contains(lexer.Current.Text))
            value = Combine(value, lexer.Next(), Logical(level + 1)) with { IsLogical = true };
        return value;
    }

    private Matrix Range()
    {
        // A range keeps its last value where rounding puts that just past the end.
        const double slack = 1e-10;
        Matrix first = Sum();
        if (!lexer.Accept(":"))
            return first;
        double from = AsScalar(first);
        double step = 1;
        double to = AsScalar(Sum());
        if (lexer.Accept(":"))
        {
            step = to;
            to = AsScalar(Sum());
        }
        double count = Math.Max(0, Math.Floor(((to - from) / step) + slack) + 1);
        Spend(count);
        return new Matrix(1, (int)count, [.. Enumerable.Range(0, (int)count).Select(k => from + (k * step))]);
    }

    private int[] Subscript(int length, int limit)
    {
        if (lexer.Accept(":"))
            return [.. Enumerable.Range(0, limit)];
        int? outer = end;
        end = length == 1 ? limit : length;
        Matrix chosen = Nested(brackets: false, Evaluate);
        end = outer;
        double[] indices = chosen.IsLogical ? chosen.NonZeroPlaces() : chosen.Values;
        return chosen.IsNumeric && indices.All(index => double.IsInteger(index) && index >= 1 && index <= limit)
            ? Array.ConvertAll(indices, index => (int)index - 1)
            : throw lexer.Refusal($"expected indices that are whole numbers from 1 to {limit}.");
    }

    private Matrix Nested(bool brackets, Func<Matrix> read)
    {
        if (++depth > DeepestNesting)
            throw lexer.Refusal($"the nesting is deeper than the limit of {DeepestNesting} levels.");
        bool outer = inBrackets;
        inBrackets = brackets;
        Matrix value = read();
        inBrackets = outer;
        depth--;
        return value;
    }

    private double AsScalar(Matrix value) =>
        value.IsScalar ? value.Values[0] : throw lexer.Refusal("expected a single number.");

    private Matrix Sum()
    {
        Matrix value = Product();
        while (
            (lexer.Current.Is("+") || lexer.Current.Is("-"))
            && !(inBrackets && lexer.Current is { SpaceBefore: true, SpaceAfter: false })
        )
            value = Combine(value, lexer.Next(), Product());
        return value;
    }

    private Matrix Product()
    {
        Matrix value = Signed(Power);
        while (lexer.Current is { Kind: TokenKind.Symbol, Text: "*" or "/" or ".*" or "./" })
            value = Combine(value, lexer.Next(), Signed(Power));
        return value;
    }

    private Matrix Signed(Func<Matrix> operand)
    {
        if (lexer.Current is not { Kind: TokenKind.Symbol, Text: "+" or "-" or "~" or "!" })
            return operand();
        Token prefix = lexer.Next();
        Matrix value = Nested(inBrackets, () => Signed(operand));
        return prefix.Text is "+" or "-"
            ? Combine(Matrix.Scalar(0), prefix, value)
            : Combine(Matrix.Scalar(0), prefix with { Text = "==" }, value) with
            {
                IsLogical = true,
            };
    }

    private Matrix Power()
    {
        Matrix value = Primary();
        while (lexer.Current is { Kind: TokenKind.Symbol, Text: "^" or ".^" or "'" })
        {
            Spend(value.Values.Length);
            value = lexer.Accept("'") ? value.Transpose() : Combine(value, lexer.Next(), Signed(Primary));
        }
        return value;
    }

    private Matrix Combine(Matrix a, Token operation, Matrix b)
    {
        bool isElementWise = operation.Text switch
        {
            "*" => a.IsScalar || b.IsScalar,
            "/" => b.IsScalar,
            "^" => a.IsScalar && b.IsScalar,
            _ => a.IsScalar || b.IsScalar || (a.Rows == b.Rows && a.Columns == b.Columns),
        };
        if (!isElementWise || !a.IsNumeric || !b.IsNumeric)
            throw lexer.Refusal(
                $"'{operation.Text}' is understood only element by element, on numbers of matching shapes.",
                operation
            );
        Matrix shape = a.IsScalar ? b : a;
        Spend(shape.Values.Length);
        double[] values = new double[shape.Values.Length];
        for (int k = 0; k < values.Length; k++)
            values[k] = Apply(operation.Text, a.Values[a.IsScalar ? 0 : k], b.Values[b.IsScalar ? 0 : k]);
        return shape with { Values = values, IsLogical = false };
    }

    private static double Apply(string operation, double x, double y) =>
        operation switch
        {
            "+" => x + y,
            "-" => x - y,
            "*" or ".*" => x * y,
            "/" or "./" => x / y,
            "^" or ".^" => Math.Pow(x, y),
            "==" => Matrix.Truth(x == y),
            "~=" or "!=" => Matrix.Truth(x != y),
            "<" => Matrix.Truth(x < y),
            "<=" => Matrix.Truth(x <= y),
            ">" => Matrix.Truth(x > y),
            ">=" => Matrix.Truth(x >= y),
            "&" or "&&" => Matrix.Truth(x != 0 && y != 0),
            _ => Matrix.Truth(x != 0 || y != 0),
        };

    private Matrix Primary()
    {
        if (
            lexer.Current
            is { Kind: TokenKind.LineEnd or TokenKind.FileEnd }
                or { Kind: TokenKind.Symbol, Text: not ("(" or "[" or "{") }
        )
            throw lexer.Unexpected("a number");
        Token token = lexer.Next();
        return token switch
        {
            { Kind: TokenKind.Number } => double.TryParse(
                token.Text,
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double number
            )
                ? Matrix.Scalar(number)
                : throw lexer.Refusal($"expected a number, found {Wording.Quote(token.Text)}.", token),
            { Kind: TokenKind.Text } => Matrix.Opaque(1),
            { Kind: TokenKind.Name } => Named(token),
            { Text: "[" } => Nested(brackets: true, Literal),
            { Text: "{" } => CellArray(),
            _ => Parenthesised(),
        };
    }

    private Matrix Parenthesised()
    {
        Matrix value = Nested(brackets: false, Evaluate);
        lexer.Expect(")");
        return value;
    }

    private Matrix Named(Token name)
    {
        bool isCalled = !(inBrackets && lexer.Current.SpaceBefore) && lexer.Accept("(");
        if (variables.TryGetValue(name.Text, out Matrix? variable) && (variable.IsNumeric || !isCalled))
            return isCalled ? Part(variable) : variable;
        if (isCalled && Functions.TryGetValue(name.Text, out Func<double, double>? function))
            return Argument().Map(function);
        if (isCalled && Tests.TryGetValue(name.Text, out Func<double, bool>? test))
            return Argument().Test(test);
        if (isCalled && name.Text == "find")
            return Find(Argument());
        return (isCalled, name.Text) switch
        {
            (false, "pi") => Matrix.Scalar(Math.PI),
            (false, "Inf" or "inf") => Matrix.Scalar(double.PositiveInfinity),
            (false, "NaN" or "nan") => Matrix.Scalar(double.NaN),
            (false, "true" or "false") => Matrix.Scalar(Matrix.Truth(name.Text == "true")) with { IsLogical = true },
            (false, "end") when end is { } last => Matrix.Scalar(last),
            _ => throw lexer.Refusal(
                $"{Wording.Quote(name.Text)} is not understood. Only arithmetic on the case's own data is "
                    + "evaluated; run the file in MATLAB or Octave and use savecase.",
                name
            ),
        };
    }

    private Matrix Part(Matrix whole)
    {
        (int rows, int columns, int[] positions) = Index(whole);
        return new Matrix(rows, columns, Array.ConvertAll(positions, k => whole.Values[k]))
        {
            IsLogical = whole.IsLogical,
        };
    }

    private Matrix Argument()
    {
        Matrix argument = Parenthesised();
        Spend(argument.Values.Length);
        return argument.IsNumeric ? argument : throw lexer.Refusal("expected numbers, found text.");
    }

    private Matrix Find(Matrix vector)
    {
        if (vector.Rows > 1 && vector.Columns > 1)
            throw lexer.Refusal("find is understood only on a row or a column.");
        double[] places = vector.NonZeroPlaces();
        return vector.Rows == 1 ? new Matrix(1, places.Length, places) : new Matrix(places.Length, 1, places);
    }

    private Matrix Literal()
    {
        bool isLogical = true;
        List<double> values = [];
        List<int> lines = [];
        int width = 0;
        while (!lexer.Accept("]"))
        {
            int line = lexer.Current.Line;
            List<Matrix> parts = [];
            for (
                ;
                !(lexer.Current.Kind == TokenKind.LineEnd || lexer.Current.Is(";") || lexer.Current.Is("]"));
                lexer.Accept(",")
            )
                parts.Add(
                    Evaluate() is { IsNumeric: true } part
                        ? part
                        : throw lexer.Refusal("expected numbers in the matrix, found text.")
                );
            parts.RemoveAll(part => part.Values.Length == 0);
            isLogical &= parts.TrueForAll(part => part.IsLogical);
            int columns = parts.Sum(part => part.Columns);
            if (
                parts.Count > 0
                && (parts.Exists(part => part.Rows != parts[0].Rows) || (lines.Count > 0 && columns != width))
            )
                throw lexer.Refusal(
                    $"this row has {Wording.Count(columns, "number")}; expected {width}, as in the rows above."
                );
            Spend(parts.Sum(part => (double)part.Values.Length));
            for (int row = 0; parts.Count > 0 && row < parts[0].Rows; row++)
            {
                foreach (Matrix part in parts)
                    values.AddRange(part.Values.AsSpan(row * part.Columns, part.Columns));
                lines.Add(line);
                width = columns;
            }
            if (!lexer.Current.Is("]"))
                lexer.Next();
        }
        return new Matrix(lines.Count, width, [.. values]) { Lines = [.. lines], IsLogical = isLogical };
    }

    /// <summary>Cell arrays hold names and fuel types, so nothing in them is evaluated.</summary>
    private Matrix CellArray()
    {
        List<List<string>> rows = [];
        bool startsRow = true;
        int open = 1;
        while (open > 0)
        {
            Token token = lexer.Current.Kind == TokenKind.FileEnd ? throw lexer.Unexpected("'}'") : lexer.Next();
            open += token.Is("{") ? 1 : 0;
            open -= token.Is("}") ? 1 : 0;
            startsRow |= token.Kind == TokenKind.LineEnd || token.Is(";");
            if (token.Kind is not (TokenKind.Text or TokenKind.Number))
                continue;
            Spend(1);
            if (startsRow)
                rows.Add([]);
            startsRow = false;
            rows[^1].Add(token.Text.Replace("''", "'", StringComparison.Ordinal).Trim());
        }
        return Matrix.Opaque(rows.Count) with { Cells = rows };
    }
}
