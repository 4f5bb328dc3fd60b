using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Fuses a product into the sum that is its only use. The JIT never does, since it changes the rounding.</summary>
internal sealed class FuseMultiplyAdd(Routine source) : Rewriter(source)
{
    protected override void Visit(Node old)
    {
        int side = old is { Op: Op.Add or Op.Subtract, IsSmooth: true } ? Array.FindLastIndex(old.Args, arg => IsFusable(arg, old)) : -1;
        if (side < 0)
        {
            base.Visit(old);
            return;
        }

        Node[] factors = Map(old.Args[side].Args);
        Node addend = Map(old.Args[1 - side]);

        // The JIT folds a vector's sign into the instruction. A scalar's would cost a broadcast of its own.
        int signed = factors[1].IsConstant || !factors[0].IsVarying ? 1 : 0;
        if (old.Op == Op.Subtract && side == 1)
            factors[signed] = B.Negate(factors[signed]);
        else if (old.Op == Op.Subtract)
            addend = B.Negate(addend);
        Bind(old, B.Apply(Op.MultiplyAdd, factors[0], factors[1], addend));
    }

    private bool IsFusable(Node product, Node sum) =>
        product is { Op: Op.Multiply, IsVarying: true } && product.Block == sum.Block && Live.IsUsedOnce(product);
}
