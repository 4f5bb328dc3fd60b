using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>Maps one point from the natural scale to a position.</summary>
internal static class InverseTransforms
{
    /// <summary>
    /// Writes the parameter's coordinates into <paramref name="position"/>. Returns null, or what the values must be
    /// if they lie outside the support.
    /// </summary>
    public static string? Unconstrain(Parameter parameter, ReadOnlySpan<double> x, Span<double> position)
    {
        Span<double> u = Write(parameter, x, position);

        // A value can be inside, and yet so far from a bound that their difference overflows.
        bool inside = Support.Contains(parameter, x, Boundary.Excluded);
        foreach (double coordinate in u)
            inside &= double.IsFinite(coordinate);
        return inside ? null : Support.Rule(parameter, Boundary.Excluded);
    }

    /// <summary>Writes the coordinates and returns them, with no check. Those of values outside the support may not be finite.</summary>
    public static Span<double> Write(Parameter parameter, ReadOnlySpan<double> x, Span<double> position)
    {
        Span<double> u = position.Slice(
            parameter.PositionOffset,
            parameter.Kind == ParameterKind.Discrete ? parameter.Length : parameter.Dimension
        );
        switch (parameter.Kind)
        {
            case ParameterKind.Real:
                Real(parameter.Lower, parameter.Upper, x, u);
                break;
            case ParameterKind.Ordered:
                Ordered(parameter.Lower == 0, x, u);
                break;
            case ParameterKind.Simplex:
                Simplex(x, u);
                break;
            case ParameterKind.CholeskyCorrelation:
                Correlation(parameter.Size, x, u);
                break;
            case ParameterKind.Discrete:
                x.CopyTo(u);
                break;
        }

        return u;
    }

    private static void Real(double lower, double upper, ReadOnlySpan<double> x, Span<double> u)
    {
        for (int i = 0; i < x.Length; i++)
        {
            u[i] =
                double.IsInfinity(lower) && double.IsInfinity(upper) ? x[i]
                : double.IsInfinity(upper) ? Math.Log(x[i] - lower)
                : double.IsInfinity(lower) ? Math.Log(upper - x[i])
                : Math.Log(x[i] - lower) - Math.Log(upper - x[i]);
        }
    }

    private static void Ordered(bool positive, ReadOnlySpan<double> x, Span<double> u)
    {
        for (int i = 0; i < x.Length; i++)
            u[i] =
                i > 0 ? Math.Log(x[i] - x[i - 1])
                : positive ? Math.Log(x[0])
                : x[0];
    }

    private static void Simplex(ReadOnlySpan<double> x, Span<double> u)
    {
        double later = x[^1];
        for (int i = u.Length - 1; i >= 0; i--)
        {
            u[i] = Math.Log(x[i]) - Math.Log(later) + Math.Log(u.Length - i);
            later += x[i];
        }
    }

    private static void Correlation(int size, ReadOnlySpan<double> x, Span<double> u)
    {
        for (int row = 0; row < size; row++)
        {
            ReadOnlySpan<double> values = x.Slice(row * size, size);
            double later = values[row] * values[row];
            for (int column = row - 1; column >= 0; column--)
            {
                u[row * (row - 1) / 2 + column] = Math.Asinh(values[column] / Math.Sqrt(later));
                later += values[column] * values[column];
            }
        }
    }
}
