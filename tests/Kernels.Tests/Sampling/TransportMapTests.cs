using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Tests.Sampling;

public class TransportMapTests
{
    // More than the scales that share one logarithm.
    private const int Size = 24;
    private const double Step = 1e-5;

    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_inverse_undoes_the_map_with_the_same_bits_at_every_width(int seed)
    {
        double[] points = Points(seed, 11);
        double[][] images = [.. Densities(seed).Select(density => Image(density, points))];

        Assert.All(images, image => Assert.Equal(images[0], image));
        foreach (TransportedDensity density in Densities(seed))
        {
            double[] back = [.. images[0]];
            density.FromModel(back);
            Assert.Equal(points, back, (a, b) => Math.Abs(a - b) < 1e-8);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_density_is_the_models_times_the_jacobian_by_finite_differences(int seed)
    {
        double[] point = Points(seed, 1);
        foreach (TransportedDensity density in Densities(seed))
        {
            double[] jacobian =
            [
                .. Enumerable
                    .Range(0, Size)
                    .SelectMany(i =>
                        Image(density, Moved(point, i, Step)).Zip(Image(density, Moved(point, i, -Step)), (a, b) => (a - b) / (2 * Step))
                    ),
            ];
            double[] square = Matrices.RowProducts(jacobian, jacobian, Size);
            Assert.True(Cholesky.TryFactor(square, Size));
            double logDeterminant = Enumerable.Range(0, Size).Sum(i => Math.Log(square[i * Size + i]));

            Assert.Equal(Model.LogDensity(Image(density, point)) + logDeterminant, Evaluate(density, point).LogDensity, 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_gradient_agrees_with_finite_differences(int seed)
    {
        double[] point = Points(seed, 1);
        foreach (TransportedDensity density in Densities(seed))
        {
            double[] gradient = Evaluate(density, point).Gradient;
            for (int i = 0; i < Size; i++)
            {
                double rise = Evaluate(density, Moved(point, i, Step)).LogDensity - Evaluate(density, Moved(point, i, -Step)).LogDensity;
                Assert.Equal(rise / (2 * Step), gradient[i], 1e-5 * (10 + Math.Abs(gradient[i])));
            }
        }
    }

    [Theory]
    [InlineData(Walls.Narrowest)]
    [InlineData(Walls.Widest)]
    public void Walls_invert_from_far_outside_to_the_middle(double width)
    {
        TransportedDensity density = Densities(1)[2];
        density.Map = new(new([]), [], new([.. Enumerable.Range(0, Size).Select(one => new Walls(one, width))]), new([]));
        double[] point = [.. Enumerable.Range(0, Size).Select(one => double.Lerp(-60, width + 60, one / (Size - 1.0)))];

        double[] back = Image(density, point);
        density.FromModel(back);

        Assert.Equal(point, back, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(Floor.Softest)]
    [InlineData(Floor.Sharpest)]
    public void Floors_invert_from_far_below_to_far_above_where_a_coordinate_is_the_log_of_the_value(double sharpness)
    {
        TransportedDensity density = Densities(1)[2];
        density.Map = new(new([]), [], new([]), new([.. Enumerable.Range(1, Size - 1).Select(one => new Floor(one, sharpness))]));
        double[] point = [0.5, -90, 0.4, 0.6, 50, .. Enumerable.Repeat(800.0, Size - 5)],
            back = Image(density, point);

        Assert.Equal(50, Special.LogSumExp(back.AsSpan(..5)), 1e-12);
        density.FromModel(back);
        Assert.Equal(point, back, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_stored_map_reads_back_as_the_same_map()
    {
        TransportedDensity density = Densities(1)[0];
        double[] points = Points(1, 3),
            expected = Image(density, points);

        density.Map = Reread(density.Map!, Size);

        Assert.Equal(expected, Image(density, points));
    }

    [Fact]
    public void A_stored_map_that_is_too_large_or_not_invertible_is_refused()
    {
        Conditional[] backwards = [.. Enumerable.Reverse(Maps.Arbitrary(Size, 1).Layers[0].Conditionals)];

        Assert.Throws<InvalidDataException>(() => Reread(Maps.Arbitrary(Size, 1), Size - 1));
        Assert.Throws<InvalidDataException>(() => Reread(new(new([]), [new(backwards)], new([]), new([])), Size));
        Assert.Throws<InvalidDataException>(() => Reread(new(new([]), [], new([]), new([new Floor(0, 2)])), Size));
        Assert.Throws<InvalidDataException>(() => Reread(new(new([new Marginal(0, 0, 1, Skew: 1, Tails: 0)]), [], new([]), new([])), Size));
    }

    [Fact]
    public void Stepwise_regression_keeps_the_true_columns_with_their_coefficients()
    {
        var columns = new Columns(6, 64);
        for (int column = 0; column < 5; column++)
            Points(column, 3).AsSpan(0, 64).CopyTo(columns[column]);
        Matrices.AddScaled(2, columns[1], columns[5]);
        Matrices.AddScaled(-0.5, columns[3], columns[5]);
        var regression = new StepwiseRegression(5);

        regression.Load(columns, 5);
        regression.Enter(0);
        regression.Select(0, 5, floor: 1e-6, share: 0);

        Assert.Equal([0, 2, 0, -0.5, 0], Enumerable.Range(0, 5).Select(regression.Coefficient), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.False(regression.IsIn(0));
    }

    private static IModel Model { get; } = new Targets.NormalsModel(new double[Size], 2);

    private static TransportedDensity[] Densities(int seed) =>
        [
            new TransportedDensity<Lanes128>(new(Model.Compiled)) { Map = Maps.Arbitrary(Size, seed) },
            new TransportedDensity<Lanes256>(new(Model.Compiled)) { Map = Maps.Arbitrary(Size, seed) },
            new TransportedDensity<Lanes512>(new(Model.Compiled)) { Map = Maps.Arbitrary(Size, seed) },
        ];

    /// <summary>Some coordinates are past the range of a marginal's cubic.</summary>
    private static double[] Points(int seed, int count)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count * Size).Select(i => (i % 8 == 7 ? 9 : 2) * (random.NextDouble() - 0.5))];
    }

    private static double[] Moved(double[] point, int coordinate, double step) =>
        [.. point.Select((x, i) => i == coordinate ? x + step : x)];

    private static double[] Image(TransportedDensity density, double[] points)
    {
        double[] image = [.. points];
        density.ToModel(image);
        return image;
    }

    private static (double LogDensity, double[] Gradient) Evaluate(TransportedDensity density, double[] point)
    {
        double[] value = new double[1],
            gradient = new double[Size];
        density.Evaluate(point, value, gradient);
        return (value[0], gradient);
    }

    private static TransportMap Reread(TransportMap map, int size)
    {
        using var memory = new MemoryStream();
        TransportFormat.Write(new BinaryWriter(memory), map);
        memory.Position = 0;
        return TransportFormat.Read(new BinaryReader(memory), size);
    }
}
