using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// Tells whether quantities obey the constraints that their model declares. The ends of a range count as inside, since
/// a correct gamma or beta variate can round to them.
/// </summary>
internal static class Support
{
    private const double SumTolerance = 1e-8;
    private const int ShownValues = 8;

    /// <summary>The mask of the lanes that obey them all.</summary>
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
            if (Contains(parameter, x)[lane] != 0)
                continue;

            for (int i = 0; i < x.Length; i++)
            {
                if (!double.IsFinite(x[i][lane]))
                    return Invariant($"'{parameter.NameOf(i)}' is {x[i][lane]}");
                if (parameter.Kind is ParameterKind.Real or ParameterKind.Discrete && Contains(parameter, x.Slice(i, 1))[lane] == 0)
                    return Invariant($"'{parameter.NameOf(i)}' is {x[i][lane]:G6}, but it must be {Rule(parameter)}");
            }

            return $"'{parameter.Name}' must be {Rule(parameter)}, but it is not";
        }

        return null;
    }

    /// <summary>The first few unknowns of a lane, with their names.</summary>
    public static string Describe<T>(ModelLayout layout, ReadOnlySpan<T> quantities, int lane)
        where T : unmanaged, ILanes<T>
    {
        List<string> shown = [];
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int i = 0; parameter.Kind != ParameterKind.Derived && i < parameter.Length && shown.Count <= ShownValues; i++)
                shown.Add(
                    shown.Count == ShownValues ? "..." : Invariant($"{parameter.NameOf(i)} = {quantities[parameter.Offset + i][lane]:G6}")
                );
        }

        return string.Join(", ", shown);
    }

    private static string Rule(Parameter parameter) =>
        parameter.Kind switch
        {
            ParameterKind.Real when double.IsInfinity(parameter.Upper) => Invariant($"above {parameter.Lower}"),
            ParameterKind.Real => Invariant($"between {parameter.Lower} and {parameter.Upper}"),
            ParameterKind.Discrete => Invariant($"a whole number from 0 to {parameter.Upper - 1}"),
            ParameterKind.Ordered => parameter.Lower == 0 ? "positive and increasing" : "increasing",
            ParameterKind.Simplex => "positive with a sum of 1",
            _ => "lower triangular with a positive diagonal and rows of length 1",
        };

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static T ContainsConstrained<T>(ModelLayout layout, ReadOnlySpan<T> quantities)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        foreach (Parameter parameter in layout.Parameters)
            inside &= Contains(parameter, quantities.Slice(parameter.Offset, parameter.Length));
        return inside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Contains<T>(Parameter parameter, ReadOnlySpan<T> x)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0,
            sum = 0.0;
        switch (parameter.Kind)
        {
            case ParameterKind.Real:
                foreach (T value in x)
                    inside &= T.IsFinite(value) & (value >= parameter.Lower) & (value <= parameter.Upper);
                return inside;
            case ParameterKind.Discrete:
                foreach (T value in x)
                    inside &= T.Equal(value, T.Floor(value)) & (value >= 0.0) & (value < parameter.Upper);
                return inside;
            case ParameterKind.Ordered:
                for (int i = 0; i < x.Length; i++)
                    inside &= T.IsFinite(x[i]) & (x[i] >= (i == 0 ? parameter.Lower : x[i - 1]));
                return inside;
            case ParameterKind.Simplex:
                foreach (T value in x)
                    (inside, sum) = (inside & (value >= 0.0), sum + value);
                return inside & (T.Abs(sum - 1.0) < SumTolerance);
            case ParameterKind.CholeskyCorrelation:
                return ContainsFactor(parameter.Size, x);
            default:
                return inside;
        }
    }

    private static T ContainsFactor<T>(int size, ReadOnlySpan<T> x)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        for (int row = 0; row < size; row++)
        {
            T squares = 0.0;
            for (int column = 0; column < size; column++)
            {
                T value = x[row * size + column];
                squares += value * value;
                if (column >= row)
                    inside &= column == row ? value >= 0.0 : T.Equal(value, 0.0);
            }

            inside &= T.Abs(squares - 1.0) < SumTolerance;
        }

        return inside;
    }
}
