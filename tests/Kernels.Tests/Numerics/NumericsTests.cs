using FastSampling.Numerics;

namespace FastSampling.Tests.Numerics;

public class NumericsTests
{
    [Fact]
    public void Selection_gives_the_quantile_of_the_sorted_values()
    {
        // R: quantile(c(9, 1, 4, 16), c(0, 0.25, 0.5, 1)).
        Assert.Equal([1, 3.25, 6.5, 16], new[] { 0, 0.25, 0.5, 1 }.Select(p => OrderStatistics.Quantile([9, 1, 4, 16], p)));

        var random = new XoshiroRandom(1);
        for (int count = 1; count < 60; count++)
        {
            double[] values = [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(20))];
            foreach (double p in new[] { 0, 0.3, 0.5, 0.75, 1 })
                Assert.Equal(OrderStatistics.QuantileOfSorted([.. values.Order()], p), OrderStatistics.Quantile(values, p));
        }
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(100)]
    public void A_step_is_tuned_to_its_target_from_either_side(double start)
    {
        // A random walk of scale s on a standard normal accepts (2 / pi) atan(2 / s) of its proposals: a half at s = 2.
        var scale = RobbinsMonro.ForAcceptanceRate(start, 40, 1e-9, 1e9);
        for (int update = 0; update < 40; update++)
            scale.Update(2 / Math.PI * Math.Atan(2 / scale.Value) - 0.5);
        Assert.Equal(2, scale.Average, 0.05);
    }

    [Fact]
    public void A_matrix_that_is_not_positive_definite_has_no_factor()
    {
        double[] matrix = [4, 2, 2, 10];
        Assert.True(Cholesky.TryFactor(matrix, 2));
        Assert.Equal([2, 0, 1, 3], matrix);
        Assert.False(Cholesky.TryFactor([1, 2, 2, 1], 2));
        Assert.False(Cholesky.TryFactor([double.PositiveInfinity, 0, 0, 1], 2));
    }
}
