using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>Maps one point from the natural scale to a position.</summary>
internal static class InverseTransforms
{
    private const double SumTolerance = 1e-6;

    /// <summary>
    /// Writes the parameter's coordinates into <paramref name="position"/>. Returns null, or what the values must be
    /// if they lie outside the support.
    /// </summary>
    public static string? Unconstrain(Parameter parameter, ReadOnlySpan<double> x, Span<double> position)
    {
        Span<double> u = position.Slice(
            parameter.PositionOffset,
            parameter.Kind == ParameterKind.Discrete ? parameter.Length : parameter.Dimension
        );
        bool inside = parameter.Kind switch
        {
            ParameterKind.Real => Real(parameter.Lower, parameter.Upper, x, u),
            ParameterKind.Ordered => Ordered(parameter.Lower == 0, x, u),
            ParameterKind.Simplex => Simplex(x, u),
            ParameterKind.CholeskyCorrelation => Correlation(parameter.Size, x, u),
            ParameterKind.Discrete => Discrete(parameter.Upper, x, u),
            _ => true,
        };
        foreach (double coordinate in u)
            inside &= double.IsFinite(coordinate);

        return inside
            ? null
            : parameter.Kind switch
            {
                ParameterKind.Real when parameter.IsUnconstrained => "finite",
                ParameterKind.Real => FormattableString.Invariant($"strictly between {parameter.Lower} and {parameter.Upper}"),
                ParameterKind.Ordered => parameter.Lower == 0 ? "positive and strictly increasing" : "finite and strictly increasing",
                ParameterKind.Simplex => "positive, with a sum of 1",
                ParameterKind.Discrete => FormattableString.Invariant($"a whole number from 0 to {parameter.Upper - 1}"),
                _ => "lower triangular, with a positive diagonal and rows of length 1",
            };
    }

    private static bool Real(double lower, double upper, ReadOnlySpan<double> x, Span<double> u)
    {
        for (int i = 0; i < x.Length; i++)
        {
            u[i] =
                double.IsInfinity(lower) && double.IsInfinity(upper) ? x[i]
                : double.IsInfinity(upper) ? Math.Log(x[i] - lower)
                : double.IsInfinity(lower) ? Math.Log(upper - x[i])
                : Math.Log(x[i] - lower) - Math.Log(upper - x[i]);
        }

        return true;
    }

    private static bool Ordered(bool positive, ReadOnlySpan<double> x, Span<double> u)
    {
        for (int i = 0; i < x.Length; i++)
            u[i] =
                i > 0 ? Math.Log(x[i] - x[i - 1])
                : positive ? Math.Log(x[0])
                : x[0];
        return true;
    }

    private static bool Simplex(ReadOnlySpan<double> x, Span<double> u)
    {
        double later = x[^1];
        for (int i = u.Length - 1; i >= 0; i--)
        {
            u[i] = Math.Log(x[i]) - Math.Log(later) + Math.Log(u.Length - i);
            later += x[i];
        }

        return Math.Abs(later - 1) < SumTolerance;
    }

    private static bool Correlation(int size, ReadOnlySpan<double> x, Span<double> u)
    {
        bool inside = true;
        for (int row = 0; row < size; row++)
        {
            ReadOnlySpan<double> values = x.Slice(row * size, size);
            double later = values[row] * values[row];
            for (int column = row - 1; column >= 0; column--)
            {
                u[row * (row - 1) / 2 + column] = Math.Asinh(values[column] / Math.Sqrt(later));
                later += values[column] * values[column];
            }

            inside &= values[row] > 0 && Math.Abs(later - 1) < SumTolerance && !values[(row + 1)..].ContainsAnyExcept(0.0);
        }

        return inside;
    }

    private static bool Discrete(double count, ReadOnlySpan<double> x, Span<double> u)
    {
        x.CopyTo(u);
        foreach (double value in x)
        {
            if (!double.IsInteger(value) || value < 0 || value >= count)
                return false;
        }

        return true;
    }
}
