using FastSampling.Distributions;

namespace FastSampling.Tests.Distributions;

public sealed partial class SingularNormalTests
{
    private static readonly double[,] Identity =
    {
        { 1, 0 },
        { 0, 1 },
    };

    [Fact]
    public void Draws_of_rank_one_lie_on_their_line_with_the_right_spread()
    {
        const int Count = 4001;
        double[] along = [0, 0.1, -0.3, 7];
        var normal = new MultivariateNormal([1, 2, 3, 4], [.. along.SelectMany(a => along.Select(b => a * b))]);
        double[] draws = new double[4 * Count];

        normal.Fill(new XoshiroRandom(1), draws);

        double[] z = [.. draws.Chunk(4).Select(point => (point[3] - 4) / 7)];
        for (int i = 0; i < draws.Length; i++)
            Assert.Equal(1 + i % 4 + along[i % 4] * z[i / 4], draws[i], 1e-12);

        // Null: z is standard normal. Five standard errors fail once in a million.
        Assert.Equal(1, z.Average(value => value * value), 5 * Math.Sqrt(2.0 / Count));
    }

    [Fact]
    public void A_product_of_any_rank_is_accepted_and_kept()
    {
        var random = new XoshiroRandom(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int size = 2 + trial % 6,
                rank = trial / 6 % size;
            double[][] rows = [.. Enumerable.Range(0, size).Select(_ => new double[rank])];
            Array.ForEach(rows, row => random.FillNormal(row));
            double[] covariance = [.. rows.SelectMany(a => rows.Select(b => a.Zip(b, (x, y) => x * y).Sum()))];

            double[,] kept = new MultivariateNormal(new double[size], covariance).Covariance();

            Assert.Equal(covariance, kept.Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-5);
        }
    }

    [Fact]
    public void It_serves_as_process_noise_in_plain_code_and_in_a_model()
    {
        // The covariance I + q g g' has the determinant 1 + q g'g, and its inverse follows from Sherman and Morrison.
        const double Q = 2,
            Determinant = 1 + 1.25 * Q,
            Projection = 0.5 * 1 + 1 * -2;
        double expected = -Math.Log(2 * Math.PI) - 0.5 * Math.Log(Determinant) - 0.5 * (5 - Q * Projection * Projection / Determinant),
            slope = -0.5 * 1.25 / Determinant + 0.5 * Math.Pow(Projection / Determinant, 2);
        double[] gradient = new double[1];

        Assert.Equal(expected, Pushed(Identity, Q), 1e-12);
        Assert.Equal(expected, new PushedModel(Identity).Gradient([Q], gradient), 1e-12);
        Assert.Equal(slope, gradient[0], 1e-12);
    }

    [Fact]
    public void What_needs_a_density_or_an_inverse_says_that_it_is_singular()
    {
        var line = new MultivariateNormal([0, 0], [1, 1, 1, 1]);

        Assert.Contains("singular", Assert.Throws<InvalidOperationException>(() => line.LogPdf([0, 0])).Message);
        Assert.Throws<InvalidOperationException>(() => line.FillLogPdf([0, 0], new double[1]));
        Assert.Throws<ArgumentException>("prior", () => Conjugate.NormalMean(line, Identity, Identity));
        Assert.Throws<ArgumentException>("coefficientPrior", () => Conjugate.LinearRegression(Identity, [1, 2], line, new(1, 1)));
        Assert.Throws<ArgumentException>("noise", () => Conjugate.LinearGaussian(line, Identity, line, [1, 2]));
        Assert.Throws<ArgumentException>("covariance", () => new MultivariateNormal([0, 0], [0, 1, 1, 1]));
    }

    [LogDensity]
    internal static double Pushed([Data] double[,] move, double q)
    {
        double[] origin = [0, 0],
            unit = [1, 0, 0, 1],
            push = [0.25 * q, 0.5 * q, 0.5 * q, q],
            seen = [1, -2];
        return Conjugate
            .LinearGaussianMarginal(new MultivariateNormal(origin, unit), move, new MultivariateNormal(origin, push))
            .LogPdf(seen);
    }
}
