using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// A triangular map: each coordinate in turn becomes its conditional mean plus its conditional scale times its old value. Where the
/// conditionals are the posterior's, the old values are independent standard normals. Coordinates with no conditional stay as they are.
/// </summary>
internal sealed class ConditionalLayer
{
    // The vectors that a conditional with two experts leaves for the gradient.
    private const int TapePerConditional = 5;

    // So many scales are multiplied for each logarithm. None is further from one than e^42.
    private const int ScalesPerLog = 16;

    // A conditional looks through so many of the latest factors for its own.
    private const int FactorsRemembered = 16;

    // Factor 0 is the constant one. A factor's exponential is shared by a run of conditionals, such as the elements of one level.
    private readonly LinearForm[] factors;
    private readonly Factors[] uses;
    private readonly double logUnits;

    /// <param name="conditionals">Each depends only on coordinates that come before it or have no conditional.</param>
    public ConditionalLayer(Conditional[] conditionals)
    {
        (Conditionals, uses) = (conditionals, new Factors[conditionals.Length]);
        List<LinearForm> list = [new(0, [])];
        int Share(LinearForm factor)
        {
            if (factor.Terms.Length == 0)
                return 0;
            for (int known = list.Count - 1; known > 0 && known >= list.Count - FactorsRemembered; known--)
            {
                if (list[known].IsSameAs(factor))
                    return known;
            }

            list.Add(factor);
            return list.Count - 1;
        }

        for (int i = 0; i < conditionals.Length; i++)
        {
            Conditional one = conditionals[i];
            logUnits += Math.Log(one.Unit);
            if (one.IsLinear)
                continue;
            int start = list.Count;
            uses[i] = new Factors(Share(one.First.LogFactor), Share(one.Second.LogFactor), start, list.Count);
            TapeLength += TapePerConditional;
        }

        factors = [.. list];
        TapeLength += 3 * factors.Length;
    }

    public Conditional[] Conditionals { get; }

    /// <summary>The vectors of memory that <see cref="Apply"/> leaves for <see cref="PullBack"/>.</summary>
    public int TapeLength { get; }

    /// <summary>Maps a point in place, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Apply<T>(Span<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T logJacobian = logUnits,
            product = 1.0;
        int at = 3 * factors.Length,
            multiplied = 0;
        tape[0] = 1.0;
        for (int i = 0; i < Conditionals.Length; i++)
        {
            ref readonly Conditional one = ref Conditionals[i];
            ref T value = ref point[one.Coordinate];
            if (one.IsLinear)
            {
                value = T.MultiplyAdd(one.Unit, value, one.First.Mean.Evaluate<T>(point));
                continue;
            }

            Span<T> record = tape.Slice(at, TapePerConditional);
            at += TapePerConditional;
            T mean = Locate(one, uses[i], point, tape, record);
            value = mean + (record[4] = one.Unit * record[0] * value);
            product *= record[0];
            if (++multiplied % ScalesPerLog == 0)
                (logJacobian, product) = (logJacobian + OutOfLine.Log(product), 1.0);
        }

        return multiplied % ScalesPerLog == 0 ? logJacobian : logJacobian + OutOfLine.Log(product);
    }

    /// <summary>Writes the point that <see cref="Apply"/> takes to <paramref name="image"/>, over a copy of that.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Invert<T>(ReadOnlySpan<T> image, Span<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        tape[0] = 1.0;
        Span<T> record = tape[(3 * factors.Length)..];
        for (int i = 0; i < Conditionals.Length; i++)
        {
            ref readonly Conditional one = ref Conditionals[i];
            T mean = one.IsLinear ? one.First.Mean.Evaluate(image) : Locate(one, uses[i], image, tape, record);
            point[one.Coordinate] = (image[one.Coordinate] - mean) / (one.IsLinear ? one.Unit : one.Unit * record[0]);
        }
    }

    /// <summary>Turns a gradient at the last image into the gradient at its point, with that of the log Jacobian added.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void PullBack<T>(Span<T> gradient, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        Span<T> isFree = tape.Slice(factors.Length, factors.Length),
            byLogFactor = tape.Slice(2 * factors.Length, factors.Length);
        for (int k = 0; k < byLogFactor.Length; k++)
            byLogFactor[k] = 0.0;

        int at = TapeLength;
        for (int i = Conditionals.Length - 1; i >= 0; i--)
        {
            ref readonly Conditional one = ref Conditionals[i];
            T slope = gradient[one.Coordinate];
            if (one.IsLinear)
            {
                gradient[one.Coordinate] = slope * one.Unit;
                one.First.Mean.PullBack(slope, gradient);
                continue;
            }

            ReadOnlySpan<T> record = tape.Slice(at -= TapePerConditional, TapePerConditional);
            T first = record[1] * record[1],
                shared = record[1] * record[2];
            gradient[one.Coordinate] = slope * one.Unit * record[0];
            one.First.Mean.PullBack(slope * first, gradient);
            one.Second.Mean.PullBack(slope * record[2] * record[2], gradient);
            one.SharedMean.PullBack(slope * shared, gradient);

            // Raising both roots alike only changes the scale. Raising one also draws the mean towards its expert.
            T byLogScale = T.MultiplyAdd(slope, record[4], 1.0);
            if (one.AddsVariances)
                byLogScale = -byLogScale;
            T byFirst = slope * record[3] - T.MultiplyAdd(0.5 * one.Overlap, shared, first) * byLogScale;
            Factors use = uses[i];
            byLogFactor[use.First] += byFirst;
            byLogFactor[use.Second] -= byFirst + byLogScale;
            for (int k = use.FirstNew; k < use.End; k++)
                factors[k].PullBack(byLogFactor[k] & isFree[k], gradient);
        }
    }

    /// <summary>
    /// Returns the mean. It records the scale in units, each expert's root as a share of the sum's, and the mean's derivative by the
    /// first's log root.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Locate<T>(in Conditional one, Factors use, ReadOnlySpan<T> point, Span<T> tape, Span<T> record)
        where T : unmanaged, ILanes<T>
    {
        for (int k = use.FirstNew; k < use.End; k++)
            Exponentiate(k, point, tape);

        T first = one.First.Root * tape[use.First],
            second = one.Second.Root * tape[use.Second],
            length = T.Sqrt(T.MultiplyAdd(T.MultiplyAdd(one.Overlap, second, first), first, second * second)),
            inverse = 1.0 / length;
        record[0] = one.AddsVariances ? length : inverse;
        record[1] = first *= inverse;
        record[2] = second *= inverse;
        T ofFirst = first * first * one.First.Mean.Evaluate(point),
            ofBoth = first * second * one.SharedMean.Evaluate(point),
            mean = T.MultiplyAdd(second * second, one.Second.Mean.Evaluate(point), ofFirst + ofBoth);
        record[3] = T.MultiplyAdd(2.0, ofFirst, ofBoth) - T.MultiplyAdd(one.Overlap, second, first + first) * first * mean;
        return mean;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Exponentiate<T>(int factor, ReadOnlySpan<T> point, Span<T> tape)
        where T : unmanaged, ILanes<T>
    {
        T log = factors[factor].Evaluate(point),
            isFree = tape[factors.Length + factor] = T.Abs(log) < Expert.LargestLogFactor;
        tape[factor] = T.Exp(T.Where(isFree, log, (log & -0.0) | Expert.LargestLogFactor));
    }

    /// <summary>The factors of a conditional's two experts, and the range of those that it is the first to use.</summary>
    private readonly record struct Factors(int First, int Second, int FirstNew, int End);
}
