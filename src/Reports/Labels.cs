using System.Net;
using System.Text;

namespace FastSampling.Reports;

/// <summary>Makes users' text safe to show, and of bounded length.</summary>
internal static class Labels
{
    /// <summary>Cuts out the middle of a long text, since names differ at the end, and drops characters that XML cannot hold.</summary>
    public static string Shorten(string text, int longest)
    {
        Rune[] runes = [.. text.EnumerateRunes().Where(rune => !Rune.IsControl(rune) && rune.Value is not (0xFFFE or 0xFFFF))];
        return runes.Length <= longest
            ? string.Concat(runes)
            : string.Concat(runes[..(longest / 2)]) + "\u2026" + string.Concat(runes[^(longest / 2)..]);
    }

    public static string Html(string text, int longest = 80) => WebUtility.HtmlEncode(Shorten(text, longest));
}
