namespace FastSampling.Graphical;

/// <summary>
/// Orders a corpus into batches in which no two tokens share a document or a word, so that the processor can work on a batch's tokens side
/// by side.
/// </summary>
/// <remarks>
/// The tokens are grouped by document or by word, whichever has the larger table of counts, and each batch takes the next token of
/// a few open groups. A sweep then passes through the larger table once, and jumps about only in the smaller one.
/// </remarks>
internal sealed class TokenSchedule
{
    private readonly bool byWord;

    public TokenSchedule(IReadOnlyList<int[]> documents, int vocabularySize, int pitch, int tokenCount)
    {
        byWord = vocabularySize > documents.Count;
        (Tokens, Positions) = (new TopicToken[tokenCount + TopicKernel.Columns], new int[tokenCount]);
        (int[] starts, (int Document, int Position)[] grouped) = Group(documents, byWord ? vocabularySize : documents.Count);

        // Longest first, or one long group would be left to finish alone.
        var waiting = new Queue<(int Next, int End)>(
            starts.Zip(starts.Skip(1)).Where(group => group.Second > group.First).OrderBy(group => group.First - group.Second)
        );
        var open = new List<(int Next, int End)>();
        var sizes = new List<byte>();
        var lastBatch = new int[byWord ? documents.Count : vocabularySize];
        int placed = 0;
        while (placed < tokenCount)
        {
            while (open.Count < TopicKernel.LargestBatch && waiting.Count > 0)
                open.Add(waiting.Dequeue());
            int first = placed;
            for (int slot = 0; slot < open.Count; slot++)
            {
                (int document, int position) = grouped[open[slot].Next];
                int word = documents[document][position];
                ref int last = ref lastBatch[byWord ? document : word];
                if (last > sizes.Count)
                    continue;
                last = sizes.Count + 1;
                Positions[placed] = position;
                Tokens[placed++] = new TopicToken(document * pitch, word * pitch, 0);
                open[slot] = (open[slot].Next + 1, open[slot].End);
            }

            open.RemoveAll(group => group.Next == group.End);
            sizes.Add((byte)(placed - first));
        }

        BatchSizes = [.. sizes];
    }

    /// <summary>The tokens, and after them a few spare ones for vector code to read.</summary>
    public TopicToken[] Tokens { get; }

    /// <summary>Each token's place in its document.</summary>
    public int[] Positions { get; }

    public byte[] BatchSizes { get; }

    /// <summary>A counting sort of the tokens into their groups.</summary>
    private (int[] Starts, (int Document, int Position)[] Grouped) Group(IReadOnlyList<int[]> documents, int groups)
    {
        var starts = new int[groups + 1];
        for (int document = 0; document < documents.Count; document++)
        {
            foreach (int word in documents[document])
                starts[(byWord ? word : document) + 1]++;
        }

        for (int group = 0; group < groups; group++)
            starts[group + 1] += starts[group];
        int[] next = [.. starts];
        var grouped = new (int Document, int Position)[Positions.Length];
        for (int document = 0; document < documents.Count; document++)
        {
            int[] words = documents[document];
            for (int position = 0; position < words.Length; position++)
                grouped[next[byWord ? words[position] : document]++] = (document, position);
        }

        return (starts, grouped);
    }
}
