using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.MonteCarlo;

namespace FastSampling;

/// <summary>
/// Samplers that turn one uniform into one draw. Each takes a method of one real unknown. Marking it with
/// <see cref="LogDensityAttribute"/> compiles it to vector code, whatever it returns; <see cref="FunctionModel"/> wraps a delegate.
/// </summary>
public static class InverseCdf
{
    /// <summary>Samples by a quantile function, which must be finite and never fall between 0 and 1. The draws are named "x".</summary>
    /// <exception cref="ArgumentException">The method does not have exactly one real unknown.</exception>
    /// <exception cref="InvalidOperationException">It falls, or is not finite, at a point that the message gives.</exception>
    public static InverseCdfSampler FromQuantile(IModel quantile, MonteCarloOptions? options = null)
    {
        (Line line, long seed) = Begin(quantile, options ??= new MonteCarloOptions());
        QuantileInverter.Check(line);
        return new InverseCdfSampler(["x"], 0, seed, options, size => new QuantileInverter(line, size), error: 0);
    }

    /// <summary>
    /// Samples by a CDF, which may have jumps and flat parts. The draw for a uniform u is the least double at which the CDF reaches u.
    /// </summary>
    /// <exception cref="ArgumentException">The method does not have exactly one real unknown.</exception>
    /// <exception cref="InvalidOperationException">It does not rise from 0 to 1, at a point that the message gives.</exception>
    public static InverseCdfSampler FromCdf(IModel cdf, MonteCarloOptions? options = null)
    {
        (Line line, long seed) = Begin(cdf, options ??= new MonteCarloOptions());
        var brackets = new CdfBrackets(line);
        return new InverseCdfSampler(
            line.Model.Layout.Names,
            line.Unknown.Offset,
            seed,
            options,
            size => new CdfInverter(line, brackets, size),
            brackets.Missing
        );
    }

    /// <summary>Samples by a table built from a log density alone, which need not be normalised, smooth or unimodal.</summary>
    /// <exception cref="ArgumentException">The method does not have exactly one real unknown, or an option is out of range.</exception>
    /// <exception cref="InvalidOperationException">The density is improper or NaN, or no table reaches the tolerance.</exception>
    public static InverseCdfSampler FromDensity(IModel model, InversionOptions? options = null)
    {
        (Line line, long seed) = Begin(model, options ??= new InversionOptions());
        DensityTable table = new DensityTableBuilder(line, options.Tolerance).Build();
        return new InverseCdfSampler(
            line.Model.Layout.Names,
            line.Unknown.Offset,
            seed,
            options,
            size => new TableInverter(line, table, size),
            table.Error
        );
    }

    private static (Line Line, long Seed) Begin(IModel model, MonteCarloOptions options)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        long seed = options.Begin();
        return (new Line(compiled, "Inversion", options.CancellationToken), seed);
    }
}

/// <summary>How to build a table from a density.</summary>
public sealed record InversionOptions : MonteCarloOptions
{
    /// <summary>
    /// The largest allowed <see cref="InverseCdfSampler.Error"/>, from 1e-13 to 0.01. Null aims at 1e-10, and settles for
    /// 1e-6 where doubles cannot resolve the density, as near a pole at 1.
    /// </summary>
    public double? Tolerance { get; init; }

    private protected override void Validate() =>
        Require.That(Tolerance is null or (>= 1e-13 and <= 0.01), Tolerance, "from 1e-13 to 0.01");
}
