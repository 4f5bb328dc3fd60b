namespace FastSampling.Generators.Ir;

/// <summary>
/// Evaluates an operation on constants as C# would. Functions whose last bit depends on the platform are left to run time.
/// </summary>
internal static class ConstantFolder
{
    public static Node? Fold(Builder b, Op op, Sort sort, Node[] args)
    {
        if (args.Length is 0 or > 2 || !args[0].IsConstant || !args[^1].IsConstant)
            return null;
        return args[0].Sort == Sort.Real
            ? FoldReal(b, op, args[0].Number, args[^1].Number)
            : FoldWhole(b, op, sort, args[0].Whole, args[^1].Whole);
    }

    private static Node? FoldReal(Builder b, Op op, double x, double y) =>
        op switch
        {
            Op.Add => b.Real(x + y),
            Op.Subtract => b.Real(x - y),
            Op.Multiply => b.Real(x * y),
            Op.Divide => b.Real(x / y),
            Op.Negate => b.Real(-x),
            Op.Abs => b.Real(Math.Abs(x)),
            Op.Sqrt => b.Real(Math.Sqrt(x)),
            Op.Floor => b.Real(Math.Floor(x)),
            Op.Log when x == 1 => b.Real(0),
            Op.Less => b.Bool(x < y),
            Op.LessOrEqual => b.Bool(x <= y),
            Op.Equal => b.Bool(x == y),
            _ => null,
        };

    private static Node? FoldWhole(Builder b, Op op, Sort sort, long x, long y) =>
        op switch
        {
            Op.Add => b.Constant(sort, x + y),
            Op.Subtract => b.Constant(sort, x - y),
            Op.Multiply => b.Constant(sort, x * y),
            Op.Divide when y > 0 => b.Constant(sort, x / y),
            Op.Remainder when y > 0 => b.Constant(sort, x % y),
            Op.Negate => b.Constant(sort, -x),
            Op.Min => b.Constant(sort, Math.Min(x, y)),
            Op.Max => b.Constant(sort, Math.Max(x, y)),
            Op.And => b.Constant(sort, x & y),
            Op.Or => b.Constant(sort, x | y),
            Op.Xor => b.Constant(sort, x ^ y),
            Op.Not => b.Constant(sort, sort == Sort.Bool ? 1 - x : ~x),
            Op.Less => b.Bool(x < y),
            Op.LessOrEqual => b.Bool(x <= y),
            Op.Equal => b.Bool(x == y),
            Op.Convert => sort == Sort.Real ? b.Real(x) : b.Constant(sort, x),
            _ => null,
        };
}
