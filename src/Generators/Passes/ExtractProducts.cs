using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Hands the sums that make up a matrix product to the run-time class <c>DesignMatrix</c>, which the constructor fills. The loop
/// over rows goes a block at a time: the kernel computes the block's sums, and the rest of each row reads them.
/// </summary>
internal sealed class ExtractProducts : BlockingRewriter
{
    // A block's sums and their adjoints stay in the first cache, and its rows in the second until the gradient needs them again.
    private const int BlockRows = 128;

    // So few multiplications hide in the gaps of a row's other work, which a pass through memory cannot.
    private const int NarrowColumns = 8;

    private readonly List<Matrix> matrices = [];
    private List<Job> jobs = [];

    private ExtractProducts(Routine source, Liveness live, List<Product> products)
        : base(source, live)
    {
        foreach (Product product in products)
        {
            Matrix? matrix = jobs.Find(job => HaveOneMatrix(job.Product, product))?.Matrix;
            if (matrix is null)
            {
                var builder = new TableBuilder("DesignMatrix", "matrix" + matrices.Count);
                matrices.Add(matrix = new Matrix(builder, new FieldTag(matrices.Count, "width", Group: 'm'), product));
            }

            jobs.Add(new Job(product, matrix));
        }
    }

    /// <summary>The matrices are filled inside the blocks, so a branch has to stay one.</summary>
    protected override bool MaySpeculate => false;

    public static Routine Apply(Routine routine)
    {
        List<Loop> inner = [.. routine.Top.Descendants().OfType<Loop>().Where(loop => loop.Block!.EnclosingLoops().Any())];
        if (inner.Count == 0)
            return routine;

        var live = new Liveness(routine);
        List<Product> products = [.. inner.SelectMany(new ProductFinder(live).Find)];
        return products.Count == 0 ? routine : new ExtractProducts(routine, live, products).Run();
    }

    protected override void VisitAll(Block block)
    {
        base.VisitAll(block);
        foreach ((TableBuilder builder, FieldTag width, Product product) in matrices)
        {
            (Coefficient coefficient, ProductLoops loops) = (product.Coefficient, product.Loops);
            if (block == loops.Columns.Body && jobs.Count > 0)
                B.Build(builder, "Set", Map(loops.Rows.Index), Map(loops.Columns.Index), coefficient.Value(B, Map));
            if (block == Source.Top)
                B.Effect(Op.SetField, Sort.None, [B.Effect(Op.Build, Sort.Int, [], new BuildTag(builder, "Finish"))], width);
        }
    }

    protected override void CopyLoop(Loop old)
    {
        foreach (Job job in jobs.Where(job => job.Loops.Steady == old && AddressInPlace(job.Product) is null))
            TabulateInput(job);

        List<Job> ofRows = jobs.FindAll(job => job.Loops.Rows == old);
        if (ofRows.Count == 0)
        {
            base.CopyLoop(old);
        }
        else
        {
            List<Node> results = CarriedResults(old);
            Node[] copies = B.If(IsNarrow(old, ofRows), () => CopyUnchanged(old, results), () => CopyWithProducts(old, results, ofRows));
            for (int i = 0; i < results.Count; i++)
                Bind(results[i], copies[i]);
        }

        foreach (Job job in jobs.Where(job => job.Loops.Columns == old))
            Bind(job.Product.Result, B.Add(Map(job.Product.Result), ReadSum(job)));
    }

    /// <summary>A sum keeps the terms that are not products.</summary>
    protected override Node Yield(Block block, Node result)
    {
        List<Term> taken = [.. jobs.Where(job => job.Product.Result == result).Select(job => job.Product.Term)];
        if (taken.Count == 0)
            return base.Yield(block, result);

        var loop = (Loop)block.Owner!;
        return B.Add(
            Map(loop.Carried[result.Slot]),
            Terms.Sum(B, Terms.OfSum(Live, loop, result)!.Where(term => !taken.Contains(term)), Map)
        );
    }

    private static bool HaveOneMatrix(Product left, Product right) =>
        left.Loops.Columns == right.Loops.Columns
        && left.Coefficient.Constant == right.Coefficient.Constant
        && left.Coefficient.Factors.SequenceEqual(right.Coefficient.Factors);

    /// <summary>Where the input starts, if it is an array already. An empty list stands for address 0.</summary>
    private static List<Node>? AddressInPlace(Product product)
    {
        (Loop columns, Loop? vectors, Loop rows, _, _) = product.Loops;
        if (vectors is not null || product.Input is not [{ Divides: false, Value: { Op: Op.Load, Args: [var address] } }])
            return null;

        List<Node> parts = address.Op == Op.Add ? [.. address.Args] : [address];
        return parts.Remove(columns.Index) && parts.TrueForAll(part => !part.IsVarying && !part.IsInside(rows.Body)) ? parts : null;
    }

    private Node Width(Job job) => B.Pure(Op.Field, Sort.Int, [], job.Matrix.Width);

    private Node NewArrays(Job job, Memory memory, Node length) =>
        B.Allocate(memory, job.Loops.Vectors is { } vectors ? B.Size(Map(vectors.Count!), length) : length);

    private void ForEachVector(Job job, Memory stored, Action<Node> body)
    {
        if (job.Loops.Vectors is { } vectors)
            B.Repeat(Map(vectors.Count!), stored, body);
        else
            body(B.Int(0));
    }

    private void TabulateInput(Job job)
    {
        Memory memory = Memory.ForTable();
        Node table = NewArrays(job, memory, Width(job));
        job.Input = (memory, table);
        table.Name = "inputs";
        var again = new Recomputation(B, job.Loops.Steady.Body, Map);
        ForEachVector(job, memory, vector => B.Repeat(Width(job), memory, column =>
            {
                again.Bind(job.Loops.Columns.Index, column);
                if (job.Loops.Vectors is { } vectors)
                    again.Bind(vectors.Index, vector);
                Node address = B.Add(B.Add(table, B.Multiply(vector, Width(job))), column);
                B.Store(memory, address, Terms.Product(B, 1, job.Product.Input, again.Of));
            }));
    }

    /// <summary>Whether to leave the loop to <see cref="InterleaveRows"/>. Where rows may differ in length, the first decides.</summary>
    private Node IsNarrow(Loop old, List<Job> ofRows)
    {
        List<Node> lengths = [.. ofRows.Select(job => job.Loops.Columns.Count!).Distinct()];
        if (!InterleaveRows.IsSumOfDotProducts(Live, old) || !lengths.TrueForAll(length => Recomputation.IsPossible(length, old, [old])))
            return B.Bool(false);

        var firstRow = new Recomputation(B, old.Body, Map);
        firstRow.Bind(old.Index, B.Int(0));
        return B.LessOrEqual(lengths.Select(firstRow.Of).Aggregate((x, y) => B.Apply(Op.Max, x, y)), B.Int(NarrowColumns));
    }

    private Node[] CopyUnchanged(Loop old, List<Node> results)
    {
        List<Job> all = jobs;
        jobs = [];
        base.CopyLoop(old);
        jobs = all;
        return Map(results);
    }

    private Node[] CopyWithProducts(Loop old, List<Node> results, List<Job> ofRows)
    {
        foreach (Matrix matrix in matrices.Where(matrix => matrix.First.Loops.Rows == old))
            B.Build(matrix.Builder, "BeginSection", Section(matrix.First.Loops), Map(old.Count!));
        return CopyInBlocks(
            old,
            results,
            BlockRows,
            (first, count) => ofRows.ForEach(job => Multiply(job, first, count)),
            row => ofRows.ForEach(job => job.Row = row)
        );
    }

    private Node Section(ProductLoops loops) => B.IndexInTable(loops.Sections, Map);

    private void Multiply(Job job, Node first, Node count)
    {
        (Memory memory, Node input) = job.Input
            ?? (job.Product.Input[0].Value.Memory, Map(AddressInPlace(job.Product)!).FirstOrDefault() ?? B.Zero(Sort.Address));
        var tag = new ProductTag(job.Matrix.Builder, memory, job.Output);
        Node stride = B.RoomForProduct(count);
        Node sums = NewArrays(job, job.Output, stride);
        sums.Name = "sums";
        job.Sums = (sums, stride);
        ForEachVector(job, job.Output, vector =>
            B.Product(
                tag,
                [Section(job.Loops), first, count, B.Add(input, B.Multiply(vector, Width(job))), B.Add(sums, B.Multiply(vector, stride))]
            )
        );
    }

    private Node ReadSum(Job job)
    {
        Node vector = job.Loops.Vectors is { } vectors ? Map(vectors.Index) : B.Int(0);
        Node sum = B.Load(job.Output, B.Add(B.Add(job.Sums.Address, job.Row), B.Multiply(vector, job.Sums.Stride)), Sort.Real);
        if (job.Product.Scale.Count == 0)
            return sum;

        // An empty sum is zero, whatever its terms would have been multiplied by.
        Node isEmpty = B.Equal(Map(job.Loops.Columns.Count!), B.Int(0));
        return B.Multiply(sum, B.Select(isEmpty, B.Real(0), Terms.Product(B, 1, job.Product.Scale, Map)));
    }

    /// <summary>A matrix, the field that holds the length of its longest row, and the product whose loops fill it.</summary>
    private sealed record Matrix(TableBuilder Builder, FieldTag Width, Product First);

    /// <summary>A product, and its arrays in the new routine.</summary>
    private sealed class Job(Product product, Matrix matrix)
    {
        public Product Product { get; } = product;

        public Matrix Matrix { get; } = matrix;

        public ProductLoops Loops => Product.Loops;

        public Memory Output { get; } = Memory.ForTable();

        /// <summary>The table of its input, unless that is read in place.</summary>
        public (Memory Memory, Node Address)? Input { get; set; }

        /// <summary>The current block's sums, and the distance between those of two vectors.</summary>
        public (Node Address, Node Stride) Sums { get; set; }

        /// <summary>The current row's place in its block.</summary>
        public Node Row { get; set; } = null!;
    }
}
