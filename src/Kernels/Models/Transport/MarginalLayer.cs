using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// A skewed or long-tailed coordinate as a rising cubic of a standard normal u (Fleishman 1978):
/// centre + unit (u + skew u^2 + tails u^3). Beyond <see cref="Range"/> it goes on straight.
/// </summary>
internal readonly record struct Marginal(int Coordinate, double Centre, double Unit, double Skew, double Tails)
{
    /// <summary>Warm-up sees few draws further out than this.</summary>
    public const double Range = 3.5;

    /// <summary>
    /// The least slope, in units, that a cubic may have. A flatter one would open a gap in u with no draws to justify it.
    /// </summary>
    public const double FlattestSlope = 0.2;

    /// <summary>The greatest slope. It bounds the product that the log Jacobian is taken of.</summary>
    public const double SteepestSlope = 100;

    public bool IsValid
    {
        get
        {
            double turn = Tails > 0 ? Math.Clamp(-Skew / (3 * Tails), -Range, Range) : 0;
            foreach (double u in (ReadOnlySpan<double>)[-Range, turn, Range])
            {
                if (1 + u * (2 * Skew + 3 * Tails * u) is not (>= FlattestSlope and <= SteepestSlope))
                    return false;
            }

            return true;
        }
    }

    /// <summary>Lengthens the tails by the least that keeps the cubic from flattening too far.</summary>
    public Marginal WithinBounds()
    {
        // The slope is lowest at an end of the range, or at its turn if that is inside.
        const double Room = 0.999 * (1 - FlattestSlope);
        double skew = Math.Abs(Skew),
            least = skew * Range < Room ? (2 * skew * Range - Room) / (3 * Range * Range) : skew * skew / (3 * Room);
        return this with { Tails = Math.Max(Tails, least) };
    }
}

/// <summary>Maps coordinates one by one through their <see cref="Marginal"/>s.</summary>
internal sealed class MarginalLayer(Marginal[] marginals)
{
    private const int SlopesPerLog = 64;

    // Halving the range so often leaves Newton's method a smooth piece, in which so many steps reach the last digit.
    private const int Halvings = 7,
        NewtonSteps = 5;

    private readonly double logUnits = marginals.Sum(one => Math.Log(one.Unit));

    public Marginal[] Marginals => marginals;

    public int TapeLength => 2 * marginals.Length;

    /// <summary>Maps a point in place, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Apply<T>(Span<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T logJacobian = logUnits,
            product = 1.0;
        for (int i = 0; i < marginals.Length; i++)
        {
            ref readonly Marginal one = ref marginals[i];
            ref T value = ref point[one.Coordinate];
            T image = Cubic(one, value, out T slope, out T bend);
            value = T.MultiplyAdd(one.Unit, image, one.Centre);
            (tape[2 * i], tape[2 * i + 1]) = (one.Unit * slope, bend / slope);
            product *= slope;
            if ((i + 1) % SlopesPerLog == 0 || i + 1 == marginals.Length)
                (logJacobian, product) = (logJacobian + OutOfLine.Log(product), 1.0);
        }

        return logJacobian;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Invert<T>(Span<T> point)
        where T : unmanaged, ILanes<T>
    {
        foreach (ref readonly Marginal one in marginals.AsSpan())
        {
            T wanted = (point[one.Coordinate] - one.Centre) / one.Unit,
                u = 0.0;
            for (int halving = 1; halving <= Halvings; halving++)
                u += ((wanted - Cubic(one, u, out _, out _)) & -0.0) | (Marginal.Range / (1 << halving));
            for (int step = 0; step < NewtonSteps; step++)
                u += (wanted - Cubic(one, u, out T slope, out _)) / slope;

            point[one.Coordinate] = u;
        }
    }

    /// <summary>Turns a gradient at the last image into the gradient at its point, with that of the log Jacobian added.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void PullBack<T>(Span<T> gradient, ReadOnlySpan<T> tape)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < marginals.Length; i++)
        {
            ref T slope = ref gradient[marginals[i].Coordinate];
            slope = T.MultiplyAdd(slope, tape[2 * i], tape[2 * i + 1]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Cubic<T>(in Marginal one, T u, out T slope, out T bend)
        where T : unmanaged, ILanes<T>
    {
        T isInside = T.Abs(u) < Marginal.Range,
            near = T.Where(isInside, u, (u & -0.0) | Marginal.Range);
        slope = T.MultiplyAdd(T.MultiplyAdd(3 * one.Tails, near, 2 * one.Skew), near, 1.0);
        bend = T.MultiplyAdd(6 * one.Tails, near, 2 * one.Skew) & isInside;
        return T.MultiplyAdd(slope, u - near, near * T.MultiplyAdd(T.MultiplyAdd(one.Tails, near, one.Skew), near, 1.0));
    }
}
