using Tierline.Studies;

namespace Tierline.Formats.Import.Matlab;

internal enum TokenKind
{
    Number,
    Name,
    Text,
    Symbol,
    LineEnd,
    FileEnd,
}

/// <summary>
/// A word of MATLAB. The spaces around it matter inside brackets, where <c>[1 -2]</c> has two elements and <c>[1 -
/// 2]</c> one.
/// </summary>
internal readonly record struct Token(
    TokenKind Kind,
    string Text,
    int Line,
    int Column,
    bool SpaceBefore,
    bool SpaceAfter
)
{
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}

/// <summary>Splits a case file into tokens, dropping comments and continuations.</summary>
internal sealed class MatlabLexer
{
    private readonly string source;
    private readonly string text;
    private int at;
    private int line = 1;
    private int lineStart;

    public MatlabLexer(string source, string text)
    {
        this.source = source;
        this.text = text;
        Current = new Token(TokenKind.LineEnd, "\n", 1, 1, SpaceBefore: false, SpaceAfter: false);
    }

    public Token Current { get; private set; }

    /// <summary>
    /// The names in the last <c>%column_names%</c> comment, with which PowerModels heads its own tables.
    /// </summary>
    public string[]? ColumnNames { get; set; }

    public InvalidInputException Refusal(string message, Token? token = null) =>
        new(source, message, (token ?? Current).Line, $"{(token ?? Current).Column}");

    /// <summary>Moves on, and returns the token that was current.</summary>
    public Token Next()
    {
        Token last = Current;
        int before = at;
        SkipBlanks();
        int start = at;
        bool spaced = at > before;
        bool lastEndsValue =
            last
            is { Kind: TokenKind.Number or TokenKind.Name }
                or { Kind: TokenKind.Symbol, Text: ")" or "]" or "}" or "'" };
        TokenKind kind = Scan(followsValue: lastEndsValue && !spaced);
        Current = new Token(
            kind,
            kind == TokenKind.Text ? text[(start + 1)..(at - 1)] : text[start..at],
            line,
            start - lineStart + 1,
            spaced,
            Peek(0) is ' ' or '\t'
        );
        if (kind == TokenKind.LineEnd)
            StartLine();
        return last;
    }

    public bool Accept(string symbol)
    {
        bool found = Current.Is(symbol);
        if (found)
            Next();
        return found;
    }

    public void Expect(string symbol)
    {
        if (!Accept(symbol))
            throw Unexpected($"'{symbol}'");
    }

    public InvalidInputException Unexpected(string expected)
    {
        string found = Current.Kind switch
        {
            TokenKind.FileEnd => "the end of the file",
            TokenKind.LineEnd => "the end of the line",
            _ => Wording.Quote(Current.Text),
        };
        return Refusal($"expected {expected}, found {found}.");
    }

    private char Peek(int ahead) => at + ahead < text.Length ? text[at + ahead] : '\0';

    private ReadOnlySpan<char> RestOfLine() =>
        text.AsSpan(at, (text.IndexOf('\n', at) is int end and >= 0 ? end : text.Length) - at);

    private void SkipLine()
    {
        at += RestOfLine().Length;
        if (at == text.Length)
            return;
        at++;
        StartLine();
    }

    private void StartLine()
    {
        line++;
        lineStart = at;
    }

    private void SkipBlanks()
    {
        while (at < text.Length)
        {
            if (Peek(0) != '\n' && char.IsWhiteSpace(Peek(0)))
                at++;
            else if (text.AsSpan(at).StartsWith("..."))
                SkipLine();
            else if (Peek(0) is '%' or '#')
                SkipComment();
            else
                break;
        }
    }

    private void SkipComment()
    {
        const string heading = "%column_names%";
        if (RestOfLine().StartsWith(heading))
            ColumnNames = RestOfLine()[heading.Length..]
                .ToString()
                .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        bool opensBlock = RestOfLine().Trim() is "%{" && text.AsSpan(lineStart, at - lineStart).IsWhiteSpace();
        int depth = opensBlock ? 1 : 0;
        while (depth > 0 && at < text.Length)
        {
            SkipLine();
            depth += RestOfLine().Trim() switch
            {
                "%{" => 1,
                "%}" => -1,
                _ => 0,
            };
        }
        at += RestOfLine().Length;
    }

    private TokenKind Scan(bool followsValue)
    {
        if (at == text.Length)
            return TokenKind.FileEnd;
        char first = text[at++];
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(Peek(0))))
        {
            while (char.IsAsciiDigit(Peek(0)) || (Peek(0) == '.' && Peek(1) is not ('*' or '/' or '^' or '.')))
                at++;
            if (
                Peek(0) is 'e' or 'E'
                && (char.IsAsciiDigit(Peek(1)) || (Peek(1) is '+' or '-' && char.IsAsciiDigit(Peek(2))))
            )
                at += 2;
            while (char.IsAsciiLetterOrDigit(Peek(0)))
                at++;
            return TokenKind.Number;
        }
        if (char.IsAsciiLetter(first))
        {
            while (
                char.IsAsciiLetterOrDigit(Peek(0)) || Peek(0) == '_' || (Peek(0) == '.' && char.IsAsciiLetter(Peek(1)))
            )
                at++;
            return TokenKind.Name;
        }
        if (first == '"' || (first == '\'' && !followsValue))
            return ScanText(first);
        if (
            (first, Peek(0))
            is
                ('.', '*' or '/' or '^')
                or
                ('=' or '~' or '!' or '<' or '>', '=')
                or
                ('&', '&')
                or
                ('|', '|')
        )
            at++;
        return first == '\n' ? TokenKind.LineEnd : TokenKind.Symbol;
    }

    private TokenKind ScanText(char quote)
    {
        for (; Peek(0) != quote || Peek(1) == quote; at += Peek(0) == quote ? 2 : 1)
        {
            if (at >= text.Length || Peek(0) == '\n')
                throw new InvalidInputException(source, "a quotation mark is not closed.", line);
        }
        at++;
        return TokenKind.Text;
    }
}
