namespace FastSampling.Generators.Ir;

/// <summary>Algebraic identities. Those that change rounding apply only to smooth values.</summary>
internal static class Simplifier
{
    /// <summary>A simpler node with the same value, or null.</summary>
    public static Node? Simplify(Builder b, Op op, Sort sort, Node[] args)
    {
        if (args.Length == 0)
            return null;
        if (ConstantFolder.Fold(b, op, sort, args) is { } constant)
            return constant;

        Node x = args[0],
            y = args[^1];
        if (op is Op.Add or Op.Multiply or Op.And or Op.Or or Op.Equal && x.IsConstant && !y.IsConstant)
            return b.Pure(op, sort, [y, x]);

        return op switch
        {
            Op.Add => Add(b, sort, x, y),
            Op.Subtract => Subtract(b, sort, x, y),
            Op.Multiply => Multiply(b, sort, x, y),
            Op.Divide => Divide(b, x, y),
            Op.Weigh when x.IsConstant => x.Is(0) ? x : b.Multiply(y, x),
            Op.Weigh when y.IsConstant && y.Number - y.Number == 0 => b.Multiply(x, y),
            Op.Weigh when x.Op == Op.Negate => b.Negate(b.Apply(Op.Weigh, x.Args[0], y)),
            Op.Negate or Op.Not when x.Op == op => x.Args[0],
            Op.Negate when x.Op == Op.Multiply && x.Args[1].IsConstant && x.IsSmooth => b.Multiply(x.Args[0], -x.Args[1].Number),
            Op.Abs when x.Op == Op.Negate && sort == Sort.Real => b.Apply(Op.Abs, x.Args[0]),
            Op.And or Op.Or when sort == Sort.Bool => Logical(b, op, x, y),
            Op.Select => Select(b, x, args[1], y),
            Op.Convert when x.Sort == sort => x,
            Op.Max when x.Op == Op.Max && x.Args[1] == y => x,
            Op.Log when x.IsSmooth && x.Op == Op.Exp => x.Args[0],
            Op.Log when x.IsSmooth && x.Op == Op.Sqrt => b.Multiply(b.Apply(Op.Log, x.Args[0]), 0.5),
            Op.Pow when x.IsSmooth && y.IsConstant => Power(b, x, y.Number),
            _ => null,
        };
    }

    private static Node? Add(Builder b, Sort sort, Node x, Node y)
    {
        if (y.Is(0) && x.Sort == sort)
            return x;
        if (y.Op == Op.Negate)
            return b.Pure(Op.Subtract, sort, [x, y.Args[0]]);
        if (x.Op == Op.Negate && x.IsSmooth)
            return b.Subtract(y, x.Args[0]);
        if (sort != Sort.Real && y.IsConstant && x.Op == Op.Add && x.Args[1].IsConstant)
            return b.Pure(Op.Add, sort, [x.Args[0], b.Constant(y.Sort, x.Args[1].Whole + y.Whole)]);
        return null;
    }

    private static Node? Subtract(Builder b, Sort sort, Node x, Node y)
    {
        if (y.Is(0) && x.Sort == sort)
            return x;
        if (y.Op == Op.Negate)
            return b.Pure(Op.Add, sort, [x, y.Args[0]]);
        if (sort == Sort.Real)
            return x.Is(0) && y.IsSmooth ? b.Negate(y)
                : x is { Op: Op.Negate, IsSmooth: true } ? b.Negate(b.Add(x.Args[0], y))
                : null;
        if (y.IsConstant)
            return b.Pure(Op.Add, sort, [x, b.Negate(y)]);
        if (x.Op == Op.Add && x.Args[0] == y && x.Args[1].Sort == sort)
            return x.Args[1];
        return x == y ? b.Zero(sort) : null;
    }

    private static Node? Multiply(Builder b, Sort sort, Node x, Node y)
    {
        if (x.Sort != sort)
            return null;
        if (y.Is(1))
            return x;
        if (y.Is(-1))
            return b.Negate(x);
        if (sort != Sort.Real)
            return y.Is(0) ? b.Zero(sort) : null;
        if (!x.IsSmooth && !y.IsSmooth)
            return null;

        // Signs move outward, where a sum absorbs them.
        if (x.Op == Op.Negate)
            return y.IsConstant ? b.Multiply(x.Args[0], -y.Number) : b.Negate(b.Multiply(x.Args[0], y));
        if (y.Op == Op.Negate)
            return b.Negate(b.Multiply(x, y.Args[0]));
        if (x.Op == Op.Multiply && IsModerate(x.Args[1]) && IsModerate(y))
            return b.Multiply(x.Args[0], x.Args[1].Number * y.Number);

        // a * y * y shows its square, which may be shared, and whose derivative is one product.
        if (x.Op == Op.Multiply && y.IsSmooth && x.Args[0] != x.Args[1] && Array.IndexOf(x.Args, y) is >= 0 and var side)
            return b.Multiply(b.Multiply(y, y), x.Args[1 - side]);
        if (x == y && x.Op == Op.Sqrt)
            return b.Apply(Op.NonNegative, x.Args[0]);

        // (a / sqrt v)^2, as in a normal density that is given the root of a variance.
        if (x == y && x.Op == Op.Divide && x.Args[1].Op == Op.Sqrt)
            return b.Divide(b.Multiply(x.Args[0], x.Args[0]), b.Apply(Op.NonNegative, x.Args[1].Args[0]));
        return null;
    }

    private static Node? Divide(Builder b, Node x, Node y)
    {
        if (y.Is(1))
            return x;

        // A division costs eight multiplications, so one reciprocal is taken before the loop or in the constructor.
        bool isReused =
            !b.IsReading
            && b.Current.EnclosingLoops().FirstOrDefault() is { } loop
            && x.IsInside(loop.Body)
            && (y.IsConstant ? IsModerate(y) : y.Level == Level.Fixed || !y.IsInside(loop.Body));
        return x.IsSmooth && (isReused || y.Is(2)) ? b.Multiply(x, b.Reciprocal(y)) : null;
    }

    private static bool IsModerate(Node node) => node.IsConstant && Math.Abs(node.Number) is > 1e-8 and < 1e8;

    private static Node? Power(Builder b, Node x, double exponent) =>
        exponent switch
        {
            0 => b.Real(1),
            1 => x,
            0.5 => b.Apply(Op.Sqrt, x),
            2 => b.Multiply(x, x),
            3 => b.Multiply(b.Multiply(x, x), x),
            4 => b.Multiply(b.Multiply(x, x), b.Multiply(x, x)),
            -0.5 or -1 or -2 or -3 => b.Reciprocal(Power(b, x, -exponent)!),
            _ => null,
        };

    private static Node? Logical(Builder b, Op op, Node x, Node y)
    {
        bool absorbing = op == Op.Or;
        if (y.IsConstant)
            return y.Is(absorbing ? 1 : 0) ? y : x;
        if ((x.Op == Op.Not && x.Args[0] == y) || (y.Op == Op.Not && y.Args[0] == x))
            return b.Bool(absorbing);
        return x == y ? x : null;
    }

    private static Node? Select(Builder b, Node condition, Node x, Node y)
    {
        if (condition.IsConstant || x == y)
            return condition.Is(0) ? y : x;
        if (condition.Op == Op.Not)
            return b.Select(condition.Args[0], y, x);
        if (x.Op == Op.Select && x.Args[0] == condition)
            return b.Select(condition, x.Args[1], y);
        if (y.Op == Op.Select && y.Args[0] == condition)
            return b.Select(condition, x, y.Args[2]);
        if (x.Sort == Sort.Bool && x.IsConstant)
            return x.Is(1) ? b.Apply(Op.Or, condition, y) : b.Apply(Op.And, b.Not(condition), y);
        if (x.Sort == Sort.Bool && y.IsConstant)
            return y.Is(1) ? b.Apply(Op.Or, b.Not(condition), x) : b.Apply(Op.And, condition, x);
        return x.Op == Op.Log && y.Op == Op.Log && x.IsSmooth ? b.Apply(Op.Log, b.Select(condition, x.Args[0], y.Args[0])) : null;
    }
}
