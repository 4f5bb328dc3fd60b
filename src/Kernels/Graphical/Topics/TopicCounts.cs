using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Graphical;

/// <summary>A token of a corpus: where its document's and its word's rows of counts start, and its topic.</summary>
internal record struct TopicToken(int DocumentRow, int WordRow, int Topic);

/// <summary>
/// A topic model's counts, and the loops that move tokens in and out of them. For speed those loops check no bounds:
/// the corpus is checked against the tables once, when it is read.
/// </summary>
internal sealed unsafe class TopicCounts
{
    /// <summary>Laid out [document][topic] and [word][topic], with rows of <see cref="Pitch"/> entries.</summary>
    public readonly AlignedBuffer<float> Documents,
        Words;

    /// <summary>The tokens in each topic, with and without those of the batch in hand.</summary>
    public readonly AlignedBuffer<int> Totals,
        TotalsWithoutBatch;

    public TopicCounts(int documents, int words, int topics)
    {
        (Topics, Pitch) = (topics, PitchFor(topics));
        (Documents, Words, Totals, TotalsWithoutBatch) = (new(documents * Pitch), new(words * Pitch), new(Pitch), new(Pitch));
    }

    public int Topics { get; }

    public int Pitch { get; }

    /// <summary>The length of a row of counts: the topics, rounded up to whole vectors.</summary>
    public static int PitchFor(int topics) => (topics + TopicKernel.Columns - 1) / TopicKernel.Columns * TopicKernel.Columns;

    [MethodImpl(AggressiveInlining)]
    public static T* Start<T>(in AlignedBuffer<T> pinned)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref pinned.First);

    public void Add(TopicToken token)
    {
        Documents.Span[token.DocumentRow + token.Topic]++;
        Words.Span[token.WordRow + token.Topic]++;
        Totals.Span[token.Topic]++;
    }

    /// <summary>Takes a batch out of every count but <see cref="Totals"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Remove(ReadOnlySpan<TopicToken> batch)
    {
        Totals.Span.CopyTo(TotalsWithoutBatch.Span);
        float* documents = Start(Documents),
            words = Start(Words);
        int* without = Start(TotalsWithoutBatch);
        foreach (ref readonly TopicToken token in batch)
        {
            uint topic = (uint)token.Topic;
            documents[(uint)token.DocumentRow + topic]--;
            words[(uint)token.WordRow + topic]--;
            without[topic]--;
        }
    }

    /// <summary>
    /// Moves each token to its proposed topic for as long as uniform / 2^31 is at most that topic's total without the batch over its total.
    /// </summary>
    /// <returns>How many tokens moved. If one failed the test, it is out of every count.</returns>
    [MethodImpl(AggressiveOptimization)]
    public int AcceptWhileSure(Span<TopicToken> batch, ReadOnlySpan<int> uniforms, ReadOnlySpan<int> proposals)
    {
        float* documents = Start(Documents),
            words = Start(Words);
        int* totals = Start(Totals),
            without = Start(TotalsWithoutBatch);
        uniforms = uniforms[..batch.Length];
        proposals = proposals[..batch.Length];
        for (int i = 0; i < batch.Length; i++)
        {
            ref TopicToken token = ref batch[i];
            totals[(uint)token.Topic]--;
            uint topic = (uint)proposals[i];
            long total = totals[topic];
            if (uniforms[i] * total > (long)without[topic] << 31)
                return i;
            totals[topic] = (int)total + 1;
            token.Topic = (int)topic;
            documents[(uint)token.DocumentRow + topic]++;
            words[(uint)token.WordRow + topic]++;
        }

        return batch.Length;
    }
}
