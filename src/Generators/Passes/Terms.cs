using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>A constant times a value.</summary>
internal readonly record struct Term(double Coefficient, Node Value);

/// <summary>A value that multiplies or divides. One that weighs makes the product zero when it is, as in <see cref="Op.Weigh"/>.</summary>
internal readonly record struct Factor(Node Value, bool Divides, bool Weighs = false);

/// <summary>A constant times factors that depend on the data alone.</summary>
internal sealed record Coefficient(double Constant, List<Factor> Factors)
{
    public Coefficient Times(double constant) => this with { Constant = Constant * constant };

    public Coefficient Times(IEnumerable<Factor> factors) => this with { Factors = [.. Factors, .. factors] };

    public Node Value(Builder b, Func<Node, Node> map) => Terms.Product(b, Constant, Factors, map);
}

/// <summary>Takes sums and products apart.</summary>
internal static class Terms
{
    private const int MaxFactors = 16;

    /// <summary>The terms that a loop adds to one of its sums, or null if that result is not a sum from zero.</summary>
    public static List<Term>? OfSum(Liveness live, Loop loop, Node result) =>
        result.IsActive && loop.Initial[result.Slot].Is(0) && live.SumTerm(loop, result.Slot) is var (term, isSubtracted)
            ? Of(live, term, isSubtracted ? -1 : 1, loop.Body)
            : null;

    /// <summary>Splits a value as far as its parts lie in the block and serve nothing else.</summary>
    public static List<Term> Of(Liveness live, Node value, double coefficient, Block block)
    {
        var terms = new List<Term>();
        var pending = new Stack<Term>();
        pending.Push(new Term(coefficient, value));
        while (pending.Count > 0)
        {
            (double scale, Node node) = pending.Pop();
            Op op = node.Block == block && node.IsVarying && live.IsUsedOnce(node) ? node.Op : Op.Constant;
            if (op is Op.Add or Op.Subtract)
            {
                pending.Push(new Term(op == Op.Add ? scale : -scale, node.Args[1]));
                pending.Push(new Term(scale, node.Args[0]));
            }
            else if (op == Op.Negate)
            {
                pending.Push(new Term(-scale, node.Args[0]));
            }
            else if (op == Op.Multiply && node.Args[1].IsConstant && Math.Abs(node.Args[1].Number * scale) is > 1e-8 and < 1e8)
            {
                pending.Push(new Term(scale * node.Args[1].Number, node.Args[0]));
            }
            else
            {
                terms.Add(new Term(scale, node));
            }
        }

        return terms;
    }

    /// <summary>Splits the varying products that lie inside the block. A sign comes back in <paramref name="coefficient"/>.</summary>
    public static List<Factor> Factors(Node value, Block block, ref double coefficient)
    {
        var factors = new List<Factor>();
        var pending = new Stack<Factor>();
        pending.Push(new Factor(value, false));
        while (pending.Count > 0)
        {
            (Node node, bool divides, bool weighs) = pending.Pop();
            Op op = node.IsVarying && node.IsInside(block) && factors.Count + pending.Count < MaxFactors ? node.Op : Op.Constant;
            if (op is Op.Multiply or Op.Divide or Op.Weigh)
                pending.Push(new Factor(node.Args[1], divides != (op == Op.Divide)));
            if (op == Op.Negate)
                coefficient = -coefficient;
            if (op is Op.Multiply or Op.Divide or Op.Weigh or Op.Negate)
                pending.Push(new Factor(node.Args[0], divides, op == Op.Weigh && !divides));
            else
                factors.Add(new Factor(node, divides, weighs));
        }

        return factors;
    }

    public static Node Product(Builder b, double coefficient, IEnumerable<Factor> factors, Func<Node, Node> map) =>
        b.Multiply(
            factors
                .OrderBy(factor => factor.Weighs)
                .Aggregate(b.Real(1), (product, factor) =>
                    factor.Divides
                        ? b.Divide(product, map(factor.Value))
                        : b.Apply(factor.Weighs ? Op.Weigh : Op.Multiply, map(factor.Value), product)
                ),
            coefficient
        );

    public static Node Sum(Builder b, IEnumerable<Term> terms, Func<Node, Node> map) =>
        terms.Aggregate(b.Real(0), (sum, term) => b.Add(sum, b.Multiply(map(term.Value), term.Coefficient)));
}
