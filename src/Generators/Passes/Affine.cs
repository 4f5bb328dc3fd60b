using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Scale times a value, plus a shift, where both are constants.</summary>
internal readonly record struct Affine(Node Value, double Scale, double Shift)
{
    /// <summary>The same, with the constants that the value itself applies moved into the scale and the shift.</summary>
    public Affine Peel()
    {
        Affine form = this;
        while (form.PeelOnce() is { } inner && inner.Scale != 0 && !double.IsInfinity(inner.Scale))
            form = inner;
        return form;
    }

    /// <summary>Whether it is exactly zero where the value is <paramref name="root"/>.</summary>
    public bool VanishesAt(double root) => Scale * root + Shift == 0;

    private Affine? PeelOnce() =>
        Value switch
        {
            { Op: Op.Negate } => new Affine(Value.Args[0], -Scale, Shift),
            { Op: Op.Add, Args: [var x, { IsConstant: true } c] } => Shifted(x, Scale, Scale * c.Number),
            { Op: Op.Subtract, Args: [var x, { IsConstant: true } c] } => Shifted(x, Scale, -Scale * c.Number),
            { Op: Op.Subtract, Args: [{ IsConstant: true } c, var x] } => Shifted(x, -Scale, Scale * c.Number),
            { Op: Op.Multiply, Args: [var x, { IsConstant: true } c] } => new Affine(x, Scale * c.Number, Shift),
            { Op: Op.Divide, Args: [var x, { IsConstant: true } c] } => new Affine(x, Scale / c.Number, Shift),
            _ => null,
        };

    /// <summary>Null if one constant would swallow the other, as in 1 - x + 1e-300, where the small one is a guard.</summary>
    private Affine? Shifted(Node inner, double scale, double more)
    {
        double sum = Shift + more;
        bool swallows = (more != 0 && sum == Shift) || (Shift != 0 && sum == more);
        return swallows ? null : new Affine(inner, scale, sum);
    }
}
