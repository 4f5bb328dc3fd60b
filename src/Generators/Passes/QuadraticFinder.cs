using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// A sum over the data of weight times residual squared, where the residual is linear in things that do not change in the loop.
/// </summary>
/// <param name="Term">The term of the innermost loop that it replaces.</param>
/// <param name="Block">The block that computes that term.</param>
/// <param name="Weight">The row's weight, from the data.</param>
/// <param name="Scale">What the whole sum is multiplied by.</param>
internal sealed record Quadratic(Node Term, Block Block, Coefficient Weight, List<Factor> Scale)
{
    public List<ColumnGroup> Groups { get; } = [];

    public List<Entry> Entries { get; } = [];
}

/// <summary>Unknowns of the form: a product that does not change, times the elements of an array if there is a memory.</summary>
internal sealed record ColumnGroup(List<Factor> Scale, Memory? Memory, Node? Origin);

/// <summary>What the end of a block adds to the current row: a coefficient, for the element at the sum of the offsets.</summary>
internal sealed record Entry(Block Block, int Group, List<Node> Offsets, Coefficient Coefficient);

/// <summary>Finds the quadratic terms under one result of a top-level region.</summary>
internal sealed class QuadraticFinder(Liveness live, Region root)
{
    private const int MaxSteps = 400;

    private readonly List<Memory> stored = root.StoredMemories();
    private int steps;

    public List<Quadratic> Find(Node result)
    {
        var found = new List<Quadratic>();
        if (result.IsActive)
            Descend(result, new Coefficient(1, []), [], found);
        return found;
    }

    private static bool IsUnchanging(Node node) => node.Depth == 0;

    /// <summary>The blocks and terms that make up a result, if the data alone decide which of them count.</summary>
    private List<(Block Block, Term Term)>? Parts(Node result, Coefficient coefficient)
    {
        // The constructor applies the coefficient inside the region, so it has to be known by then.
        if (result.Op != Op.Result || coefficient.Factors.Exists(factor => factor.Value.Id > FirstId(result.Owner!)))
            return null;
        return result.Owner switch
        {
            Loop { IsCountedByData: true } loop => Terms.OfSum(live, loop, result)?.ConvertAll(term => (loop.Body, term)),
            Branch { Control: Level.Fixed } branch =>
            [
                .. branch.Blocks.SelectMany(block => Terms.Of(live, block.Yields[result.Slot], 1, block).Select(term => (block, term))),
            ],
            _ => null,
        };
    }

    private static int FirstId(Region region) =>
        region is Loop loop ? loop.Index.Id : region.Descendants().Select(node => node.Id).DefaultIfEmpty(region.Id).Min();

    private void Descend(Node result, Coefficient weight, List<Factor> scale, List<Quadratic> found)
    {
        foreach ((Block block, Term term) in Parts(result, weight) ?? [])
        {
            if (term.Value.Block != block || !live.IsUsedOnce(term.Value))
                continue;

            double constant = term.Coefficient;
            List<Factor> factors = Terms.Factors(term.Value, block, ref constant);
            (Coefficient rowWeight, List<Factor> rowScale, List<Factor> rest) = Sort(factors, weight.Times(constant), scale);
            if (term.Value.Op == Op.Result)
            {
                Descend(term.Value, rowWeight, rowScale, found);
            }
            else if (rest is [{ Divides: false }, _] && rest[0] == rest[1] && block.EnclosingLoops().Any())
            {
                var quadratic = new Quadratic(term.Value, block, rowWeight, rowScale);
                steps = 0;

                // With an unknown of its own in each row there is nothing to collapse.
                if (
                    AddLinear(quadratic, rest[0].Value, block, new Coefficient(1, []), [])
                    && !LinksElements(quadratic)
                    && !quadratic.Entries.Exists(entry =>
                        block.EnclosingLoops().All(loop => entry.Offsets.Exists(offset => Dependence.Follows(offset, loop.Index)))
                    )
                )
                {
                    found.Add(quadratic);
                }
            }
        }
    }

    /// <summary>
    /// Whether the rows only compare elements of one array, as over the edges of a graph. Its factor would have more entries than
    /// they do, and the loop as written is quicker than a table of them.
    /// </summary>
    private static bool LinksElements(Quadratic quadratic) =>
        quadratic is { Groups: [{ Memory: not null }], Entries.Count: > 1 }
        && quadratic.Entries.TrueForAll(entry => entry.Block == quadratic.Block && entry.Coefficient.Factors.Count == 0);

    private static (Coefficient OfData, List<Factor> Unchanging, List<Factor> Others) Sort(
        List<Factor> factors,
        Coefficient coefficient,
        List<Factor> scale
    ) =>
        (
            coefficient.Times(factors.Where(factor => factor.Value.Level == Level.Fixed)),
            [.. scale, .. factors.Where(factor => factor.Value.Level > Level.Fixed && IsUnchanging(factor.Value))],
            factors.FindAll(factor => factor.Value.Level > Level.Fixed && !IsUnchanging(factor.Value))
        );

    private bool AddLinear(Quadratic quadratic, Node value, Block block, Coefficient outer, List<Factor> outerScale)
    {
        double sign = 1;
        List<Factor> factors = value.Depth == 0 ? [new Factor(value, false)] : Terms.Factors(value, Outermost(value.Block!), ref sign);
        (Coefficient coefficient, List<Factor> scale, List<Factor> rest) = Sort(factors, outer.Times(sign), outerScale);
        if (++steps > MaxSteps || rest is not ([] or [{ Divides: false }]))
            return false;
        if (rest.Count == 0)
            return AddEntry(quadratic, block, new ColumnGroup(scale, null, null), [], coefficient);

        Node node = rest[0].Value;
        if (node.Op is Op.Add or Op.Subtract)
            return AddLinear(quadratic, node.Args[0], block, coefficient, scale)
                && AddLinear(quadratic, node.Args[1], block, coefficient.Times(node.Op == Op.Add ? 1 : -1), scale);
        if (node.Op == Op.Load)
        {
            var parts = new List<Node>();
            SplitAddress(node.Args[0], parts);
            List<Node> origins = parts.FindAll(part => part.Level > Level.Fixed);
            return !stored.Contains(node.Memory)
                && origins is [] or [{ Level: Level.Uniform, Depth: 0, Sort: Ir.Sort.Address }]
                && AddEntry(
                    quadratic,
                    block,
                    new ColumnGroup(scale, node.Memory, origins.FirstOrDefault()),
                    parts.FindAll(part => part.Level == Level.Fixed),
                    coefficient
                );
        }

        // A region's entries belong to the row only if it runs exactly once for that row.
        return node.Block == block
            && Parts(node, coefficient) is { } inner
            && inner.TrueForAll(part => AddLinear(quadratic, part.Term.Value, part.Block, coefficient.Times(part.Term.Coefficient), scale));
    }

    private static Block Outermost(Block block) => block.Depth == 1 ? block : Outermost(block.Parent!);

    private static void SplitAddress(Node address, List<Node> parts)
    {
        if (address.Op == Op.Add && address.Level > Level.Fixed && address.Depth > 0)
            Array.ForEach(address.Args, arg => SplitAddress(arg, parts));
        else
            parts.Add(address);
    }

    private static bool AddEntry(Quadratic quadratic, Block block, ColumnGroup group, List<Node> offsets, Coefficient coefficient)
    {
        int index = quadratic.Groups.FindIndex(other =>
            other.Memory == group.Memory && other.Origin == group.Origin && other.Scale.SequenceEqual(group.Scale)
        );
        if (index < 0)
            quadratic.Groups.Add(group);
        quadratic.Entries.Add(new Entry(block, index < 0 ? quadratic.Groups.Count - 1 : index, offsets, coefficient));
        return true;
    }
}
