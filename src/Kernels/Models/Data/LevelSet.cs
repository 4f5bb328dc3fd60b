using System.Globalization;
using System.Runtime.CompilerServices;
using FastSampling.Text;

namespace FastSampling.Models;

/// <summary>The levels that one or more factors share: each label's number, and its text.</summary>
internal sealed class LevelSet
{
    private readonly Dictionary<object, int> numbers = [];
    private readonly Type? labelType;

    public LevelSet(object[] levels)
    {
        var names = new List<string>();
        var taken = new HashSet<string>(StringComparer.Ordinal);
        foreach (object level in levels)
        {
            string text = Text(level);
            if (!numbers.TryAdd(level, numbers.Count))
                throw new ArgumentException($"The level '{text}' is given twice.", nameof(levels));

            // Results are looked up by this text, and a class need not print its instances differently.
            while (!taken.Add(text))
                text = FormattableString.Invariant($"{text} ({names.Count})");
            names.Add(text);
        }

        (Names, labelType) = (names.AsReadOnly(), levels.FirstOrDefault()?.GetType());
    }

    public IReadOnlyList<string> Names { get; }

    public int? Find(object label) => numbers.TryGetValue(label, out int number) ? number : null;

    public string DescribeUnseen(object label)
    {
        string types = labelType is null || labelType == label.GetType() ? "" : $" Its type is {label.GetType()}, and theirs {labelType}.";
        return $"'{Text(label)}' is not among the levels: {(Names.Count == 0 ? "there are none" : TextTable.Quoted(Names))}.{types}";
    }

    private static string Text(object? label) =>
        label switch
        {
            null => "null",
            string text => text,
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            ITuple tuple => $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(i => Text(tuple[i])))})",
            IFormattable value => value.ToString(null, CultureInfo.InvariantCulture),
            _ => InvariantText(label),
        };

    /// <summary>A record prints its members in the current culture.</summary>
    private static string InvariantText(object label)
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            return label.ToString() ?? "";
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }
}
