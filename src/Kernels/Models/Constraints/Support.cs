using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Models;

/// <summary>Whether the ends of a range, ties in an ordered vector and zeros in a simplex count as inside the support.</summary>
internal enum Boundary
{
    /// <summary>For a point that needs unconstrained coordinates, or that the library chose: a model need not be defined there.</summary>
    Excluded,

    /// <summary>For the state of a user's kernel, since a correct gamma or beta variate can round to an end.</summary>
    Included,
}

/// <summary>Tells whether quantities obey the constraints that their model declares.</summary>
internal static class Support
{
    /// <summary>The mask of the lanes that obey them all, with the boundary included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Contains<T>(ModelLayout layout, ReadOnlySpan<T> quantities)
        where T : unmanaged, ILanes<T> => layout.IsUnconstrained ? IsFinite(quantities) : ContainsConstrained(layout, quantities);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsFinite<T>(ReadOnlySpan<T> quantities)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        for (int i = 0; i < quantities.Length; i++)
            inside &= T.IsFinite(quantities[i]);
        return inside;
    }

    /// <summary>Says which constraint a lane breaks, or returns null.</summary>
    public static string? Violation<T>(ModelLayout layout, ReadOnlySpan<T> quantities, int lane)
        where T : unmanaged, ILanes<T>
    {
        foreach (Parameter parameter in layout.Parameters)
        {
            ReadOnlySpan<T> x = quantities.Slice(parameter.Offset, parameter.Length);
            if (Contains(parameter, x, 1, Boundary.Included)[lane] != 0)
                continue;

            for (int i = 0; i < x.Length; i++)
            {
                if (!double.IsFinite(x[i][lane]))
                    return Invariant($"'{parameter.NameOf(i)}' is {x[i][lane]}");
                if (
                    parameter.Kind is ParameterKind.Real or ParameterKind.Discrete
                    && ContainsElement(parameter, x[i], Boundary.Included)[lane] == 0
                )
                    return Invariant($"'{parameter.NameOf(i)}' is {x[i][lane]:G6}, but it must be {Rule(parameter, Boundary.Included)}");
            }

            return $"'{parameter.Name}' must be {Rule(parameter, Boundary.Included)}, but it is not";
        }

        return null;
    }

    /// <summary>Completes the sentence "It must be".</summary>
    public static string Rule(Parameter parameter, Boundary boundary)
    {
        string strictly = boundary == Boundary.Excluded ? "strictly " : "";
        return parameter.Kind switch
        {
            ParameterKind.Real when parameter.IsUnconstrained => "finite",
            ParameterKind.Real when boundary == Boundary.Included && double.IsInfinity(parameter.Upper) => Invariant(
                $"above {parameter.Lower}"
            ),
            ParameterKind.Real => Invariant($"{strictly}between {parameter.Lower} and {parameter.Upper}"),
            ParameterKind.Discrete => Invariant($"a whole number from 0 to {parameter.Upper - 1}"),
            ParameterKind.Ordered => $"{(parameter.Lower == 0 ? "positive" : "finite")} and {strictly}increasing",
            ParameterKind.Simplex => "positive with a sum of 1",
            _ => "lower triangular, with a positive diagonal and rows of length 1",
        };
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static T ContainsConstrained<T>(ModelLayout layout, ReadOnlySpan<T> quantities)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        foreach (Parameter parameter in layout.Parameters)
            inside &= Contains(parameter, quantities[parameter.Offset..], 1, Boundary.Included);
        return inside;
    }

    /// <summary>Whether one parameter's values at a single point obey its constraint.</summary>
    public static bool Contains(Parameter parameter, ReadOnlySpan<double> values, Boundary boundary)
    {
        int length = values.Length * Lanes128.Count;
        using var scratch = new Scratch(length, stackalloc double[Scratch.OnStack(length)]);
        Span<Lanes128> lanes = Columns.Vectors<Lanes128>(scratch.Span);
        for (int i = 0; i < values.Length; i++)
            lanes[i] = values[i];
        return Lanes128.All(Contains<Lanes128>(parameter, lanes, 1, boundary));
    }

    /// <summary>The mask of the lanes in which a parameter obeys its constraint. Element i is at i * stride.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static T Contains<T>(Parameter parameter, ReadOnlySpan<T> x, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0,
            sum = 0.0;
        switch (parameter.Kind)
        {
            case ParameterKind.Real or ParameterKind.Discrete:
                for (int i = 0; i < parameter.Length; i++)
                    inside &= ContainsElement(parameter, x[i * stride], boundary);
                return inside;
            case ParameterKind.Ordered:
                for (int i = 0; i < parameter.Length; i++)
                    inside &= T.IsFinite(x[i * stride]) & Above(x[i * stride], i == 0 ? parameter.Lower : x[(i - 1) * stride], boundary);
                return inside;
            case ParameterKind.Simplex:
                for (int i = 0; i < parameter.Length; i++)
                    (inside, sum) = (inside & Above<T>(x[i * stride], 0.0, boundary), sum + x[i * stride]);
                return inside & (T.Abs(sum - 1.0) < LogTerms.SumTolerance);
            case ParameterKind.CholeskyCorrelation:
                return ContainsFactor(parameter.Size, x, stride, boundary);
            default:
                return inside;
        }
    }

    /// <summary>The mask of the finite values within bounds, which may be infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Between<T>(T value, T lower, T upper, Boundary boundary)
        where T : unmanaged, ILanes<T> =>
        boundary == Boundary.Excluded ? (value > lower) & (value < upper) : T.IsFinite(value) & (value >= lower) & (value <= upper);

    /// <summary>The mask for one element of a real or discrete parameter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ContainsElement<T>(Parameter parameter, T value, Boundary boundary)
        where T : unmanaged, ILanes<T> =>
        parameter.Kind == ParameterKind.Discrete
            ? T.Equal(value, T.Floor(value)) & (value >= 0.0) & (value < parameter.Upper)
            : Between<T>(value, parameter.Lower, parameter.Upper, boundary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Above<T>(T value, T bound, Boundary boundary)
        where T : unmanaged, ILanes<T> => boundary == Boundary.Excluded ? value > bound : value >= bound;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T ContainsFactor<T>(int size, ReadOnlySpan<T> x, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        for (int row = 0; row < size; row++)
        {
            T squares = 0.0;
            for (int column = 0; column < size; column++)
            {
                T value = x[(row * size + column) * stride];
                squares += value * value;
                if (column >= row)
                    inside &= column == row ? Above<T>(value, 0.0, boundary) : T.Equal(value, 0.0);
            }

            inside &= T.Abs(squares - 1.0) < LogTerms.SumTolerance;
        }

        return inside;
    }
}
