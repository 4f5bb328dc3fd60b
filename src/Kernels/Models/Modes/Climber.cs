using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>How a climb ended.</summary>
internal enum ClimbEnd
{
    /// <summary>It was still rising when its time ran out, or its start had no density.</summary>
    Unfinished,

    /// <summary>It could rise no further.</summary>
    Summit,

    /// <summary>It was so plainly on its way to the summit that it had been told of that it was cut short.</summary>
    KnownSummit,
}

/// <summary>
/// Evaluates a model at positions that lie one after another, and climbs from them. They may be far from where any chain would go, so a
/// position at which the model throws, or is not finite, just has no density. It allocates nothing after its first use.
/// </summary>
internal abstract class Climber
{
    public abstract CompiledModel Model { get; set; }

    /// <summary>The work so far, counted in points. It is the same at every vector width.</summary>
    public long Evaluations { get; protected set; }

    /// <summary>What to check before each evaluation, if anything.</summary>
    public StopSignal? Stop { get; set; }

    public static Climber For(CompiledModel model) =>
        VectorWidth.Bits == 512 ? For512(model)
        : VectorWidth.Bits == 256 ? For256(model)
        : For128(model);

    /// <summary>Writes a log density for each element of <paramref name="values"/>, and the gradients if there is room for them.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> positions, Span<double> values, Span<double> gradients = default);

    /// <summary>Replaces each position by the highest that its climb reached. Discrete unknowns stay as they are.</summary>
    /// <param name="positions">The starts.</param>
    /// <param name="heights">Receives the log density of each end.</param>
    /// <param name="ends">Receives how each ended.</param>
    /// <param name="mostSteps">The evaluations that one climb may take.</param>
    /// <param name="known">A summit that need not be reached again, or empty.</param>
    /// <param name="knownHeight">Its log density.</param>
    public abstract void Climb(
        Span<double> positions,
        Span<double> heights,
        Span<ClimbEnd> ends,
        int mostSteps,
        ReadOnlySpan<double> known = default,
        double knownHeight = 0
    );

    /// <summary>The unknowns of a position on their natural scale. The derived quantities are left as they are.</summary>
    public abstract void Constrain(ReadOnlySpan<double> position, Span<double> quantities);

    // One method for each width, since naming a lane type loads it.
    private static Climber<Lanes512> For512(CompiledModel model) => new(model);

    private static Climber<Lanes256> For256(CompiledModel model) => new(model);

    private static Climber<Lanes128> For128(CompiledModel model) => new(model);
}
