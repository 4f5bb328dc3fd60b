using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// One thread's view of a model through a <see cref="TransportMap"/>, seen without its width. The methods here take positions that lie
/// one after another, and allocate nothing.
/// </summary>
internal abstract class TransportedDensity
{
    /// <summary>The map, or null for the model's own coordinates. Setting it allocates.</summary>
    public abstract TransportMap? Map { get; set; }

    /// <summary>Replaces the sampler's positions by the model's.</summary>
    public abstract void ToModel(Span<double> positions);

    /// <summary>Replaces the model's positions by the sampler's.</summary>
    public abstract void FromModel(Span<double> positions);

    /// <summary>Writes the log density and the gradient at each of the sampler's positions.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> positions, Span<double> logDensities, Span<double> gradients);

    /// <summary>Finds how the model's coordinates are coupled at draws in its own coordinates.</summary>
    public abstract Couplings Probe(TrainingDraws draws, StopSignal stop);
}

/// <summary>The same, one point in each lane.</summary>
internal sealed class TransportedDensity<T>(Evaluator<T> evaluator) : TransportedDensity
    where T : unmanaged, ILanes<T>
{
    private readonly int length = evaluator.Model.Layout.PositionLength,
        dimension = evaluator.Model.Layout.Dimension;
    private TransportMap? map;
    private AlignedBuffer<T> image,
        tape,
        points,
        slopes;

    public override TransportMap? Map
    {
        get => map;
        set
        {
            if (image.Length == 0)
                (image, points, slopes) = (new(length), new(length), new(dimension));
            if (value?.TapeLength > tape.Length || tape.Length == 0)
                tape = new(1 + (value?.TapeLength ?? 0));
            map = value;
        }
    }

    /// <summary>The log density of the sampler's position, and its gradient.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Gradient(ReadOnlySpan<T> position, Span<T> gradient) =>
        map is null ? evaluator.Gradient(position, gradient) : MappedGradient(position, gradient);

    /// <summary>Replaces the sampler's position by the model's, and returns the log Jacobian. There must be a map.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Apply(Span<T> position) => map!.Apply(position, tape.Span);

    /// <summary>The model's position for the sampler's, until the next call. There must be a map.</summary>
    public Span<T> ImageOf(ReadOnlySpan<T> position)
    {
        position.CopyTo(image.Span);
        Apply(image.Span);
        return image.Span;
    }

    public override void ToModel(Span<double> positions)
    {
        for (int start = 0; map is not null && start < positions.Length; start += length * T.Count)
        {
            Apply(Load(positions[start..]));
            LaneSpan.ToRows(points.Span, positions[start..]);
        }
    }

    public override void FromModel(Span<double> positions)
    {
        for (int start = 0; map is not null && start < positions.Length; start += length * T.Count)
        {
            map.Invert(Load(positions[start..]), image.Span, tape.Span);
            LaneSpan.ToRows(points.Span, positions[start..]);
        }
    }

    public override void Evaluate(ReadOnlySpan<double> positions, Span<double> logDensities, Span<double> gradients)
    {
        Map = map;
        for (int first = 0; first < logDensities.Length; first += T.Count)
        {
            T logDensity = Gradient(Load(positions[(first * length)..]), slopes.Span);
            LaneSpan.ToRows(new Span<T>(ref logDensity), logDensities[first..]);
            LaneSpan.ToRows(slopes.Span, gradients[(first * dimension)..]);
        }
    }

    public override Couplings Probe(TrainingDraws draws, StopSignal stop) => new CouplingProbe<T>(evaluator, draws).Run(stop);

    private Span<T> Load(ReadOnlySpan<double> rows)
    {
        LaneSpan.FromRows(rows, points.Span);
        return points.Span;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T MappedGradient(ReadOnlySpan<T> position, Span<T> gradient)
    {
        position[..length].CopyTo(image.Span);
        T logDensity = Apply(image.Span) + evaluator.Gradient(image.Span, gradient);
        map!.PullBack(gradient, tape.Span);
        return logDensity;
    }
}
