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

/// <summary>Values from outside a block, and what the block adds to the adjoint of each.</summary>
internal sealed record Outflow(List<Node> Values, List<Node> Adjoints);

/// <summary>The adjoints gathered while one block is reversed, in the order in which their values first got one.</summary>
internal sealed class Adjoints(Builder b)
{
    private readonly Dictionary<Node, (Node First, Node Others, Doubt Doubt)> adjoints = [];
    private readonly List<Node> order = [];

    /// <summary>The first part is added last: in a recurrence it is the one that waits for the previous iteration.</summary>
    public Adjoint? this[Node old] => adjoints.TryGetValue(old, out var sum) ? new Adjoint(b.Add(sum.Others, sum.First), sum.Doubt) : null;

    public void Add(Node old, Adjoint? addition)
    {
        if (addition is not { } adjoint || !old.IsActive || adjoint.Value.Is(0))
            return;

        if (adjoints.TryGetValue(old, out var sum))
        {
            adjoints[old] = (sum.First, b.Add(sum.Others, adjoint.Value), sum.Doubt < adjoint.Doubt ? sum.Doubt : adjoint.Doubt);
            return;
        }

        adjoints[old] = (adjoint.Value, b.Real(0), adjoint.Doubt);
        order.Add(old);
    }

    /// <summary>The adjoints of values from outside the block. They are summed here, so its reverse must still be open.</summary>
    public Outflow Leaving(Block block)
    {
        List<Node> values = order.FindAll(old => old.Depth < block.Depth);
        return new Outflow(values, values.ConvertAll(ValueOrZero));
    }

    public Node ValueOrZero(Node old) => this[old]?.Value ?? b.Real(0);
}
