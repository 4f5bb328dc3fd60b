using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>Lays arrays and structured values out in cells, with the bounds checks that C# would make.</summary>
internal sealed class Arrays(Builder b)
{
    /// <summary>The run-time limit on the cells of one array.</summary>
    private const int MaxCells = 1 << 28;
    private const int UnrolledLength = 4;

    /// <summary>The arrays that have been stored in other arrays.</summary>
    private readonly List<View> rows = [];

    public Datum Default(Shape shape) =>
        shape switch
        {
            ScalarShape scalar => new Scalar(b.Zero(scalar.Sort)),
            ArrayShape array => new View(
                new Memory(MemoryKind.Scratch),
                array.Element,
                b.Zero(Sort.Address),
                b.Int(0),
                array.Rank == 2 ? b.Int(0) : null,
                null
            )
            {
                IsDefault = true,
            },
            _ => Record((RecordShape)shape, (member, _) => Default(member.Shape)),
        };

    public View New(Shape element, Node length, Node? columns, Site site)
    {
        var tag = new CheckTag(CheckKind.Size, "a new array", site);
        Node cells = b.Multiply(b.Convert(length, Sort.Real), element.Cells);
        if (columns is not null)
        {
            b.Check(b.Apply(Op.Min, length, columns), b.Int(MaxCells + 1), tag);
            cells = b.Multiply(cells, b.Convert(columns, Sort.Real));
        }

        // Counted in doubles, so that a product too large for an int saturates and is refused.
        Node size = columns is null && element.Cells == 1 ? length : b.Convert(cells, Sort.Int);
        b.Check(size, b.Int(MaxCells + 1), tag);
        var memory = new Memory(MemoryKind.Scratch);
        return new View(memory, element, b.Allocate(memory, size), length, columns, null);
    }

    /// <summary>All the elements of a matrix as one row.</summary>
    public View Flatten(View view) =>
        view.Columns is null ? view : view with { Length = b.Multiply(view.Length, view.Columns), Columns = null };

    /// <summary>The address of an element whose index is known to be in range.</summary>
    public Node AddressOf(View view, Node index) => b.Add(view.Address, Scale(index, b.Int(view.Element.Cells)));

    public Node CheckedAddress(View view, Node index, Node? column, Site site)
    {
        var tag = new CheckTag(CheckKind.Index, view.Name ?? "the array", site);
        b.Check(index, view.Length, tag);
        if (column is null)
            return AddressOf(view, index);

        b.Check(column, view.Columns!, tag with { Array = "a row of " + tag.Array });
        return AddressOf(view with { Address = AddressOf(view, Scale(index, view.Columns!)) }, column);
    }

    public View Slice(View view, Node start, Node length, Site site)
    {
        var tag = new CheckTag(CheckKind.Slice, view.Name ?? "the array", site);
        b.Check(start, b.Add(view.Length, b.Int(1)), tag);
        b.Check(length, b.Add(view.Length, b.Int(1)), tag);
        b.Check(b.Add(start, length), b.Add(view.Length, b.Int(1)), tag);
        return view with { Address = AddressOf(view, start), Length = length };
    }

    public Datum Element(View view, Node index) => Load(view.Memory, AddressOf(view, index), view.Element, RowName(view));

    public static string? RowName(View view) =>
        view.Name is null ? null
        : view.Element is ArrayShape ? "a row of " + view.Name
        : view.Name;

    /// <summary>Reads a value. At the top level, it is read once wherever it is asked for.</summary>
    public Datum Load(Memory memory, Node address, Shape shape, string? name, bool atTop = false)
    {
        Node Cell(int offset, Sort sort)
        {
            Node at = b.Add(address, b.Int(offset));
            return atTop ? b.LoadAtTop(memory, at, sort) : b.Load(memory, at, sort);
        }

        return shape switch
        {
            ScalarShape scalar => new Scalar(Cell(0, scalar.Sort)),
            ArrayShape array => new View(
                memory.Inner,
                array.Element,
                Cell(0, Sort.Address),
                Cell(1, Sort.Int),
                array.Rank == 2 ? Cell(2, Sort.Int) : null,
                name
            )
            {
                MayBeShared = HoldsOnlySharedRows(memory),
            },
            _ => Record((RecordShape)shape, (member, offset) =>
                Load(memory, b.Add(address, b.Int(offset)), member.Shape, $"'{member.Name}'", atTop)
            ),
        };
    }

    /// <summary>Writes a value whose structure is that of the shape.</summary>
    public void Store(Memory memory, Node address, Datum value, Site site)
    {
        if (value is Aggregate aggregate)
        {
            int offset = 0;
            foreach (Datum member in aggregate.Members)
            {
                Store(memory, b.Add(address, b.Int(offset)), member, site);
                offset += member.Nodes.Count();
            }

            return;
        }

        if (value is View view)
        {
            value = view = Writable(view, site);
            memory.Inner.Merge(view.Memory);
            rows.Add(view);
        }

        int cell = 0;
        foreach (Node node in value.Nodes)
            b.Store(memory, b.Add(address, b.Int(cell++)), node);
    }

    /// <summary>The view itself, or a copy in scratch memory if it shows data or unknowns.</summary>
    public View Writable(View view, Site site) =>
        view.Memory.Kind == MemoryKind.Scratch ? view : Clone(view, site) with { Name = view.Name, MayBeShared = true };

    public View Clone(View view, Site site)
    {
        View copy = New(view.Element, view.Length, view.Columns, site);
        Fill(Flatten(copy), index => Element(view, index), site);
        return copy;
    }

    public void Fill(View view, Func<Node, Datum> element, Site site) =>
        ForEach(view.Length, view.Memory, index => Store(view.Memory, AddressOf(view, index), element(index), site));

    /// <summary>Copies between views of one length, which may overlap.</summary>
    public void Move(View source, View destination, Site site)
    {
        if (source.Length.IsConstant && source.Length.Whole is >= 0 and <= UnrolledLength)
        {
            Datum[] values = [.. Enumerable.Range(0, (int)source.Length.Whole).Select(i => Element(source, b.Int(i)))];
            Fill(destination with { Length = source.Length }, index => values[index.Whole], site);
            return;
        }

        Node backward = source.Memory.Kind == MemoryKind.Scratch ? b.Less(source.Address, destination.Address) : b.Bool(false);
        ForEach(source.Length, destination.Memory, step =>
        {
            Node index = b.Select(backward, b.Subtract(b.Add(source.Length, b.Int(-1)), step), step);
            Store(destination.Memory, AddressOf(destination, index), Element(source, index), site);
        });
    }

    public void ForEach(Node count, Memory stored, Action<Node> body)
    {
        if (!count.IsConstant || count.Whole > UnrolledLength)
            b.Repeat(count, stored, body);
        for (int i = 0; count.IsConstant && count.Whole <= UnrolledLength && i < count.Whole; i++)
            body(b.Int(i));
    }

    public Node Fold(View view, Node seed, Func<Node, Node, Node> combine)
    {
        Loop loop = b.BeginLoop(view.Length, []);
        Node total = b.Carry(loop, seed);
        return b.EndLoop(loop, [combine(total, b.Convert(((Scalar)Element(view, loop.Index)).Node, seed.Sort))])[0];
    }

    private bool HoldsOnlySharedRows(Memory memory)
    {
        List<View> held = rows.FindAll(row => row.Memory.Root == memory.Inner);
        return held.Count > 0 && held.TrueForAll(row => row.MayBeShared);
    }

    private Node Scale(Node index, Node stride) => stride.Is(1) || index.Is(0) ? index : b.Pure(Op.Multiply, Sort.Address, [index, stride]);

    private static Aggregate Record(RecordShape shape, Func<(string Name, Shape Shape), int, Datum> member)
    {
        var members = new List<Datum>();
        int offset = 0;
        foreach ((string Name, Shape Shape) item in shape.Members)
        {
            members.Add(member(item, offset));
            offset += item.Shape.Cells;
        }

        return new Aggregate([.. shape.Members.Select(item => item.Name)], [.. members]);
    }
}
