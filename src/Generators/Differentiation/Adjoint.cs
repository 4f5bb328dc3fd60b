using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>Why an adjoint may be exactly zero beside a derivative that is NaN or infinite. The product must then be zero.</summary>
internal enum Doubt
{
    /// <summary>The value reaches the result, so a NaN in it is a real one.</summary>
    None,

    /// <summary>It came through a function that is flat at infinity, as in exp(log 0).</summary>
    Saturated,

    /// <summary>The value may not reach the result at all: it is on a side not taken, or was stored and never read.</summary>
    Masked,
}

/// <summary>The derivative of the result by some value.</summary>
internal readonly record struct Adjoint(Node Value, Doubt Doubt);

/// <summary>The adjoints gathered while one block is reversed, in the order in which their values first got one.</summary>
internal sealed class Adjoints(Builder b)
{
    private readonly Dictionary<Node, Adjoint> adjoints = [];
    private readonly List<Node> order = [];

    public Adjoint? this[Node old] => adjoints.TryGetValue(old, out Adjoint adjoint) ? adjoint : null;

    public void Add(Node old, Adjoint? addition)
    {
        if (addition is not { } adjoint || !old.IsActive || adjoint.Value.Is(0))
            return;

        if (adjoints.TryGetValue(old, out Adjoint sum))
            adjoint = new Adjoint(b.Add(sum.Value, adjoint.Value), sum.Doubt < adjoint.Doubt ? sum.Doubt : adjoint.Doubt);
        else
            order.Add(old);
        adjoints[old] = adjoint;
    }

    /// <summary>The values from outside the block that got an adjoint.</summary>
    public List<Node> Outside(Block block) => order.FindAll(old => old.Depth < block.Depth);

    public Node ValueOrZero(Node old) => this[old]?.Value ?? b.Real(0);
}
