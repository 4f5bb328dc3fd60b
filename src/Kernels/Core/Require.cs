using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;
using Name = System.Runtime.CompilerServices.CallerArgumentExpressionAttribute;

namespace FastSampling;

/// <summary>Checks of arguments and options. Each error names the argument and shows its value.</summary>
internal static class Require
{
    /// <summary>Refuses a value unless the rule holds, which completes the sentence "It must be".</summary>
    public static void That<TValue>(bool holds, TValue value, string rule, [Name(nameof(value))] string name = "")
    {
        if (!holds)
            throw new ArgumentOutOfRangeException(name, FormattableString.Invariant($"{name} must be {rule}, but it is {value}."));
    }

    public static void Between(double value, double least, double most, [Name(nameof(value))] string name = "")
    {
        if (!(value >= least && value <= most))
            OutOfRange(name, value, FormattableString.Invariant($"be from {least} to {most}"));
    }

    public static void Index(int value, int count, [Name(nameof(value))] string name = "") => Between(value, 0, count - 1, name);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Finite(double value, [Name(nameof(value))] string name = "") =>
        double.IsFinite(value) ? value : OutOfRange(name, value, "be finite");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Positive(double value, [Name(nameof(value))] string name = "") =>
        value is > 0 and < double.PositiveInfinity ? value : OutOfRange(name, value, "be positive and finite");

    /// <summary>A shape or a number of degrees of freedom. Past these limits its log-gamma or its reciprocal overflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Shape(double value, [Name(nameof(value))] string name = "") =>
        value is >= 1e-300 and <= 1e300 ? value : OutOfRange(name, value, "be positive and finite, from 1e-300 to 1e300");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Probability(double value, [Name(nameof(value))] string name = "") =>
        value is >= 0 and <= 1 ? value : OutOfRange(name, value, "be a probability, from 0 to 1");

    public static ReadOnlySpan<double> Finite(ReadOnlySpan<double> values, [Name(nameof(values))] string name = "")
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                ElementOutOfRange(name, i, values[i], "be finite");
        }

        return values;
    }

    public static void NotEmpty(ReadOnlySpan<double> values, [Name(nameof(values))] string name = "")
    {
        if (values.IsEmpty)
            throw new ArgumentException($"{name} must have at least one element.", name);
    }

    public static void Length<TValue>(ReadOnlySpan<TValue> values, long expected, [Name(nameof(values))] string name = "")
    {
        if (values.Length != expected)
            throw new ArgumentException($"{name} must have {expected} elements, but has {values.Length}.", name);
    }

    public static void WholePoints(int length, int dimension, string name = "destination")
    {
        if (dimension < 1 || length % dimension != 0)
            throw new ArgumentException($"{name} must hold whole points of {dimension} values, but has {length} elements.", name);
    }

    public static void OneForEach(ReadOnlySpan<double> points, Span<double> destination, int dimension = 1)
    {
        WholePoints(points.Length, dimension, nameof(points));
        Length<double>(destination, points.Length / dimension);
    }

    /// <summary>What every draw checks: a generator, and a distribution that is not a default struct.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TRandom Ready<TRandom>(TRandom random, bool constructed)
        where TRandom : Random
    {
        ArgumentNullException.ThrowIfNull(random);
        Constructed(constructed);
        return random;
    }

    /// <summary>Refuses a default struct, which no constructor checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Constructed([DoesNotReturnIf(false)] bool constructed)
    {
        if (!constructed)
            NotConstructed();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TPart Constructed<TPart>(TPart? part)
        where TPart : class
    {
        Constructed(part is not null);
        return part;
    }

    [DoesNotReturn]
    public static double OutOfRange(string name, double value, string rule) =>
        throw new ArgumentOutOfRangeException(name, string.Create(CultureInfo.InvariantCulture, $"{name} must {rule}, but is {value}."));

    [DoesNotReturn]
    public static void ElementOutOfRange(string name, int index, double value, string rule) =>
        throw new ArgumentOutOfRangeException(
            name,
            string.Create(CultureInfo.InvariantCulture, $"{name}[{index}] must {rule}, but is {value}.")
        );

    [DoesNotReturn]
    private static void NotConstructed() =>
        throw new InvalidOperationException("The distribution is a default value, with no parameters. Make it with its constructor.");
}
