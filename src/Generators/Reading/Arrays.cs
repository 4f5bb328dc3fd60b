using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>Lays arrays and structured values out in cells, with the bounds checks that C# would make.</summary>
internal sealed class Arrays(Builder b, CellLayout layout)
{
    /// <summary>The run-time limit on the cells of one array.</summary>
    private const int MaxCells = 1 << 28;
    private const int UnrolledLength = 4;

    /// <summary>The memories of the copies of data that have been stored in other arrays.</summary>
    private readonly List<Memory> sharedRows = [];

    /// <summary>The names of the types that the model holds values of, and of their base classes.</summary>
    public HashSet<string> HeldTypes { get; } = [];

    /// <summary>A value that stands in for one not yet assigned. Unlike <see cref="Zeroed"/>, it holds no null.</summary>
    public Datum Default(Shape shape) =>
        shape switch
        {
            ScalarShape scalar => new Scalar(b.Zero(scalar.Sort)),
            HandleShape => new Handle(b.Int(0)),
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
            _ => Record((RecordShape)shape, member => Default(member.Shape)),
        };

    /// <summary>C#'s <c>default</c>.</summary>
    public Datum Zeroed(Shape shape) =>
        shape is { IsReference: true } or { IsNullable: true } or HandleShape { IsClass: true }
            ? Default(shape) with
            {
                IsNull = b.Bool(true),
            }
        : shape is RecordShape record ? Blank(record)
        : Default(shape);

    /// <summary>A struct or object before its constructor runs.</summary>
    public Aggregate Blank(RecordShape shape) => Record(shape, member => Zeroed(member.Shape));

    public bool HoldsSharedRows(Memory memory) => sharedRows.Exists(row => row.Root == memory.Root);

    public View New(Shape element, Node length, Node? columns, Site site, Memory? memory = null)
    {
        memory ??= new Memory(MemoryKind.Scratch);
        int stride = layout.Cells(memory, element);
        var tag = new CheckTag(CheckKind.Size, "a new array", site);
        Node cells = b.Multiply(b.Convert(length, Sort.Real), stride);
        if (columns is not null)
        {
            b.Check(b.Apply(Op.Min, length, columns), b.Int(MaxCells + 1), tag);
            cells = b.Multiply(cells, b.Convert(columns, Sort.Real));
        }

        // Counted in doubles, so that a product too large for an int saturates and is refused.
        Node size = columns is null && stride == 1 ? length : b.Convert(cells, Sort.Int);
        b.Check(size, b.Int(MaxCells + 1), tag);
        return new View(memory, element, b.Allocate(memory, size), length, columns, null);
    }

    /// <summary>All the elements of a matrix as one row.</summary>
    public View Flatten(View view) =>
        view.Columns is null ? view : view with { Length = b.Multiply(view.Length, view.Columns), Columns = null };

    /// <summary>The address of an element whose index is known to be in range.</summary>
    public Node AddressOf(View view, Node index) => b.Add(view.Address, Scale(index, b.Int(layout.Cells(view.Memory, view.Element))));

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

    public Datum Element(View view, Node index) => At(view, AddressOf(view, index));

    public Datum At(View view, Node address) => Load(view.Memory, address, view.Element, RowName(view), mayHoldNulls: view.MayHoldNulls);

    public static string? RowName(View view) =>
        view.Name is null ? null
        : view.Element is ArrayShape ? "a row of " + view.Name
        : view.Name;

    /// <summary>Reads a value. At the top level, it is read once wherever it is asked for.</summary>
    public Datum Load(Memory memory, Node address, Shape shape, string? name, bool atTop = false, bool mayHoldNulls = false)
    {
        int offset = 0;
        Node Next(Sort sort)
        {
            Node at = b.Add(address, b.Int(offset++));
            return atTop ? b.LoadAtTop(memory, at, sort) : b.Load(memory, at, sort);
        }

        Datum NextMember((string Name, Shape Shape) member)
        {
            Node at = b.Add(address, b.Int(offset));
            offset += layout.Cells(memory, member.Shape);
            return Load(memory, at, member.Shape, $"'{member.Name}'", atTop, mayHoldNulls);
        }

        Datum value = shape switch
        {
            ScalarShape scalar => new Scalar(Next(scalar.Sort)),
            HandleShape handle => HandleAt(Next(Sort.Int), handle),
            ArrayShape array => new View(
                memory.Inner,
                array.Element,
                Next(Sort.Address),
                Next(Sort.Int),
                array.Rank == 2 ? Next(Sort.Int) : null,
                name
            )
            {
                IsShared = layout.HasSharingFlag(memory, shape) ? Next(Sort.Bool) : null,
            },
            _ => Record((RecordShape)shape, NextMember),
        };

        // No array of the snapshot starts at cell 0, so that address marks a null.
        if (mayHoldNulls && !shape.IsNullable && value is View view)
            return view with { IsNull = b.Equal(view.Address, b.Zero(Sort.Address)), MayHoldNulls = view.Element is not ScalarShape };
        return layout.HasPresenceFlag(memory, shape) ? value with { IsNull = b.Not(Next(Sort.Bool)) } : value;
    }

    /// <summary>Writes a value whose structure is that of the shape.</summary>
    public void Store(Memory memory, Node address, Datum value, Shape shape, Site site)
    {
        int offset = 0;
        void Put(Node node) => b.Store(memory, b.Add(address, b.Int(offset++)), node);

        if (value.IsNull is not null && shape.IsReference)
            layout.AllowNulls();
        if (value is Aggregate aggregate)
        {
            foreach ((Datum member, Shape part) in aggregate.Members.Zip(((RecordShape)shape).Members, (x, y) => (x, y.Shape)))
            {
                Store(memory, b.Add(address, b.Int(offset)), member, part, site);
                offset += layout.Cells(memory, part);
            }
        }
        else if (value is View view)
        {
            view = Writable(view, site);
            memory.Inner.Merge(view.Memory);
            if (view.IsShared is not null)
                sharedRows.Add(view.Memory);
            Put(view.Address);
            Put(view.Length);
            if (view.Columns is not null)
                Put(view.Columns);
            if (layout.HasSharingFlag(memory, shape))
                Put(view.IsShared ?? b.Bool(false));
        }
        else
        {
            Put(value is Handle handle ? NumberOf(handle) : ((Scalar)value).Node);
        }

        if (layout.HasPresenceFlag(memory, shape))
            Put(b.Not(value.IsNull ?? b.Bool(false)));
    }

    /// <summary>The view itself, or a copy in scratch memory if it shows data or unknowns.</summary>
    public View Writable(View view, Site site) =>
        view.Memory.Kind == MemoryKind.Scratch
            ? view
            : Clone(view, site) with
            {
                Name = view.Name,
                IsShared = b.Bool(true),
                IsNull = view.IsNull,
            };

    public View Clone(View view, Site site)
    {
        View copy = New(view.Element, view.Length, view.Columns, site);
        Fill(Flatten(copy), index => Element(view, index), site);
        return copy;
    }

    public void Fill(View view, Func<Node, Datum> element, Site site) =>
        ForEach(view.Length, view.Memory, index => Store(view.Memory, AddressOf(view, index), element(index), view.Element, site));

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
            Store(destination.Memory, AddressOf(destination, index), Element(source, index), source.Element, site);
        });
    }

    public void ForEach(Node count, Memory stored, Action<Node> body)
    {
        if (!count.IsConstant || count.Whole > UnrolledLength)
            b.Repeat(count, stored, body);
        for (int i = 0; count.IsConstant && count.Whole <= UnrolledLength && i < count.Whole; i++)
            body(b.Int(i));
    }

    public Node Fold(Node count, Node seed, Func<Node, Node, Node> next)
    {
        Loop loop = b.BeginLoop(count, []);
        return b.EndLoop(loop, [next(b.Carry(loop, seed), loop.Index)])[0];
    }

    private Node NumberOf(Handle handle) => handle.IsNull is null ? handle.Node : b.Select(handle.IsNull, b.Int(0), handle.Node);

    private Handle HandleAt(Node number, HandleShape shape)
    {
        layout.AllowHandles();
        return new Handle(number) { IsNull = shape.IsClass ? b.Equal(number, b.Int(0)) : null };
    }

    private Node Scale(Node index, Node stride) => stride.Is(1) || index.Is(0) ? index : b.Pure(Op.Multiply, Sort.Address, [index, stride]);

    private Aggregate Record(RecordShape shape, Func<(string Name, Shape Shape), Datum> member)
    {
        HeldTypes.UnionWith(shape.TypeNames);
        return new Aggregate([.. shape.Members.Select(item => item.Name)], [.. shape.Members.Select(member)]);
    }
}
