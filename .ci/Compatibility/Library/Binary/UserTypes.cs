using FastSampling.CompilerServices;
using FastSampling.Mcmc;

namespace Compatibility.Binary;

/// <summary>A model written by hand, with the one member that the interface first had.</summary>
internal sealed class Wrapper(IModel inner) : IModel
{
    public CompiledModel Compiled => inner.Compiled;
}

/// <summary>A model whose own members have names that the interface might take, and other meanings.</summary>
internal readonly struct Namesake(IModel inner) : IModel
{
    CompiledModel IModel.Compiled => inner.Compiled;

    public string Dimension => $"{inner.Compiled.Dimension} unknown";

    public double LogDensity(ReadOnlySpan<double> point) => -inner.Compiled.LogDensity(point);

    public OwnSampler CreateSampler(SampleOptions? options) => new(inner, options);
}

internal sealed class OwnSampler(IModel model, SampleOptions? options) : Sampler(model, options)
{
    public void MoveTo(IModel other) => Refit(other);
}

/// <summary>The one options record that is not sealed, extended.</summary>
internal sealed record LabelledOptions : MonteCarloOptions
{
    public string Label { get; init; } = "";
}

/// <summary>The exponential of mean 2.</summary>
internal sealed class OwnExponential : IContinuousDistribution
{
    public double Sample(XoshiroRandom random) => -2 * Math.Log(1 - random.NextDouble());

    public double LogPdf(double x) => x < 0 ? double.NegativeInfinity : -x / 2 - Math.Log(2);
}

/// <summary>Two independent draws of <see cref="OwnExponential"/>.</summary>
internal sealed class OwnExponentials : IVectorDistribution
{
    private readonly OwnExponential each = new();

    public int Dimension => 2;

    public void Sample(XoshiroRandom random, Span<double> point) => (point[0], point[1]) = (each.Sample(random), each.Sample(random));

    public double LogPdf(ReadOnlySpan<double> point) => each.LogPdf(point[0]) + each.LogPdf(point[1]);
}

internal sealed class OwnCoin : IDiscreteDistribution
{
    public int Sample(XoshiroRandom random) => random.Next(2);

    public double LogPmf(int k) => k is 0 or 1 ? -Math.Log(2) : double.NegativeInfinity;
}

/// <summary>The faces 1 to 6 of a die, each as likely as its number.</summary>
internal sealed class LoadedDie : IStateSpace<int>
{
    public IReadOnlyList<string> Names => ["face"];

    public int Start(XoshiroRandom random) => 1;

    public double LogDensity(int state) => Math.Log(state);

    public double Propose(int current, ref int proposed, XoshiroRandom random)
    {
        proposed = random.Next(1, 7);
        return 0;
    }

    public void Record(int state, Span<double> quantities) => quantities[0] = state;
}

internal sealed class LastReport : IProgress<SampleProgress>
{
    public SampleProgress Value { get; private set; }

    public void Report(SampleProgress value) => Value = value;
}
