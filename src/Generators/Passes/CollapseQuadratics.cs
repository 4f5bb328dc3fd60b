using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Replaces a sum of squared linear residuals by a quadratic form that the constructor builds from the data, so that its
/// cost no longer depends on the number of rows. The run-time class <c>QuadraticForm</c> defines the table that is read here.
/// </summary>
internal sealed class CollapseQuadratics(Routine source) : Rewriter(source)
{
    private readonly Memory tables = new(MemoryKind.Data);
    private readonly Dictionary<Quadratic, FormTag> forms = [];
    private List<(Node Result, Quadratic Quadratic)> current = [];

    protected override void Visit(Node old)
    {
        if (old is Region { Depth: 0 } root)
        {
            var finder = new QuadraticFinder(Live, root);
            current = [.. LiveResults(root).SelectMany(result => finder.Find(result).Select(quadratic => (result, quadratic)))];
            current.ForEach(found => forms.Add(found.Quadratic, new FormTag(forms.Count, found.Quadratic.Groups.Count)));
            base.Visit(old);
            foreach ((Node result, Quadratic quadratic) in current)
                Bind(result, B.Add(Map(result), Evaluate(quadratic)));
            current = [];
        }
        else if (current.Exists(found => found.Quadratic.Term == old))
        {
            Bind(old, B.Real(0));
        }
        else
        {
            base.Visit(old);
        }
    }

    /// <summary>The rows are written inside the blocks, so a branch has to stay one.</summary>
    protected override bool MaySpeculate => current.Count == 0;

    protected override void VisitAll(Block block)
    {
        base.VisitAll(block);
        foreach ((_, Quadratic quadratic) in current)
        {
            foreach (Entry entry in quadratic.Entries.Where(entry => entry.Block == block))
            {
                Node offset = Map(entry.Offsets).Aggregate(B.Int(0), (sum, part) => B.Add(sum, B.Convert(part, Sort.Int)));
                B.Effect(Op.FormEntry, Sort.None, [B.Int(entry.Group), offset, Value(entry.Coefficient)], forms[quadratic]);
            }

            if (quadratic.Block == block)
                B.Effect(Op.FormRow, Sort.None, [Value(quadratic.Weight)], forms[quadratic]);
        }
    }

    private Node Value(Coefficient coefficient) => Terms.Product(B, coefficient.Constant, coefficient.Factors, Map);

    private Node Evaluate(Quadratic quadratic)
    {
        Node table = B.Effect(Op.FormFinish, Sort.Address, [], forms[quadratic]);
        Node rowCount = Cell(table, 0, Sort.Int),
            rows = Cell(table, 1, Sort.Address),
            columns = Cell(table, 3, Sort.Address);

        var memory = new Memory(MemoryKind.Scratch) { Level = Level.Varying, IsPlaced = true };
        Node unknowns = B.Allocate(memory, Cell(table, 2, Sort.Int));
        unknowns.Name = "unknowns";
        for (int i = 0; i < quadratic.Groups.Count; i++)
        {
            ColumnGroup group = quadratic.Groups[i];
            Node scale = Terms.Product(B, 1, group.Scale, Map),
                first = Cell(table, 4 + 2 * i, Sort.Int);
            if (group.Memory is null)
            {
                B.Store(memory, B.Add(unknowns, first), scale);
                continue;
            }

            Node origin = group.Origin is null ? B.Zero(Sort.Address) : Map(group.Origin);
            B.Repeat(Cell(table, 5 + 2 * i, Sort.Int), memory, index =>
            {
                Node offset = B.Load(tables, B.Add(B.Add(columns, first), index), Sort.Int);
                B.Store(
                    memory,
                    B.Add(B.Add(unknowns, first), index),
                    B.Multiply(B.Load(group.Memory, B.Add(origin, offset), Sort.Real), scale)
                );
            });
        }

        Node sum = B.Sum(rowCount, rowIndex =>
        {
            Node row = B.Add(rows, B.Multiply(rowIndex, B.Int(3))),
                entries = Cell(row, 0, Sort.Address);
            Node residual = B.Sum(Cell(row, 1, Sort.Int), index =>
            {
                Node entry = B.Add(entries, B.Add(index, index));
                return B.Multiply(B.Load(memory, B.Add(unknowns, Cell(entry, 0, Sort.Int)), Sort.Real), Cell(entry, 1, Sort.Real));
            });
            residual.Name = "residual";
            return B.Multiply(B.Multiply(residual, residual), Cell(row, 2, Sort.Real));
        });
        Node any = B.Convert(B.Apply(Op.Min, rowCount, B.Int(1)), Sort.Real);
        return B.Apply(Op.Weigh, any, B.Multiply(sum, Terms.Product(B, 1, quadratic.Scale, Map)));
    }

    private Node Cell(Node address, int offset, Sort sort) => B.Load(tables, B.Add(address, B.Int(offset)), sort);
}
