using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Generators.Emitting;

/// <summary>Indented C# text.</summary>
internal sealed class CodeWriter
{
    /// <summary>Stands for the vector width, in text that is written once and copied for each. No literal holds it unescaped.</summary>
    public const string Width = "\u0001";

    /// <summary>The static vector class, and the alias of the vector type, which is quicker to bind than its full name.</summary>
    public const string Vectors = "Vector" + Width,
        Vector = "V" + Width;

    private readonly StringBuilder text = new();
    private int depth;

    public static string Quote(string value) => SymbolDisplay.FormatLiteral(value, true);

    public static string Literal(bool value) => value ? "true" : "false";

    public static string Literal(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Literal(double value)
    {
        if (double.IsNaN(value) || double.IsInfinity(value))
            return double.IsNaN(value) ? "double.NaN"
                : value > 0 ? "double.PositiveInfinity"
                : "double.NegativeInfinity";
        if (value == 0)
            return BitConverter.DoubleToInt64Bits(value) < 0 ? "-0.0" : "0.0";

        // "R" is not reliable on .NET Framework, where Visual Studio runs generators.
        string shortest = value.ToString("G15", CultureInfo.InvariantCulture);
        bool isExact = double.TryParse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) && parsed == value;
        string digits = isExact ? shortest : value.ToString("G17", CultureInfo.InvariantCulture);
        return digits.IndexOfAny(['.', 'E']) < 0 ? digits + ".0" : digits;
    }

    /// <summary>An expression without the parentheses around the whole of it.</summary>
    public static string Bare(string expression)
    {
        int open = 0;
        for (int i = 0; i < expression.Length - 1; i++)
        {
            open +=
                expression[i] == '(' ? 1
                : expression[i] == ')' ? -1
                : 0;
            if (open == 0)
                return expression;
        }

        return open == 1 && expression[^1] == ')' ? expression[1..^1] : expression;
    }

    public void Line(string line = "") => text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');

    /// <summary>Writes several lines at the current depth.</summary>
    public void Lines(string lines)
    {
        foreach (string line in lines.TrimEnd('\n').Split('\n'))
            Line(line.TrimEnd('\r'));
    }

    public void Open(string header)
    {
        Line(header);
        Line("{");
        depth++;
    }

    public void Close()
    {
        depth--;
        Line("}");
    }

    public override string ToString() => text.ToString();
}
