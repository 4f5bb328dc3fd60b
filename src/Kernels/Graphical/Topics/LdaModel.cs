using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>
/// Latent Dirichlet allocation, fitted by collapsed Gibbs sampling. Estimates are posterior means given the chain's current assignments.
/// </summary>
/// <remarks>Any number of threads may read a model or call <see cref="Infer"/>, but not while <see cref="Sweep"/> runs.</remarks>
public sealed class LdaModel
{
    /// <summary>Counts are held as single-precision numbers, which are whole up to here.</summary>
    private const int LargestCount = 1 << 24;

    private readonly CollapsedGibbs sampler;
    private readonly TopicLikelihood likelihood;
    private readonly int[] lengths;
    private readonly int traceInterval;
    private readonly List<double> trace = [];
    private long sweepsDone;

    private LdaModel(IReadOnlyList<int[]> documents, int vocabularySize, int tokens, LdaOptions options)
    {
        Seed = options.Begin();
        lengths = [.. documents.Select(document => document.Length)];
        sampler = new CollapsedGibbs(documents, vocabularySize, tokens, options, Seed);
        likelihood = new TopicLikelihood(sampler, lengths);
        traceInterval = options.TraceInterval;
        LogLikelihoodTrace = trace.AsReadOnly();
    }

    /// <summary>The number of topics.</summary>
    public int Topics => sampler.Topics;

    /// <summary>The seed that repeats this fit.</summary>
    public long Seed { get; }

    /// <summary>log p(w, z) after every <see cref="LdaOptions.TraceInterval"/> sweeps.</summary>
    public IReadOnlyList<double> LogLikelihoodTrace { get; }

    /// <summary>Assigns each token a random topic, then runs the sampler.</summary>
    /// <param name="documents">Each document's words, as ids from 0. A document may be empty. The model keeps its own copy.</param>
    /// <param name="vocabularySize">The number of distinct word ids.</param>
    /// <param name="options">The priors and the length of the run.</param>
    /// <exception cref="ArgumentException">A word id or an option is out of range, or the corpus is past the size limits.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static LdaModel Fit(IReadOnlyList<int[]> documents, int vocabularySize, LdaOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(documents);
        options ??= new();
        Require.Between(vocabularySize, 1, int.MaxValue);
        Require.Between(options.Topics, 1, 65_536);
        Require.Between(options.Alpha, 1e-10, 1e6);
        Require.Between(options.Beta, 1e-10, 1e6);
        Require.Between(options.Draws, 0, int.MaxValue);
        Require.Between(options.TraceInterval, 0, int.MaxValue);
        if ((long)Math.Max(vocabularySize, documents.Count) * TopicCounts.PitchFor(options.Topics) > 1 << 30)
            throw new ArgumentException(
                Invariant($"With {options.Topics} topics, {vocabularySize} words and {documents.Count} documents, ")
                    + "a table of counts would pass 2^30 entries."
            );

        var model = new LdaModel(documents, vocabularySize, CountTokens(documents, vocabularySize), options);
        model.Sweep(options.Draws, options.CancellationToken);
        return model;
    }

    /// <summary>Continues the chain. Only the trace allocates. After a cancellation the model is still valid and can go on.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="count"/> is negative.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public void Sweep(int count = 1, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        for (int sweep = 0; sweep < count; sweep++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            sampler.Sweep(cancellationToken);
            sweepsDone++;
            if (traceInterval > 0 && sweepsDone % traceInterval == 0)
                trace.Add(likelihood.Compute());
        }
    }

    /// <summary>Computes log p(w, z) for the current assignments, constants included.</summary>
    public double LogLikelihood() => likelihood.Compute();

    /// <summary>The probability of each word in a topic.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such topic.</exception>
    public double[] TopicWords(int topic)
    {
        Require.Index(topic, Topics);
        var probabilities = new double[sampler.VocabularySize];
        for (int word = 0; word < probabilities.Length; word++)
            probabilities[word] = (sampler.WordCounts(word)[topic] + sampler.Beta) / (sampler.Totals[topic] + sampler.BetaSum);
        return probabilities;
    }

    /// <summary>The share of each topic in a document. An empty document gets equal shares.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such document.</exception>
    public double[] DocumentTopics(int document)
    {
        Require.Index(document, lengths.Length);
        var shares = new double[Topics];
        for (int topic = 0; topic < Topics; topic++)
            shares[topic] = (sampler.DocumentCounts(document)[topic] + sampler.Alpha) / (lengths[document] + Topics * sampler.Alpha);
        return shares;
    }

    /// <summary>The ids of up to <paramref name="count"/> of a topic's words, likeliest first. Ties go to the lower id.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such topic, or the count is negative.</exception>
    public int[] TopWords(int topic, int count = 10)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        double[] probabilities = TopicWords(topic);
        return [.. Enumerable.Range(0, probabilities.Length).OrderByDescending(word => probabilities[word]).Take(count)];
    }

    /// <summary>Copies out the current topic of every token, in the shape of the documents.</summary>
    public int[][] Assignments()
    {
        int[][] assignments = Array.ConvertAll(lengths, length => new int[length]);
        sampler.CopyAssignments(assignments);
        return assignments;
    }

    /// <summary>The share of each topic in a new document. The model does not change.</summary>
    /// <exception cref="ArgumentException">A word id or an option is out of range.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public double[] Infer(ReadOnlySpan<int> words, LdaInferenceOptions? options = null)
    {
        options ??= new();
        Require.Between(options.Draws, 1, int.MaxValue);
        if (words.IndexOfAnyExceptInRange(0, sampler.VocabularySize - 1) is >= 0 and int at)
            throw new ArgumentException(
                Invariant($"Word {at} has the id {words[at]}, but ids run from 0 to {sampler.VocabularySize - 1}."),
                nameof(words)
            );
        return TopicInference.Run(sampler, words, options.Draws, options.Begin(), options.CancellationToken);
    }

    private static int CountTokens(IReadOnlyList<int[]> documents, int vocabularySize)
    {
        var uses = new int[vocabularySize];
        long tokens = 0;
        for (int d = 0; d < documents.Count; d++)
        {
            int[] words = documents[d] ?? throw new ArgumentException(Invariant($"Document {d} is null."), nameof(documents));
            if (words.AsSpan().IndexOfAnyExceptInRange(0, vocabularySize - 1) is >= 0 and int at)
                throw new ArgumentException(
                    Invariant($"Word {at} of document {d} has the id {words[at]}, but ids run from 0 to {vocabularySize - 1}."),
                    nameof(documents)
                );
            if (words.Length > LargestCount || (tokens += words.Length) > 2_000_000_000)
                throw new ArgumentException(
                    Invariant($"Document {d} passes the limit of {LargestCount:N0} tokens in a document or 2,000,000,000 in all."),
                    nameof(documents)
                );
            foreach (int word in words)
            {
                if (++uses[word] > LargestCount)
                    throw new ArgumentException(
                        Invariant($"The word with id {word} occurs more than {LargestCount:N0} times, which is the limit."),
                        nameof(documents)
                    );
            }
        }

        return (int)tokens;
    }
}
