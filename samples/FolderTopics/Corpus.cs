using System.Text;
using System.Text.RegularExpressions;

namespace FolderTopics;

/// <summary>The text files under a folder, as lists of word ids.</summary>
internal sealed partial class Corpus
{
    private static readonly HashSet<string> CommonWords =
    [
        .. """
            about after again all also and any are because been before being between both but can could did does down each few for from
            had has have her here him his how into its just last may more most much must new not now off once one only other our out
            over own said same she should since some such than that the their them then there these they this those through too two
            under until very was were what when where which while who why will with would you your
            """.Split((char[])[' ', '\r', '\n']),
    ];

    private readonly Dictionary<string, int> ids = [];

    public Corpus(string folder)
    {
        var everywhere = new EnumerationOptions { RecurseSubdirectories = true, MatchCasing = MatchCasing.CaseInsensitive };
        foreach (string path in Directory.EnumerateFiles(folder, "*.txt", everywhere).Order(StringComparer.Ordinal))
        {
            Names.Add(Path.GetRelativePath(folder, path));
            Documents.Add([
                .. Word()
                    .Matches(Read(path))
                    .Select(match => match.Value.ToLowerInvariant())
                    .Where(word => !CommonWords.Contains(word))
                    .Select(IdOf),
            ]);
        }
    }

    public List<string> Names { get; } = [];

    public List<int[]> Documents { get; } = [];

    public List<string> Vocabulary { get; } = [];

    [GeneratedRegex(@"\p{L}[\p{L}\p{M}]{2,}")]
    private static partial Regex Word();

    /// <summary>Follows a byte-order mark, and takes a file that is not valid UTF-8 to be in Windows-1252.</summary>
    private static string Read(string path)
    {
        string text = File.ReadAllText(path);
        if (text.Contains('\0'))
            throw new InvalidDataException($"{path} is binary, or UTF-16 without a byte-order mark. Save it as UTF-8.");
        return text.Contains('\uFFFD') ? File.ReadAllText(path, CodePagesEncodingProvider.Instance.GetEncoding(1252)!) : text;
    }

    private int IdOf(string word)
    {
        if (ids.TryAdd(word, Vocabulary.Count))
            Vocabulary.Add(word);
        return ids[word];
    }
}
