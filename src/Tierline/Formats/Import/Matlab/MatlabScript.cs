using System.Globalization;
using Tierline.Studies;

namespace Tierline.Formats.Import.Matlab;

/// <summary>
/// Follows the assignments of a MATPOWER case file. A statement that could change data and is not understood is an
/// error.
/// </summary>
internal sealed class MatlabScript
{
    /// <summary>
    /// MATPOWER's named constants, in the order in which its functions return them. A name without a value is one more
    /// than the last.
    /// </summary>
    private static readonly Dictionary<string, string> IndexFunctions = new()
    {
        ["idx_bus"] =
            "PQ=1 PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q "
            + "MU_VMAX MU_VMIN",
        ["idx_brch"] =
            "F_BUS=1 T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST "
            + "ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX",
        ["idx_gen"] =
            "GEN_BUS=1 PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN PC1=11 "
            + "PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
        ["idx_cost"] = "PW_LINEAR=1 POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST",
    };

    private readonly MatlabLexer lexer;
    private readonly Dictionary<string, Matrix> variables = [];
    private readonly MatlabExpressions expressions;
    private List<string>? outputs;

    /// <summary>The number of <c>if</c> blocks that the current statement is inside.</summary>
    private int openConditions;

    private MatlabScript(string source, string text)
    {
        lexer = new MatlabLexer(source, text);
        expressions = new MatlabExpressions(lexer, variables);
    }

    /// <summary>What the file returns, by field of its struct (version 2) or by variable (version 1).</summary>
    /// <exception cref="InvalidInputException">With the line and column of what is not understood.</exception>
    public static Dictionary<string, Matrix> Run(string source, string text)
    {
        var script = new MatlabScript(source, text);
        while (script.FindStatement())
            script.Statement();
        string prefix = (script.outputs is [string only] ? only : "mpc") + ".";
        return script.variables.Keys.Any(name => name.StartsWith(prefix, StringComparison.Ordinal))
            ? script
                .variables.Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal))
                .ToDictionary(pair => pair.Key[prefix.Length..], pair => pair.Value)
            : script.variables.Where(pair => script.outputs?.Contains(pair.Key) ?? true).ToDictionary();
    }

    private bool AtStatementEnd =>
        lexer.Current
            is { Kind: TokenKind.LineEnd or TokenKind.FileEnd }
                or { Kind: TokenKind.Symbol, Text: ";" or "," };

    private static IEnumerable<(string Name, Matrix Value)> Constants(string function)
    {
        int value = 0;
        foreach (string[] parts in IndexFunctions[function].Split(' ').Select(word => word.Split('=')))
        {
            value = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : value + 1;
            yield return (parts[0], Matrix.Scalar(value));
        }
    }

    /// <summary>Moves to the next statement. False at the end of the case.</summary>
    private bool FindStatement()
    {
        while (AtStatementEnd && lexer.Current.Kind != TokenKind.FileEnd)
            lexer.Next();
        return lexer.Current switch
        {
            { Kind: TokenKind.FileEnd } when openConditions > 0 => throw lexer.Unexpected("the 'end' of an 'if'"),
            { Kind: TokenKind.FileEnd } or { Kind: TokenKind.Name, Text: "return" or "endfunction" } => false,
            { Kind: TokenKind.Name, Text: "end" } => openConditions > 0,
            { Kind: TokenKind.Name, Text: "function" } => outputs is null,
            _ => true,
        };
    }

    private void Statement()
    {
        string? word = lexer.Current.Kind == TokenKind.Name ? lexer.Current.Text : null;
        if (word == "if")
        {
            EnterCondition();
        }
        else if (openConditions > 0 && word is "elseif" or "else" or "end" or "endif")
        {
            LeaveCondition();
        }
        else
        {
            PlainStatement();
            if (!AtStatementEnd)
                throw lexer.Unexpected("the end of the statement");
        }
    }

    /// <summary>Moves into the first branch whose condition holds, or past the end if none does.</summary>
    private void EnterCondition()
    {
        string keyword = lexer.Next().Text;
        while (keyword is "if" or "elseif" && !expressions.Condition())
            keyword = SkipBranch();
        if (keyword is "if" or "elseif" or "else")
            openConditions++;
    }

    /// <summary>Moves from the end of the branch that ran past the end of its block.</summary>
    private void LeaveCondition()
    {
        string keyword = lexer.Next().Text;
        while (keyword is "elseif" or "else")
            keyword = SkipBranch();
        openConditions--;
    }

    /// <summary>Passes a branch that never runs, whatever it holds, and returns the keyword that closes it.</summary>
    private string SkipBranch()
    {
        int blocks = 0;
        int brackets = 0;
        while (lexer.Current.Kind != TokenKind.FileEnd)
        {
            Token token = lexer.Next();
            brackets += BracketChange(token);
            // Inside brackets, end is a subscript.
            if (token.Kind != TokenKind.Name || brackets > 0)
                continue;
            bool isEnd = token.Text is "end" or "endif" or "endfor" or "endwhile" or "endswitch" or "end_try_catch";
            if (blocks == 0 && (isEnd || token.Text is "elseif" or "else"))
                return token.Text;
            if (isEnd)
                blocks--;
            else if (token.Text is "if" or "for" or "parfor" or "while" or "switch" or "try")
                blocks++;
        }
        throw lexer.Unexpected("the 'end' of an 'if'");
    }

    private static int BracketChange(Token token) =>
        token switch
        {
            { Kind: TokenKind.Symbol, Text: "(" or "[" or "{" } => 1,
            { Kind: TokenKind.Symbol, Text: ")" or "]" or "}" } => -1,
            _ => 0,
        };

    private void PlainStatement()
    {
        if (lexer.Current.Is("["))
        {
            DefineIndices();
            return;
        }

        Token name = lexer.Current.Kind == TokenKind.Name ? lexer.Next() : throw lexer.Unexpected("a statement");
        if (name.Text == "function")
        {
            outputs = Names();
            SkipToLineEnd(orSemicolon: false);
        }
        else if (name.Text == "define_constants")
        {
            foreach ((string constant, Matrix value) in IndexFunctions.Keys.SelectMany(Constants))
                variables[constant] = value;
        }
        else if (name.Text is "disp" or "fprintf" or "warning" && lexer.Current.Is("("))
        {
            SkipToLineEnd(orSemicolon: true);
        }
        else
        {
            Assign(name);
        }
    }

    private void SkipToLineEnd(bool orSemicolon)
    {
        int open = 0;
        while (lexer.Current.Kind is not (TokenKind.LineEnd or TokenKind.FileEnd))
        {
            if (orSemicolon && open == 0 && AtStatementEnd)
                return;
            open += BracketChange(lexer.Next());
        }
    }

    /// <summary>One name, or several in brackets.</summary>
    private List<string> Names()
    {
        List<string> names = [];
        bool isList = lexer.Accept("[");
        do
        {
            names.Add(
                lexer.Current.Kind == TokenKind.Name || lexer.Current.Is("~")
                    ? lexer.Next().Text
                    : throw lexer.Unexpected("a name")
            );
            lexer.Accept(",");
        } while (isList && !lexer.Accept("]"));
        return names;
    }

    private void DefineIndices()
    {
        List<string> names = Names();
        lexer.Expect("=");
        if (!IndexFunctions.ContainsKey(lexer.Current.Text))
            throw lexer.Unexpected(string.Join(" or ", IndexFunctions.Keys));
        foreach ((string name, (_, Matrix value)) in names.Zip(Constants(lexer.Next().Text)))
            variables[name] = value;
        if (lexer.Accept("("))
            lexer.Expect(")");
    }

    private void Assign(Token name)
    {
        string[]? columnNames = lexer.ColumnNames;
        if (lexer.Accept("="))
        {
            lexer.ColumnNames = null;
            Matrix whole = expressions.Evaluate();
            variables[name.Text] = whole with { ColumnNames = columnNames ?? whole.ColumnNames };
            return;
        }
        if (variables.GetValueOrDefault(name.Text) is not { IsNumeric: true } target || !lexer.Accept("("))
            throw lexer.Refusal(
                $"the statement that starts with {Wording.Quote(name.Text)} is not understood, "
                    + "and may change the data. Run the file in MATLAB or Octave and use savecase.",
                name
            );

        (int rows, int columns, int[] positions) = expressions.Index(target);
        lexer.Expect("=");
        Matrix part = expressions.Evaluate();
        if (
            !part.IsScalar
            && (part.Values.Length != positions.Length || (part.Rows != rows && Math.Min(rows, columns) > 1))
        )
            throw lexer.Refusal(
                $"expected one number or {rows} x {columns} on the right, found {part.Rows} x {part.Columns}. "
                    + "Deleting rows is not understood.",
                name
            );
        expressions.Spend(target.Values.Length);
        double[] values = [.. target.Values];
        foreach ((int k, int position) in positions.Index())
            values[position] = part.Values[part.IsScalar ? 0 : k];
        variables[name.Text] = target with { Values = values, IsLogical = target.IsLogical && part.IsLogical };
    }
}
