namespace FastSampling;

/// <summary>What every method can be told. Each method's own options derive from these.</summary>
public record MonteCarloOptions
{
    /// <summary>The seed. The same one gives the same result at any vector width and thread count; null takes a fresh one.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use. The default is the number of processors.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Ends the work early. Markov chains on a model then return their draws so far, and any other method throws an
    /// <see cref="OperationCanceledException"/>.
    /// </summary>
    public CancellationToken CancellationToken { get; init; }

    /// <exception cref="ArgumentException">An option is out of range, or two contradict each other.</exception>
    internal void Check()
    {
        Require.That(Threads >= 1, Threads, "at least 1");
        Validate();
    }

    internal long ChooseSeed() => Seed ?? Random.Shared.NextInt64();

    /// <summary>Checks the options and the token, and returns the seed to use.</summary>
    internal long Begin()
    {
        Check();
        CancellationToken.ThrowIfCancellationRequested();
        return ChooseSeed();
    }

    private protected virtual void Validate() { }
}
