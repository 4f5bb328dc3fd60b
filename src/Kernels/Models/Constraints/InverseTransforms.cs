using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>Maps one point from the natural scale to a position.</summary>
internal static class InverseTransforms
{
    /// <summary>
    /// Writes the parameter's coordinates into <paramref name="position"/>. Returns null, or what the values must be
    /// if they lie outside the support.
    /// </summary>
    /// <param name="parameter">The parameter.</param>
    /// <param name="x">Its values.</param>
    /// <param name="position">A whole position.</param>
    /// <param name="quantities">All the quantities, which only a parameter with a linked bound needs.</param>
    public static string? Unconstrain(
        Parameter parameter,
        ReadOnlySpan<double> x,
        Span<double> position,
        ReadOnlySpan<double> quantities = default
    )
    {
        Span<double> u = Write(parameter, x, position, quantities);

        // A value can be inside, and yet so far from a bound that their difference overflows. One beyond a linked bound shows here too.
        bool inside = Support.Contains(parameter, x, Boundary.Excluded);
        foreach (double coordinate in u)
            inside &= double.IsFinite(coordinate);
        return inside ? null : Support.Rule(parameter, Boundary.Excluded);
    }

    /// <summary>Writes the coordinates and returns them, with no check. Those of values outside the support may not be finite.</summary>
    public static Span<double> Write(
        Parameter parameter,
        ReadOnlySpan<double> x,
        Span<double> position,
        ReadOnlySpan<double> quantities = default
    )
    {
        Span<double> u = position.Slice(
            parameter.PositionOffset,
            parameter.Kind == ParameterKind.Discrete ? parameter.Length : parameter.Dimension
        );
        switch (parameter.Kind)
        {
            case ParameterKind.Real:
                Real(parameter, parameter.BoundsAt(quantities), x, u);
                break;
            case ParameterKind.Ordered or ParameterKind.Simplex or ParameterKind.SumToZero or ParameterKind.UnitVector:
                for (int row = 0, length = parameter.RowLength; row < parameter.RowCount; row++)
                    Row(parameter, x.Slice(row * length, length), u.Slice(row * parameter.RowDimension, parameter.RowDimension));
                break;
            case ParameterKind.Covariance:
                Covariance(parameter.Size, x, u);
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

    private static void Real(Parameter parameter, (double Lower, double Upper) bounds, ReadOnlySpan<double> x, Span<double> u)
    {
        for (int i = 0; i < x.Length; i++)
        {
            u[i] =
                parameter.IsUnconstrained ? x[i]
                : !parameter.HasUpper ? Math.Log(x[i] - bounds.Lower)
                : !parameter.HasLower ? Math.Log(bounds.Upper - x[i])
                : Math.Log(x[i] - bounds.Lower) - Math.Log(bounds.Upper - x[i]);
        }
    }

    private static void Row(Parameter parameter, ReadOnlySpan<double> x, Span<double> u)
    {
        if (parameter.Kind == ParameterKind.Ordered)
            Ordered(parameter.Lower == 0, x, u);
        else if (parameter.Kind == ParameterKind.Simplex)
            Simplex(x, u);
        else if (parameter.Kind == ParameterKind.SumToZero)
            SumToZero(parameter.RowConstants, x, u);
        else
            UnitVector(x, u);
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

    private static void SumToZero(double[] scales, ReadOnlySpan<double> x, Span<double> u)
    {
        double earlier = 0;
        for (int i = 0; i < u.Length; i++)
        {
            earlier += x[i];
            u[i] = (earlier - (i + 1) * x[i + 1]) * scales[i];
        }
    }

    private static void UnitVector(ReadOnlySpan<double> x, Span<double> u)
    {
        for (int i = 0; i < u.Length; i++)
            u[i] = Radius.Typical(u.Length) * x[i];
    }

    private static void Covariance(int size, ReadOnlySpan<double> x, Span<double> u)
    {
        using var factor = new Scratch(x.Length, stackalloc double[Scratch.OnStack(x.Length)]);
        Special.Cholesky(x, factor.Span);
        for (int row = 0, start = 0; row < size; start += ++row)
        {
            factor.Span.Slice(row * size, row).CopyTo(u[start..]);
            u[start + row] = Math.Log(factor.Span[row * size + row]);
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
