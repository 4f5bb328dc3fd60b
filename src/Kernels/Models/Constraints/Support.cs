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
internal static partial class Support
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
            T inside = parameter.IsLinked
                ? WithinLinks(parameter, quantities, 1, Boundary.Included)
                : Contains(parameter, x, 1, Boundary.Included);
            if (inside[lane] != 0)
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
        string strictly = boundary == Boundary.Excluded ? "strictly " : "",
            rows = parameter.IsMatrix ? " in each row" : "";
        static string End(Parameter? link, double bound) => link is null ? Invariant($"{bound}") : $"'{link.Name}'";
        (string lower, string upper) = (End(parameter.LowerLink, parameter.Lower), End(parameter.UpperLink, parameter.Upper));
        return parameter.Kind switch
        {
            ParameterKind.Real when parameter.IsUnconstrained => "finite",
            ParameterKind.Real when boundary == Boundary.Included && !parameter.HasUpper => $"above {lower}",
            ParameterKind.Real => $"{strictly}between {lower} and {upper}",
            ParameterKind.Discrete => Invariant($"a whole number from 0 to {parameter.Upper - 1}"),
            ParameterKind.Ordered => $"{(parameter.Lower == 0 ? "positive" : "finite")} and {strictly}increasing{rows}",
            ParameterKind.Simplex => $"positive with a sum of 1{rows}",
            ParameterKind.SumToZero => $"finite with a sum of 0{rows}",
            ParameterKind.UnitVector => $"of length 1{rows}",
            ParameterKind.Covariance => "symmetric and positive definite",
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
        foreach (Parameter parameter in layout.Linked)
            inside &= WithinLinks(parameter, quantities, 1, Boundary.Included);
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

    /// <summary>
    /// The mask of the lanes in which a parameter obeys its constraint, apart from <see cref="WithinLinks"/>. Element i is at i * stride.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static T Contains<T>(Parameter parameter, ReadOnlySpan<T> x, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        switch (parameter.Kind)
        {
            case ParameterKind.Real or ParameterKind.Discrete:
                for (int i = 0; i < parameter.Length; i++)
                    inside &= ContainsElement(parameter, x[i * stride], boundary);
                return inside;
            case ParameterKind.CholeskyCorrelation:
                return ContainsFactor(parameter.Size, x, stride, boundary);
            case ParameterKind.Covariance:
                return ContainsCovariance(parameter.Size, x, stride, boundary);
            case ParameterKind.Derived:
                return inside;
            default:
                for (int start = 0; start < parameter.Length; start += parameter.RowLength)
                    inside &= ContainsRow(parameter, x[(start * stride)..], stride, boundary);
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
}
