using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Replaces a sum of squared linear residuals by a quadratic form that the constructor builds from the data, so that its
/// cost no longer depends on the number of rows. The run-time class <c>QuadraticForm</c> defines the table that is read here.
/// </summary>
internal sealed class CollapseQuadratics(Routine source) : Rewriter(source)
{
    private readonly Memory tables = new(MemoryKind.Data);
    private readonly Dictionary<Quadratic, TableBuilder> forms = [];
    private List<(Node Result, Quadratic Quadratic)> current = [];

    protected override void Visit(Node old)
    {
        if (old is Region { Depth: 0 } root)
        {
            var finder = new QuadraticFinder(Live, root);
            current = [.. LiveResults(root).SelectMany(result => finder.Find(result).Select(quadratic => (result, quadratic)))];
            foreach ((_, Quadratic quadratic) in current)
                forms.Add(quadratic, new TableBuilder("QuadraticForm", "form" + forms.Count, quadratic.Groups.Count));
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
                B.Build(forms[quadratic], "Add", B.Int(entry.Group), offset, entry.Coefficient.Value(B, Map));
            }

            if (quadratic.Block == block)
                B.Build(forms[quadratic], "EndRow", quadratic.Weight.Value(B, Map));
        }
    }

    private Node Evaluate(Quadratic quadratic)
    {
        // Only a sum inside the row can make it long enough for the matrix kernel.
        bool mayPack = quadratic.Entries.Exists(entry => entry.Block != quadratic.Block && entry.Block.Owner is Loop);
        Node table = B.FinishTable(forms[quadratic], mayPack ? "FinishPacked" : "Finish");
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

        // With the scale inside the loops their sums need only be added to the density, so the gradient needs no tape.
        Node ofSum = Terms.Product(B, 1, quadratic.Scale, Map);
        Node sum = B.Sum(rowCount, isCondensed: true, term: rowIndex =>
        {
            Node row = B.Add(rows, B.Multiply(rowIndex, B.Int(3))),
                entries = Cell(row, 0, Sort.Address);
            Node residual = B.Sum(Cell(row, 1, Sort.Int), isCondensed: true, term: index =>
            {
                Node entry = B.Add(entries, B.Add(index, index));
                return B.Multiply(B.Load(memory, B.Add(unknowns, Cell(entry, 0, Sort.Int)), Sort.Real), Cell(entry, 1, Sort.Real));
            });
            residual.Name = "residual";
            return Square(residual, Cell(row, 2, Sort.Real), ofSum);
        });
        if (!mayPack)
            return sum;

        Node packed = B.Add(table, B.Int(4 + 2 * quadratic.Groups.Count));
        var tag = new ProductTag(forms[quadratic], memory, Memory.ForTable(), ".Packed");
        Node isPacked = B.Less(B.Int(0), Cell(packed, 0, Sort.Int));
        return B.Add(sum, B.If(isPacked, () => [SumPacked(packed, tag, unknowns, ofSum)], () => [B.Real(0)])[0]);
    }

    private Node SumPacked(Node packed, ProductTag tag, Node unknowns, Node scale)
    {
        Node count = Cell(packed, 0, Sort.Int),
            weights = Cell(packed, 1, Sort.Address),
            residuals = B.Allocate(tag.Output, B.RoomForProduct(count));
        residuals.Name = "residuals";
        B.Product(tag, [B.Int(0), B.Int(0), count, unknowns, residuals]);
        return B.Sum(count, isCondensed: true, term: row =>
        {
            Node residual = B.Load(tag.Output, B.Add(residuals, row), Sort.Real);
            return Square(residual, B.Load(tables, B.Add(weights, row), Sort.Real), scale);
        });
    }

    private Node Square(Node residual, Node weight, Node scale) => B.Multiply(B.Multiply(B.Multiply(residual, residual), weight), scale);

    private Node Cell(Node address, int offset, Sort sort) => B.Load(tables, B.Add(address, B.Int(offset)), sort);
}
