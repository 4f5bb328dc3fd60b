using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Graphical;

/// <summary>
/// The collapsed Gibbs sampler of Griffiths and Steyvers: a token's topic is drawn in proportion to
/// (document count + alpha) (word count + beta) / (topic total + V beta), with the token itself left out.
/// </summary>
/// <remarks>
/// Drawn one by one, each token would wait for the one before. The tokens of a batch share only the topic totals, so all are first
/// proposed with the whole batch left out of those totals. That overstates every weight slightly, which makes it an envelope:
/// accepting each proposal in turn with the ratio of the two totals is rejection sampling from the exact conditional.
/// </remarks>
internal sealed class CollapsedGibbs
{
    private const int UniformsPerToken = 3;
    private readonly TokenSchedule schedule;
    private readonly TopicCounts counts;
    private readonly TopicKernel kernel;
    private readonly RandomBlock random;
    private readonly AlignedBuffer<int> uniforms = new(1024);
    private readonly int[] proposals = new int[TopicKernel.LargestBatch];
    private readonly double[] cumulative;
    private XoshiroState scalarRandom;
    private int uniformsUsed,
        nextBatch,
        nextToken;

    public CollapsedGibbs(IReadOnlyList<int[]> documents, int vocabularySize, int tokenCount, LdaOptions options, long seed)
    {
        (Alpha, Beta, VocabularySize) = (options.Alpha, options.Beta, vocabularySize);
        counts = new TopicCounts(documents.Count, vocabularySize, options.Topics);
        schedule = new TokenSchedule(documents, vocabularySize, counts.Pitch, tokenCount);
        kernel = new TopicKernel(VectorWidth.Bits, counts, (float)Alpha, (float)Beta, (float)BetaSum);
        cumulative = new double[Topics];
        XoshiroState[] streams = RandomStreams.Numbered(seed, 2);
        (random, scalarRandom, uniformsUsed) = (RandomBlock.Create(VectorWidth.Bits, streams[0]), streams[1], uniforms.Length);
        foreach (ref TopicToken token in schedule.Tokens.AsSpan(0, tokenCount))
        {
            token.Topic = (int)Math.BigMul(scalarRandom.Next(), (ulong)Topics, out _);
            counts.Add(token);
        }
    }

    public int Topics => counts.Topics;

    public int VocabularySize { get; }

    public double Alpha { get; }

    public double Beta { get; }

    public double BetaSum => VocabularySize * Beta;

    public ReadOnlySpan<int> Totals => counts.Totals.Span[..Topics];

    public ReadOnlySpan<float> DocumentCounts(int document) => counts.Documents.Span.Slice(document * counts.Pitch, Topics);

    public ReadOnlySpan<float> WordCounts(int word) => counts.Words.Span.Slice(word * counts.Pitch, Topics);

    /// <summary>Writes each token's topic to its place in its document.</summary>
    public void CopyAssignments(int[][] assignments)
    {
        for (int i = 0; i < schedule.Positions.Length; i++)
            assignments[schedule.Tokens[i].DocumentRow / counts.Pitch][schedule.Positions[i]] = schedule.Tokens[i].Topic;
    }

    /// <summary>Redraws every token. A sweep that was cancelled is taken up where it stopped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(CancellationToken cancellation)
    {
        for (byte[] sizes = schedule.BatchSizes; nextBatch < sizes.Length; nextToken += sizes[nextBatch++])
        {
            cancellation.ThrowIfCancellationRequested();
            int size = sizes[nextBatch];
            ReadOnlySpan<int> fresh = NextUniforms(UniformsPerToken * size);
            Span<TopicToken> batch = schedule.Tokens.AsSpan(nextToken, size);
            counts.Remove(batch);
            kernel.Draw(schedule.Tokens.AsSpan(nextToken), size, fresh[size..], proposals);
            for (int i = 0; (i += counts.AcceptWhileSure(batch[i..], fresh[i..], proposals.AsSpan(i))) < size; i++)
                Settle(ref batch[i], proposals[i], fresh[i]);
        }

        (nextBatch, nextToken) = (0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> NextUniforms(int count)
    {
        if (uniformsUsed + count + TopicKernel.Columns > uniforms.Length)
        {
            random.Fill(uniforms.Span);
            uniformsUsed = 0;
        }

        uniformsUsed += count;
        return uniforms.Span[(uniformsUsed - count)..];
    }

    /// <summary>
    /// The full test, for a proposal that failed the quick, stricter one. After a rejection any exact draw will do, and a direct one takes
    /// bounded time.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Settle(ref TopicToken token, int topic, int uniform)
    {
        ReadOnlySpan<int> totals = Totals;
        if (uniform * (totals[topic] + BetaSum) >= RandomBlock.Range * (counts.TotalsWithoutBatch.Span[topic] + BetaSum))
        {
            Span<float> document = counts.Documents.Span[token.DocumentRow..],
                word = counts.Words.Span[token.WordRow..];
            double sum = 0;
            for (int k = 0; k < totals.Length; k++)
                cumulative[k] = sum += (document[k] + Alpha) * (word[k] + Beta) / (totals[k] + BetaSum);
            topic = TopicInference.Choose(cumulative, ref scalarRandom);
        }

        token.Topic = topic;
        counts.Add(token);
    }
}
