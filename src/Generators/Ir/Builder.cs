using System.Runtime.CompilerServices;

namespace FastSampling.Generators.Ir;

/// <summary>
/// Builds a routine. It simplifies each pure node, shares equal ones, and lifts them out of the loops they do not depend on.
/// </summary>
internal sealed partial class Builder
{
    private readonly Dictionary<Key, Node> known = [];

    public Builder() => Current = Top = new Block(null, null) { IsOpen = true };

    public Block Top { get; }

    public Block Current { get; private set; }

    /// <summary>The id of the newest node.</summary>
    public int Clock { get; private set; }

    public bool IsInLoop => Current.EnclosingLoops().Any();

    public Node Real(double value) => Constant(Sort.Real, BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value));

    public Node Int(int value) => Constant(Sort.Int, value);

    public Node Bool(bool value) => Constant(Sort.Bool, value ? 1 : 0);

    public Node Zero(Sort sort) => Constant(sort, 0);

    public Node Constant(Sort sort, long bits)
    {
        var key = new Key(Op.Constant, sort, [], sort is Sort.Int or Sort.Address ? (long)(int)bits : bits);
        if (!known.TryGetValue(key, out Node? node))
            known[key] = node = new Node(Op.Constant, sort, [], key.Tag);
        return node;
    }

    public Node Add(Node left, Node right) => Pure(Op.Add, left.Sort, [left, right]);

    public Node Subtract(Node left, Node right) => Pure(Op.Subtract, left.Sort, [left, right]);

    public Node Multiply(Node left, Node right) => Pure(Op.Multiply, left.Sort, [left, right]);

    public Node Multiply(Node left, double right) => Multiply(left, Real(right));

    public Node Divide(Node left, Node right) => Pure(Op.Divide, left.Sort, [left, right]);

    public Node Reciprocal(Node value) => Divide(Real(1), value);

    public Node Negate(Node value) => Apply(Op.Negate, value);

    public Node Not(Node value) => Apply(Op.Not, value);

    public Node Less(Node left, Node right) => Pure(Op.Less, Sort.Bool, [left, right]);

    public Node LessOrEqual(Node left, Node right) => Pure(Op.LessOrEqual, Sort.Bool, [left, right]);

    public Node Equal(Node left, Node right) => Pure(Op.Equal, Sort.Bool, [left, right]);

    public Node Select(Node condition, Node whenTrue, Node whenFalse) => Pure(Op.Select, whenTrue.Sort, [condition, whenTrue, whenFalse]);

    public Node Convert(Node value, Sort sort) => Pure(Op.Convert, sort, [value]);

    /// <summary>A pure operation whose result has the sort of its first argument.</summary>
    public Node Apply(Op op, params Node[] args) => Pure(op, args[0].Sort, args);

    public Node Pure(Op op, Sort sort, Node[] args, object? tag = null)
    {
        if (Simplifier.Simplify(this, op, sort, args) is { } simpler)
            return simpler;

        var key = new Key(op, sort, args, tag);
        if (Find(key) is { } shared)
            return shared;

        Node node = Make(op, sort, args, tag);
        int depth = 0;
        foreach (Node arg in args)
            depth = Math.Max(depth, arg.Depth);
        return known[key] = Place(node, node.Level == Level.Fixed ? Enclosing(depth) : OutsideLoops(depth));
    }

    /// <summary>Appends a node that must stay where it is.</summary>
    public Node Effect(Op op, Sort sort, Node[] args, object? tag = null) => Place(Make(op, sort, args, tag), Current);

    /// <summary>Calls a method of a table's builder.</summary>
    public void Build(TableBuilder builder, string method, params Node[] args) =>
        Effect(Op.Build, Sort.None, args, new BuildTag(builder, method));

    /// <summary>Has a builder write its table to the heap, and returns the address.</summary>
    public Node FinishTable(TableBuilder builder, string method = "Finish") =>
        Effect(Op.Build, Sort.Address, [], new BuildTag(builder, method, TakesHeap: true));

    /// <summary>Requires <c>0 &lt;= value &lt; bound</c>.</summary>
    public void Check(Node value, Node bound, CheckTag tag)
    {
        var key = new Key(Op.Check, Sort.None, [value, bound], null);
        bool holds =
            value.IsConstant && bound.IsConstant
                ? value.Whole >= 0 && value.Whole < bound.Whole
                : value is { Op: Op.Index, Owner: Loop { Count: { } count } }
                    && (count == bound || (count.Op == Op.Max && count.Args[0] == bound && count.Args[1].Is(0)));
        if (!holds && Find(key) is null)
            known[key] = Effect(Op.Check, Sort.None, key.Args, tag);
    }

    public Routine Finish(params Node[] yields)
    {
        Top.Yields.AddRange(yields);
        var routine = new Routine(Top);
        Classifier.Classify(routine);
        return routine;
    }

    private static Node Make(Op op, Sort sort, Node[] args, object? tag)
    {
        var node = new Node(op, sort, args, tag);
        foreach (Node arg in args)
        {
            node.Level = node.Level.Join(arg.Level);
            node.IsSmooth |= arg.IsSmooth && sort == Sort.Real && op != Op.Floor;
        }

        return node;
    }

    private Node? Find(Key key) => known.TryGetValue(key, out Node? node) && node.Block!.IsOpen ? node : null;

    /// <summary>A region joins its block only when it ends, so whatever is added to an outer block lands before it.</summary>
    private Node Place(Node node, Block block)
    {
        block.Nodes.Add(Define(node, block));
        return node;
    }

    private Node Define(Node node, Block block)
    {
        (node.Block, node.Id) = (block, ++Clock);
        return node;
    }

    private Block Enclosing(int depth)
    {
        Block block = Current;
        while (block.Depth > depth)
            block = block.Parent!;
        return block;
    }

    /// <summary>
    /// The outermost block, no shallower than the depth, that is reached by leaving a loop. Leaving only a branch gains nothing.
    /// </summary>
    private Block OutsideLoops(int depth)
    {
        Block best = Current;
        for (Block block = Current; block.Depth > depth; block = block.Parent!)
        {
            if (block.Owner is Loop)
                best = block.Parent!;
        }

        return best;
    }

    private readonly struct Key(Op op, Sort sort, Node[] args, object? tag) : IEquatable<Key>
    {
        private readonly int kind = (int)op * 8 + (int)sort;

        public Node[] Args { get; } = args;

        public object? Tag { get; } = tag;

        public bool Equals(Key other)
        {
            bool isSame = kind == other.kind && Args.Length == other.Args.Length && Equals(Tag, other.Tag);
            for (int i = 0; isSame && i < Args.Length; i++)
                isSame = Args[i] == other.Args[i];
            return isSame;
        }

        public override bool Equals(object? obj) => obj is Key other && Equals(other);

        public override int GetHashCode()
        {
            int hash = kind ^ (Tag?.GetHashCode() ?? 0);
            foreach (Node arg in Args)
                hash = hash * 31 + RuntimeHelpers.GetHashCode(arg);
            return hash;
        }
    }
}
