using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>A data expression that is being put together.</summary>
/// <param name="Key">What is marked as not computable if it fails.</param>
internal sealed record DataCall(object Key)
{
    public List<string> Statements { get; } = [];

    public List<Node> Arguments { get; } = [];

    /// <summary>The locals that the statements leave.</summary>
    public List<(string Name, ITypeSymbol Type)> Results { get; } = [];

    /// <summary>What copies changed arrays back.</summary>
    public List<Action> Afterwards { get; } = [];

    public ComputeEffect Effect { get; private set; }

    public void Raise(ComputeEffect effect) => Effect = effect > Effect ? effect : Effect;
}
