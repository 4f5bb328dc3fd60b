using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FastSampling;

/// <summary>What every independent Monte Carlo method can be told.</summary>
public record MonteCarloOptions
{
    /// <summary>The seed. The same one gives the same result at any vector width and thread count; null takes a fresh one.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use. The default is the number of processors.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Checks the options, and returns the seed to use.</summary>
    internal long Begin()
    {
        Require(Threads >= 1, Threads, "at least 1");
        Validate();
        CancellationToken.ThrowIfCancellationRequested();
        return Seed ?? Random.Shared.NextInt64();
    }

    internal static void Require(bool holds, object? value, string range, [CallerArgumentExpression(nameof(value))] string option = "")
    {
        if (!holds)
            throw new ArgumentOutOfRangeException(option, Invariant($"{option} must be {range}, but it is {value}."));
    }

    private protected virtual void Validate() { }
}
