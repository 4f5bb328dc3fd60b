using System.Text;

namespace FastSampling.Text;

/// <summary>Reads lines with any ending, as <see cref="TextReader.ReadLine"/> does, but gives up on one that is too long.</summary>
internal sealed class LineReader(TextReader text)
{
    private readonly char[] block = new char[1 << 14];
    private readonly StringBuilder earlier = new();
    private int start,
        end;
    private bool isAfterReturn;

    /// <summary>Returns false if the line has more than <paramref name="longest"/> characters. At the end of the text it is null.</summary>
    public bool TryRead(int longest, out string? line)
    {
        line = null;
        earlier.Clear();
        while (start < end || Refill())
        {
            if (isAfterReturn && block[start] == '\n')
                start++;
            isAfterReturn = false;

            ReadOnlySpan<char> rest = block.AsSpan(start..end);
            int ending = rest.IndexOfAny('\r', '\n');
            ReadOnlySpan<char> part = ending < 0 ? rest : rest[..ending];
            if (earlier.Length + part.Length > longest)
                return false;
            start += part.Length;
            if (ending >= 0)
            {
                isAfterReturn = block[start++] == '\r';
                line = earlier.Length == 0 ? part.ToString() : earlier.Append(part).ToString();
                return true;
            }

            earlier.Append(part);
        }

        line = earlier.Length > 0 ? earlier.ToString() : null;
        return true;
    }

    private bool Refill()
    {
        (start, end) = (0, text.Read(block));
        return end > 0;
    }
}
