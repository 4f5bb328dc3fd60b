using System.Text;

namespace FastSampling.Graphical;

/// <summary>Splits BIF text into words and punctuation, dropping comments and counting lines.</summary>
/// <remarks>A word is whatever lies between spaces and punctuation, since real state names look like &lt;7.5, 12+ and Asy/Patch.</remarks>
internal sealed class BifScanner
{
    public const char Word = 'w',
        End = '\0';
    public const string Punctuation = "{}(),;|";
    public const string QuotingAdvice =
        $"If a name holds any of {Punctuation} or the start of a comment, put it in double quotes wherever it occurs.";

    private readonly string text;
    private int position,
        line = 1;
    private bool quoted;

    public BifScanner(string text, string? path)
    {
        this.text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        Path = path;
        Advance();
    }

    public string? Path { get; }

    /// <summary>The current token's punctuation mark, or <see cref="Word"/> or <see cref="End"/>.</summary>
    public char Kind { get; private set; }

    public string Text { get; private set; } = "";

    public int Line { get; private set; } = 1;

    /// <summary>Byte-order marks turn up inside files that were joined, and old editors end a file with Ctrl-Z.</summary>
    public static bool IsSpace(char c) => char.IsWhiteSpace(c) || c is '\uFEFF' or '\u001A';

    public bool At(string keyword) => Kind == Word && !quoted && Text.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public bool Take(string keyword) => At(keyword) && Take(Word);

    public bool Take(char kind)
    {
        if (Kind != kind)
            return false;
        Advance();
        return true;
    }

    public void Expect(char mark)
    {
        if (!Take(mark))
            throw Unexpected($"'{mark}'");
    }

    /// <summary>Expects the mark that ends some names. Tools such as bnlearn write a name bare, whatever marks it holds.</summary>
    public void ExpectAfterNames(char mark)
    {
        if (!Take(mark))
            throw Unexpected(
                $"'{mark}'",
                Kind switch
                {
                    End => "",
                    ',' => " A name cannot be empty. " + QuotingAdvice,
                    _ => " " + QuotingAdvice,
                }
            );
    }

    public BifFormatException Unexpected(string wanted, string advice = "") =>
        new(Path, Line, $"Expected {wanted}, but found {(Kind == End ? "the end of the file" : NameIndex.Quote(Text))}.{advice}");

    /// <summary>Skips a property if one is next. Its text is free, so only a semicolon outside quotes ends it.</summary>
    public bool TakeProperty()
    {
        if (!At("property"))
            return false;
        for (; position < text.Length && text[position] != ';'; position++)
        {
            if (text[position] == '\n')
                line++;
            else if (text[position] == '"' && ClosingQuote() is >= 0 and int closing)
                position = closing;
            else if (text[position] == '}' && text[position - 1] == '\n')
                break;
        }

        if (position == text.Length || text[position++] != ';')
            throw new BifFormatException(Path, Line, "This property has no closing ';'.");
        Advance();
        return true;
    }

    public void Advance()
    {
        SkipSpaceAndComments();
        if (position == text.Length)
        {
            (Kind, Text) = (End, "");
            return;
        }

        (Line, quoted) = (line, text[position] == '"');
        if (Punctuation.Contains(text[position]))
            (Kind, Text) = (text[position], text[position++].ToString());
        else
            (Kind, Text) = (Word, quoted ? ReadQuoted() : ReadBare());
    }

    private bool Ahead(string mark) => text.AsSpan(position).StartsWith(mark);

    private void SkipSpaceAndComments()
    {
        while (position < text.Length)
        {
            int end = position + 1;
            if (Ahead("//"))
                end = text.IndexOf('\n', position) is >= 0 and int newline ? newline : text.Length;
            else if (Ahead("/*"))
                end = text.IndexOf("*/", position + 2, StringComparison.Ordinal) is >= 0 and int close
                    ? close + 2
                    : throw new BifFormatException(Path, line, "This comment has no closing '*/'.");
            else if (!IsSpace(text[position]))
                return;
            line += text.AsSpan(position..end).Count('\n');
            position = end;
        }
    }

    private string ReadBare()
    {
        int start = position;
        while (
            position < text.Length
            && !IsSpace(text[position])
            && !Punctuation.Contains(text[position])
            && !(text[position] == '"' && IsKeywordBeforeName(text.AsSpan(start..position)))
            && !Ahead("//")
            && !Ahead("/*")
        )
            position++;
        return text[start..position];
    }

    /// <summary>Only these may touch an opening quote. In any other word a quote is a character, as in 5" for inches.</summary>
    private static bool IsKeywordBeforeName(ReadOnlySpan<char> word) =>
        word.Equals("variable", StringComparison.OrdinalIgnoreCase)
        || word.Equals("network", StringComparison.OrdinalIgnoreCase)
        || word.Equals("property", StringComparison.OrdinalIgnoreCase);

    private string ReadQuoted()
    {
        int closing = ClosingQuote();
        if (closing < 0)
            throw new BifFormatException(Path, line, "This quoted name has no closing quote on its line.");
        var name = new StringBuilder();
        for (position++; position < closing; position++)
            name.Append(text[IsEscape(position) ? ++position : position]);
        position++;
        return name.ToString();
    }

    private bool IsEscape(int at) => text[at] == '\\' && at + 1 < text.Length && text[at + 1] is '"' or '\\';

    /// <summary>
    /// Where the quote at the current position closes on the same line, or -1. The search is bounded to keep reading linear.
    /// </summary>
    private int ClosingQuote()
    {
        const int LongestQuote = 4096;
        for (int at = position + 1; at < text.Length && at - position <= LongestQuote && text[at] != '\n'; at += IsEscape(at) ? 2 : 1)
        {
            if (text[at] == '"')
                return at;
        }

        return -1;
    }
}
