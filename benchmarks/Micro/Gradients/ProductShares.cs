using System.Diagnostics;
using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static FastSampling.Benchmarks.Gradients.ProductSpellings;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>
/// Prints the share of the core's peak of fused multiply-adds that a whole gradient reaches, counting two for each element of the
/// matrix. Each figure is the best of many short turns, which alternate with turns of the peak's own loop.
/// </summary>
internal static class ProductShares
{
    private const int Turns = 60;
    private const int OperationsPerTurn = 2_000_000;

    // More sums than any processor has in flight, and few enough for sixteen registers.
    private const int PeakSums = 12;
    private const double SparseDensity = 0.05;

    private static readonly (int Rows, int Columns)[] Sizes = [(133, 78), (54, 1536), (5000, 100)];

    private static readonly (string Name, int Vectors, Func<Design, IModel> Create)[] Spellings =
    [
        ("local sum", 1, d => new LocalSumModel(d.Matrix, d.Y, d.Columns)),
        ("sum from an intercept", 1, d => new FromInterceptModel(d.Matrix, d.Y, d.Columns)),
        ("result[i] +=", 1, d => new IntoElementModel(d.Matrix, d.Y, d.Columns)),
        ("result[i] +=, k outside", 1, d => new ColumnsFirstModel(d.Matrix, d.Y, d.Columns)),
        ("x[i][k]", 1, d => new JaggedModel(d.Rows, d.Y, d.Columns)),
        ("x[i * K + k]", 1, d => new RowByRowModel([.. d.Rows.SelectMany(row => row)], d.Y, d.Columns)),
        ("Dot(x, i, b)", 1, d => new DotOfMatrixModel(d.Matrix, d.Y, d.Columns)),
        ("Dot(x[i], b)", 1, d => new DotOfRowModel(d.Rows, d.Y, d.Columns)),
        ("x[i, k] * b[k] * s[k]", 1, d => new DataFactorModel(d.Matrix, d.Y, d.Rows[0])),
        ("computed coefficients", 1, d => new ComputedModel(d.Matrix, d.Y, d.Columns)),
        ("three vectors", 3, d => new ThreeVectorsModel(d.Matrix, d.Y, 3 * d.Columns)),
        ("logistic regression", 1, d => new LogisticModel(d.Matrix, d.Y, d.Columns)),
        ("normal regression", 1, d => new GaussianModel(d.Matrix, d.Y, d.Columns)),
        ("5% of x not zero", 1, d => new LocalSumModel(d.Thinned(), d.Y, d.Columns)),
    ];

    public static void Print()
    {
        Console.WriteLine(
            $"{VectorWidth.Bits}-bit vectors".PadRight(26) + string.Concat(Sizes.Select(size => Cell($"{size.Rows} x {size.Columns}")))
        );
        Design[] designs = [.. Sizes.Select(size => new Design(size.Rows, size.Columns))];

        // The first model would otherwise be timed while the JIT is still at work on the evaluator.
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < 1)
            Share(Spellings[0].Create(designs[0]), 2 * designs[0].Matrix.Length);

        foreach ((string name, int vectors, Func<Design, IModel> create) in Spellings)
        {
            IEnumerable<double> shares = designs.Select(design => Share(create(design), 2 * vectors * design.Matrix.Length));
            Console.WriteLine(name.PadRight(26) + string.Concat(shares.Select(share => Cell($"{100 * share:F0}%"))));
        }
    }

    private static string Cell(string text) => text.PadLeft(12);

    private static double Share(IModel model, int operations) =>
        VectorWidth.Bits switch
        {
            512 => Share<Lanes512>(model, operations),
            256 => Share<Lanes256>(model, operations),
            _ => Share<Lanes128>(model, operations),
        };

    private static double Share<T>(IModel model, int operations)
        where T : unmanaged, ILanes<T>
    {
        var evaluator = new Evaluator<T>(model.Compiled);
        AlignedBuffer<T> point = new(model.Dimension),
            gradient = new(model.Dimension);
        point.Span.Fill(0.01);
        int repeats = Math.Max(1, OperationsPerTurn / operations);
        (double product, double peak) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int turn = 0; turn < Turns; turn++)
        {
            long start = Stopwatch.GetTimestamp();
            for (int i = 0; i < repeats; i++)
                evaluator.NaturalGradient(point.Span, gradient.Span);
            long middle = Stopwatch.GetTimestamp();
            gradient.Span[0] = Peak(point.Span[0], repeats * operations / PeakSums);
            (product, peak) = (Math.Min(product, middle - start), Math.Min(peak, Stopwatch.GetTimestamp() - middle));
        }

        return peak / product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static T Peak<T>(T x, int steps)
        where T : unmanaged, ILanes<T>
    {
        T a = x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x,
            g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int step = 0; step < steps; step++)
        {
            a = T.MultiplyAdd(a, x, x);
            b = T.MultiplyAdd(b, x, x);
            c = T.MultiplyAdd(c, x, x);
            d = T.MultiplyAdd(d, x, x);
            e = T.MultiplyAdd(e, x, x);
            f = T.MultiplyAdd(f, x, x);
            g = T.MultiplyAdd(g, x, x);
            h = T.MultiplyAdd(h, x, x);
            i = T.MultiplyAdd(i, x, x);
            j = T.MultiplyAdd(j, x, x);
            k = T.MultiplyAdd(k, x, x);
            l = T.MultiplyAdd(l, x, x);
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }

    private sealed class Design
    {
        private readonly Random random = new(1);

        public Design(int rows, int columns)
        {
            Columns = columns;
            Rows = [.. Enumerable.Range(0, rows).Select(_ => Values(columns))];
            Y = Values(rows);
            Matrix = Keep(1);
        }

        public int Columns { get; }

        public double[][] Rows { get; }

        public double[,] Matrix { get; }

        public double[] Y { get; }

        public double[,] Thinned() => Keep(SparseDensity);

        private double[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];

        private double[,] Keep(double share)
        {
            var matrix = new double[Rows.Length, Columns];
            for (int i = 0; i < matrix.Length; i++)
                matrix[i / Columns, i % Columns] = random.NextDouble() < share ? Rows[i / Columns][i % Columns] : 0;
            return matrix;
        }
    }
}
