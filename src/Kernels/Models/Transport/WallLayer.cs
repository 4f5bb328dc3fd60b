using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>A bounded coordinate whose range is so many times as wide as each of its soft walls.</summary>
internal readonly record struct Walls(int Coordinate, double Width)
{
    /// <summary>In a narrower range the walls would overlap. In a wider one the exponentials would overflow.</summary>
    public const double Narrowest = 8,
        Widest = 500;
}

/// <summary>
/// Gives a logit a coordinate t that is the bounded value itself, except beside a bound: logit = log softplus(t) - log softplus(width - t).
/// A random walk between bounds is linear in t. In logits it is not: near a bound one element wanders far, and would drag the next along.
/// </summary>
internal sealed class WallLayer(Walls[] walls)
{
    // The first guess at an inverse is within e^-4 of it.
    private const int NewtonSteps = 4;

    /// <summary>Further past a wall than this, softplus is the exponential, whose logarithm needs no computing.</summary>
    public const double Deep = 36;

    public Walls[] Walls => walls;

    public int TapeLength => 2 * walls.Length;

    /// <summary>log(1 + e^t), with its derivative.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static T Softplus<T>(T value, out T logistic)
        where T : unmanaged, ILanes<T>
    {
        T small = T.Exp(-T.Abs(value)),
            isAbove = value > 0.0;
        logistic = T.Where(isAbove, 1.0, small) / (1.0 + small);
        return (value & isAbove) + T.Log1p(small);
    }

    /// <summary>Maps a point in place, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Apply<T>(Span<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T logJacobian = 0.0;
        for (int i = 0; i < walls.Length; i++)
        {
            ref T value = ref point[walls[i].Coordinate];
            value = Logit(value, walls[i].Width, out T slope, out T bend);
            (tape[2 * i], tape[2 * i + 1]) = (slope, bend / slope);
            logJacobian += OutOfLine.Log(slope);
        }

        return logJacobian;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Invert<T>(Span<T> point)
        where T : unmanaged, ILanes<T>
    {
        foreach ((int coordinate, double width) in walls)
        {
            // The distance from the nearer wall is the inverse softplus of that from its bound.
            T wanted = point[coordinate],
                beyond = T.Max(T.Abs(wanted) - Deep, 0.0),
                odds = OutOfLine.Exp(beyond - T.Abs(wanted)),
                distance = OutOfLine.Log(T.Expm1(width * odds / (1.0 + odds))) - beyond,
                value = T.Where(wanted < 0.0, distance, width - distance);
            for (int step = 0; step < NewtonSteps; step++)
                value += (wanted - Logit(value, width, out T slope, out _)) / slope;
            point[coordinate] = value;
        }
    }

    /// <summary>Turns a gradient at the last image into the gradient at its point, with that of the log Jacobian added.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void PullBack<T>(Span<T> gradient, ReadOnlySpan<T> tape)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < walls.Length; i++)
        {
            ref T slope = ref gradient[walls[i].Coordinate];
            slope = T.MultiplyAdd(slope, tape[2 * i], tape[2 * i + 1]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Logit<T>(T value, double width, out T slope, out T bend)
        where T : unmanaged, ILanes<T>
    {
        T low = T.Max(value, -Deep),
            high = T.Max(width - value, -Deep),
            lower = Softplus(low, out T lowerLogistic),
            upper = Softplus(high, out T upperLogistic),
            lowerSlope = lowerLogistic / lower,
            upperSlope = upperLogistic / upper;
        slope = lowerSlope + upperSlope;
        bend = lowerSlope * (1.0 - lowerLogistic - lowerSlope) - upperSlope * (1.0 - upperLogistic - upperSlope);
        return OutOfLine.Log(lower / upper) + (value - low) - (width - value - high);
    }
}
