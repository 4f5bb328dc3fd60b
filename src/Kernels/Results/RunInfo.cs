using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Results;

/// <summary>How a posterior's draws were made. Draws from elsewhere leave out what is not known.</summary>
internal sealed record RunInfo
{
    /// <summary>Takes the name, hashes and layout. The model itself is not kept, so its data can be collected.</summary>
    public CompiledModel Model
    {
        init
        {
            (ModelName, CodeHash, DataHash, Layout) = (value.Name, value.CodeHash, value.DataHash, value.Layout);
            Labels = AxisLabels.Of(value.Layout);
        }
    }

    public string? ModelName { get; init; }

    /// <summary>Zero when unknown.</summary>
    public ulong CodeHash { get; init; }

    /// <summary>Zero when unknown.</summary>
    public ulong DataHash { get; init; }

    /// <summary>The path of the data that CmdStan read, which stands in for a hash.</summary>
    public string? DataFile { get; init; }

    public ModelLayout? Layout { get; init; }

    public AxisLabels[] Labels { get; init; } = [];

    /// <summary>The names that were added after the run. One may be that of a parameter that the run did not keep.</summary>
    public string[] Predicted { get; init; } = [];

    public string? Method { get; init; }

    public long? Seed { get; init; }

    public int FirstChain { get; init; }

    /// <summary>Null when the chains count up from <see cref="FirstChain"/>.</summary>
    public int[]? ChainNumbers { get; init; }

    /// <summary>The limit on tree depth, or zero if there is none.</summary>
    public int MaxDepth { get; init; }

    public int Thin { get; init; } = 1;

    /// <summary>How many threads may work on summaries.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public int Warmup { get; init; }

    /// <summary>For each chain, its log density at each warm-up iteration.</summary>
    public double[][]? WarmupLogDensity { get; init; }

    /// <summary>The diagonal of the inverse metric, on the unconstrained scale.</summary>
    public double[]? InverseMetric { get; init; }

    public double WarmupSeconds { get; init; }

    public double SamplingSeconds { get; init; }

    public IReadOnlyList<PosteriorMode> Modes { get; init; } = [];

    /// <summary>What only the sampler can know: restarts, an early end, a Debug build.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];
}
