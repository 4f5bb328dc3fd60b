using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>An element of a positive, ordered parameter, which rests on the one before as on a soft wall of this sharpness.</summary>
internal readonly record struct Floor(int Coordinate, double Sharpness)
{
    /// <summary>At the softest, the coordinate is the model's own. The sharpest is a wall of one percent.</summary>
    public const double Softest = 1,
        Sharpest = 100;
}

/// <summary>
/// Gives the log of a step between ordered values a coordinate v that is the log of the value itself, except just above the one before:
/// log x = log before + softplus(p (v - log before)) / p. What such a value scales follows its log, which is not linear in the steps'.
/// </summary>
/// <param name="floors">In the order of their coordinates. The coordinate before a run of them is the log of the least value.</param>
internal sealed class FloorLayer(Floor[] floors)
{
    public Floor[] Floors => floors;

    public int TapeLength => 3 * floors.Length;

    /// <summary>Maps a point in place, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Apply<T>(Span<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T logJacobian = 0.0,
            level = 0.0;
        for (int i = 0; i < floors.Length; i++)
        {
            (int coordinate, double sharpness) = floors[i];
            level = Continues(i) ? level : point[coordinate - 1];
            T above = sharpness * (point[coordinate] - level),
                near = T.Max(above, -WallLayer.Deep),
                rise = WallLayer.Softplus(near, out T logistic) * (1 / sharpness),
                share = -T.Expm1(-rise),
                slope = logistic / share;
            (tape[3 * i], tape[3 * i + 1], tape[3 * i + 2]) = (slope, sharpness * (1.0 - logistic) + logistic - slope, logistic);
            level += rise;
            point[coordinate] = level + OutOfLine.Log(share) + (above - near);
            logJacobian += OutOfLine.Log(slope);
        }

        return logJacobian;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Invert<T>(Span<T> point)
        where T : unmanaged, ILanes<T>
    {
        T level = 0.0;
        for (int i = 0; i < floors.Length; i++)
        {
            (int coordinate, double sharpness) = floors[i];
            level = Continues(i) ? level : point[coordinate - 1];
            T step = point[coordinate] - level,
                near = T.Max(step, -2 * WallLayer.Deep),
                rise = WallLayer.Softplus(near, out _);
            level += rise;
            point[coordinate] = level + (OutOfLine.Log(-T.Expm1(-sharpness * rise)) + (step - near)) * (1 / sharpness);
        }
    }

    /// <summary>Turns a gradient at the last image into the gradient at its point, with that of the log Jacobian added.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void PullBack<T>(Span<T> gradient, ReadOnlySpan<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T byLevel = 0.0;
        for (int i = floors.Length - 1; i >= 0; i--)
        {
            ref T slope = ref gradient[floors[i].Coordinate];
            T byOwn = slope * tape[3 * i] + tape[3 * i + 1] + byLevel * tape[3 * i + 2];
            (byLevel, slope) = (byLevel + slope - byOwn, byOwn);
            if (Continues(i))
                continue;
            gradient[floors[i].Coordinate - 1] += byLevel;
            byLevel = 0.0;
        }
    }

    private bool Continues(int floor) => floor > 0 && floors[floor - 1].Coordinate == floors[floor].Coordinate - 1;
}
