using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The exceptions that arithmetic and references throw.</content>
internal sealed partial class Reader
{
    /// <summary>The flags that have been tested, and the blocks for the rest of which they are known to be false.</summary>
    private readonly Dictionary<Node, Block> testedFlags = [];

    private void FailOnceIf(Node? flag, string exceptionType, string message, string leadingArguments = "")
    {
        if (flag is null || (testedFlags.TryGetValue(flag, out Block? block) && block.IsOpen))
            return;
        testedFlags[flag] = b.Current;
        FailIf(flag, exceptionType, message, leadingArguments);
    }

    private Node Smallest(Sort sort) => b.Constant(sort, sort == Sort.Long ? long.MinValue : int.MinValue);

    private void OverflowIf(Node condition) => FailIf(condition, "OverflowException", "A whole number overflows");

    /// <summary>Checks a whole division, and then gives a divisor that is not zero wherever the division is moved to.</summary>
    private Node Divisor(Node x, Node y)
    {
        if (y.Sort == Sort.Real)
            return y;
        Node isZero = b.Equal(y, b.Zero(y.Sort));
        FailIf(isZero, "DivideByZeroException", "A whole number is divided by zero");
        if (!isInLibrary)
            OverflowIf(b.Apply(Op.And, b.Equal(y, b.Constant(y.Sort, -1)), b.Equal(x, Smallest(x.Sort))));
        return b.Select(isZero, b.Constant(y.Sort, 1), y);
    }

    /// <summary>Checks an operation in a <c>checked</c> context.</summary>
    private void CheckOverflow(BinaryOperatorKind kind, Node x, Node y)
    {
        (Op op, string? symbol) = kind switch
        {
            BinaryOperatorKind.Add => (Op.Add, "+"),
            BinaryOperatorKind.Subtract => (Op.Subtract, "-"),
            BinaryOperatorKind.Multiply => (Op.Multiply, "*"),
            _ => (default, null),
        };
        if (symbol is not null && x.Sort == Sort.Int)
            CheckFits(b.Apply(op, b.Convert(x, Sort.Real), b.Convert(y, Sort.Real)), Shape.Int);
        if (symbol is not null && x.Sort == Sort.Long)
        {
            string exact = $"((global::System.Int128){{0}} {symbol} {{1}})";
            OverflowIf(b.Pure(Op.Call, Sort.Bool, [x, y], new ScalarFunction("Overflows", $"{exact} != (long){exact}")));
        }
    }

    /// <summary>Checks a conversion in a <c>checked</c> context. NaN fits nowhere.</summary>
    private void CheckFits(Node value, ScalarShape target)
    {
        Sort sort = target.Sort;
        if (target.Keyword is not null)
        {
            Node number = b.Convert(value, Sort.Real);
            OverflowIf(
                b.Not(b.Apply(Op.And, b.Less(b.Real(target.Range.Least - 1), number), b.Less(number, b.Real(target.Range.Greatest + 1))))
            );
            return;
        }

        bool narrows = (value.Sort, sort) is (Sort.Real, Sort.Int or Sort.Long) or (Sort.Long, Sort.Int);
        if (!narrows)
            return;

        // A fraction is cut toward zero, so what lies less than 1 below the smallest int fits. No double does so for a long.
        Node real = b.Convert(value, Sort.Real);
        double smallest = Smallest(sort).Whole;
        Node isAbove = sort == Sort.Int ? b.Less(b.Real(smallest - 1), real) : b.LessOrEqual(b.Real(smallest), real);
        OverflowIf(b.Not(b.Apply(Op.And, isAbove, b.Less(real, b.Real(-smallest)))));
    }

    /// <summary>Checks the arguments of the <see cref="KnownFunctions"/> that can throw.</summary>
    private void CheckArguments(IMethodSymbol method, Node[] args)
    {
        if (isInLibrary)
            return;

        Node x = args[0];
        if (method.Name == "Abs" && x.Sort != Sort.Real)
            OverflowIf(b.Equal(x, Smallest(x.Sort)));
        else if (method.Name == "Sign" && x.Sort == Sort.Real)
            FailIf(b.Not(b.Equal(x, x)), "ArithmeticException", "The sign of NaN is taken");
        else if (method.Name == "Clamp")
            FailIf(b.Less(args[2], args[1]), "ArgumentException", "The minimum is above the maximum");
    }
}
