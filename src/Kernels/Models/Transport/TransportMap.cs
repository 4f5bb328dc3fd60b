using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// A smooth, invertible map from a sampler's own coordinates to a model's unconstrained ones (Parno and Marzouk 2018). It is learned so
/// that the posterior is near a standard normal before it, but any such map leaves a sampler exact. It never changes.
/// </summary>
/// <param name="marginals">Applied first.</param>
/// <param name="layers">Applied in turn after that.</param>
/// <param name="walls">Applied next.</param>
/// <param name="floors">Applied last.</param>
internal sealed class TransportMap(MarginalLayer marginals, ConditionalLayer[] layers, WallLayer walls, FloorLayer floors)
{
    public MarginalLayer Marginals => marginals;

    public ConditionalLayer[] Layers => layers;

    public WallLayer Walls => walls;

    public FloorLayer Floors => floors;

    /// <summary>The vectors of memory that <see cref="Apply"/> leaves for <see cref="PullBack"/>.</summary>
    public int TapeLength { get; } = marginals.TapeLength + layers.Sum(layer => layer.TapeLength) + walls.TapeLength + floors.TapeLength;

    /// <summary>Maps a point in place, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Apply<T>(Span<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T logJacobian = marginals.Apply(point, tape);
        int at = marginals.TapeLength;
        foreach (ConditionalLayer layer in layers)
        {
            logJacobian += layer.Apply(point, tape[at..]);
            at += layer.TapeLength;
        }

        if (walls.TapeLength > 0)
            logJacobian += walls.Apply(point, tape[at..]);
        return floors.TapeLength == 0 ? logJacobian : logJacobian + floors.Apply(point, tape[(at + walls.TapeLength)..]);
    }

    /// <summary>Turns a gradient at the last image into the gradient at its point, with that of the log Jacobian added.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void PullBack<T>(Span<T> gradient, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        int at = TapeLength;
        if (floors.TapeLength > 0)
            floors.PullBack<T>(gradient, tape[(at -= floors.TapeLength)..]);
        if (walls.TapeLength > 0)
            walls.PullBack<T>(gradient, tape[(at -= walls.TapeLength)..]);
        for (int i = layers.Length - 1; i >= 0; i--)
            layers[i].PullBack(gradient, tape[(at -= layers[i].TapeLength)..]);
        marginals.PullBack<T>(gradient, tape);
    }

    /// <summary>Undoes <see cref="Apply"/>, with scratch memory for one more point.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Invert<T>(Span<T> point, Span<T> scratch, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        if (floors.TapeLength > 0)
            floors.Invert(point);
        if (walls.TapeLength > 0)
            walls.Invert(point);
        for (int i = layers.Length - 1; i >= 0; i--)
        {
            point.CopyTo(scratch);
            layers[i].Invert<T>(scratch, point, tape);
        }

        marginals.Invert(point);
    }
}
