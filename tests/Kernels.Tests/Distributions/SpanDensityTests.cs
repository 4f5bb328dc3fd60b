using FastSampling.Distributions;

namespace FastSampling.Tests.Distributions;

public sealed partial class SpanDensityTests
{
    // Of the values 1 and 3 about 0, and of the counts 1 and 3 at a mean of 1.
    private static readonly double NormalSum = -5 - Math.Log(2 * Math.PI);
    private static readonly double PoissonSum = -2 - Math.Log(6);

    [Fact]
    public void The_values_may_be_any_span_of_numbers()
    {
        double[] array = [1, 3];
        int[] counts = [1, 3];
        double[] normal =
        [
            Normal.LogPdf(array, 0, 1),
            Normal.LogPdf(array.AsSpan(), 0, 1),
            Normal.LogPdf([1, 3.0], 0, 1),
            Normal.LogPdf([1f, 3f], 0, 1),
            Normal.LogPdf(counts, 0, 1),
        ];
        Assert.All(normal, sum => Assert.Equal(NormalSum, sum, 1e-14));
        Assert.All([Poisson.LogPmf(counts, 1), Poisson.LogPmf([1L, 3L], 1)], sum => Assert.Equal(PoissonSum, sum, 1e-14));
        Assert.Equal(double.NaN, Normal.LogPdf(array, 0, -1));
        SamplingTests.AssertNoAllocation(() => Normal.LogPdf(array, 0, 1));
    }

    [Fact]
    public void A_model_reads_each_of_them_with_a_gradient()
    {
        double[] gradient = new double[2];
        double value = new MixedModel([1, 3], [1, 3], [1, 3]).Gradient([0, 1], gradient);
        Assert.Equal(4 * NormalSum + 2 * PoissonSum, value, 1e-13);
        Assert.Equal(4 * 4, gradient[0], 1e-13);
        Assert.Equal(2 * 2 - 1, gradient[1], 1e-13);
    }

    [Fact]
    public void A_count_too_large_for_an_int_overflows_in_a_model_as_outside()
    {
        Assert.Throws<OverflowException>(() => Poisson.LogPmf([1L << 32], 1));
        Assert.Throws<OverflowException>(() => new MixedModel([], [], [1L << 32]));
    }

    [LogDensity]
    private static double Mixed([Data] float[] singles, [Data] int[] counts, [Data] long[] large, double mean, double rate) =>
        Normal.LogPdf(singles, mean, 1)
        + Normal.LogPdf(counts, mean, 1)
        + Normal.LogPdf([1, 3], mean, 1)
        + Normal.LogPdf([rate, 3], mean, 1)
        + Poisson.LogPmf(counts, rate)
        + Poisson.LogPmf(large, rate);
}
