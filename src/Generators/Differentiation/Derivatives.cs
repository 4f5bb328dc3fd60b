using FastSampling.Generators.Ir;
using FastSampling.Generators.Passes;

namespace FastSampling.Generators.Differentiation;

/// <summary>The derivative of each primitive by each of its arguments.</summary>
internal static class Derivatives
{
    /// <summary>Whether a scalar function has a rule. Those that are constant between jumps count.</summary>
    public static bool Knows(ScalarFunction function) =>
        function.Name
            is "Tan"
                or "Asin"
                or "Acos"
                or "Atan"
                or "Atan2"
                or "Sinh"
                or "Cosh"
                or "Asinh"
                or "Acosh"
                or "Atanh"
                or "Cbrt"
                or "Hypot"
                or "Log2"
                or "Log10"
                or "Exp2"
                or "Exp10"
                or "SinPi"
                or "CosPi"
                or "TanPi"
                or "RootN"
                or "CopySign"
                or "Single"
                or "Round"
                or "Remainder";

    /// <summary>The derivative of <paramref name="y"/> = op(args) by argument <paramref name="by"/>, or null if it is zero.</summary>
    public static Node? Partial(Builder b, Node old, Node[] args, Node y, int by)
    {
        Node x = args[0],
            other = args[args.Length - 1 - by],
            one = b.Real(1),
            zero = b.Real(0);
        return old.Op switch
        {
            Op.Add or Op.NonNegative => one,
            Op.Subtract => b.Real(by == 0 ? 1 : -1),
            Op.Negate => b.Real(-1),
            Op.Multiply or Op.Weigh => other,
            Op.MultiplyAdd => by == 2 ? one : args[1 - by],
            Op.Divide => by == 0 ? b.Reciprocal(args[1]) : b.Negate(b.Multiply(y, b.Reciprocal(args[1]))),
            Op.Abs => b.Select(b.Less(x, zero), b.Real(-1), b.Select(b.Less(zero, x), one, zero)),
            Op.Min => b.Select(b.LessOrEqual(x, args[1]), b.Real(1 - by), b.Real(by)),
            Op.Max => b.Select(b.LessOrEqual(args[1], x), b.Real(1 - by), b.Real(by)),

            // At 0 the slope is infinite. It is met where the argument is 0 whatever the unknowns are, and 0 is then right.
            Op.Sqrt => UnlessZero(b, y, b.Divide(b.Real(0.5), y)),
            Op.Exp => y,
            Op.Expm1 => b.Apply(Op.Exp, x),
            Op.Log => b.Reciprocal(x),
            Op.Log1p => b.Reciprocal(b.Add(x, one)),
            Op.Pow when by == 0 => b.Select(
                b.Equal(x, zero),
                b.Select(b.Equal(args[1], one), one, zero),
                b.Apply(Op.Weigh, b.Divide(y, x), args[1])
            ),
            Op.Pow => b.Apply(Op.Weigh, y, UnlessZero(b, x, b.Apply(Op.Log, x))),
            Op.Softplus => Lowering.Logistic(b, x, complement: false),
            Op.Logistic => b.Multiply(Lowering.Logistic(b, x, complement: false), Lowering.Logistic(b, x, complement: true)),
            Op.LogSumExp => Lowering.Logistic(b, Lowering.Gap(b, x, args[1]), complement: by == 1),
            Op.LogGamma => b.Apply(Op.Digamma, x),
            Op.LogGamma1p => b.Apply(Op.Digamma, b.Add(x, one)),
            Op.Digamma => b.Apply(Op.Trigamma, x),
            Op.Erfc => b.Multiply(b.Apply(Op.Exp, b.Negate(b.Multiply(x, x))), -1.1283791670955126),
            Op.Sin => b.Apply(Op.Cos, x),
            Op.Cos => b.Negate(b.Apply(Op.Sin, x)),
            Op.Tanh => b.Multiply(
                b.Multiply(Lowering.Logistic(b, b.Add(x, x), complement: false), Lowering.Logistic(b, b.Add(x, x), complement: true)),
                4
            ),
            Op.Call => OfFunction(b, ((ScalarFunction)old.Tag!).Name, args, y, by),
            Op.Floor or Op.Detach => null,
            _ => throw new InvalidOperationException($"{old.Op} has no derivative rule."),
        };
    }

    /// <summary>Whether the derivative can be exactly zero where the argument is infinite, or belongs to the side not taken.</summary>
    public static Doubt DoubtOf(Op op) =>
        op switch
        {
            Op.Min or Op.Max or Op.Weigh => Doubt.Masked,
            Op.Exp or Op.Expm1 or Op.Softplus or Op.Logistic or Op.LogSumExp or Op.Erfc or Op.Tanh or Op.Sqrt or Op.Pow or Op.Call =>
                Doubt.Saturated,
            _ => Doubt.None,
        };

    private static Node UnlessZero(Builder b, Node test, Node value) => b.Select(b.Equal(test, b.Real(0)), b.Real(0), value);

    private static Node? OfFunction(Builder b, string name, Node[] args, Node y, int by)
    {
        Node x = args[0],
            one = b.Real(1);
        Node Square(Node value) => b.Multiply(value, value);

        // As for a square root, the end of the domain is met only by an argument that stays there.
        Node InverseRoot(Node value) => UnlessZero(b, value, b.Reciprocal(b.Apply(Op.Sqrt, value)));
        Node Over(Node value, Node size) => b.Apply(Op.Weigh, UnlessZero(b, size, b.Reciprocal(size)), value);
        Node OneMinusSquare() => b.Multiply(b.Subtract(one, x), b.Add(one, x));
        Node Call(string function) => b.Pure(Op.Call, Sort.Real, [x], new ScalarFunction(function, $"double.{function}({{0}})"));
        return name switch
        {
            "Single" => one,
            "Tan" => b.Add(Square(y), one),
            "Asin" => InverseRoot(OneMinusSquare()),
            "Acos" => b.Negate(InverseRoot(OneMinusSquare())),
            "Atan" => b.Reciprocal(b.Add(Square(x), one)),
            "Atan2" => Over(by == 0 ? args[1] : b.Negate(x), b.Add(Square(x), Square(args[1]))),
            "Sinh" => Call("Cosh"),
            "Cosh" => Call("Sinh"),
            "Asinh" => InverseRoot(b.Add(Square(x), one)),
            "Acosh" => InverseRoot(b.Negate(OneMinusSquare())),
            "Atanh" => b.Reciprocal(OneMinusSquare()),
            "Cbrt" => UnlessZero(b, y, b.Reciprocal(b.Multiply(Square(y), 3))),
            "RootN" => UnlessZero(b, x, b.Divide(y, b.Multiply(x, b.Convert(args[1], Sort.Real)))),
            "Hypot" => UnlessZero(b, y, b.Divide(args[by], y)),
            "Log2" => b.Divide(b.Real(1.4426950408889634), x),
            "Log10" => b.Divide(b.Real(0.4342944819032518), x),
            "Exp2" => b.Multiply(y, 0.6931471805599453),
            "Exp10" => b.Multiply(y, 2.302585092994046),
            "SinPi" => b.Multiply(Call("CosPi"), Math.PI),
            "CosPi" => b.Multiply(Call("SinPi"), -Math.PI),
            "TanPi" => b.Multiply(b.Add(Square(y), one), Math.PI),
            "CopySign" when by == 0 => b.Select(b.Equal(x, y), one, b.Real(-1)),
            "Remainder" => by == 0 ? one : b.Divide(b.Subtract(y, x), args[1]),
            _ => null,
        };
    }
}
