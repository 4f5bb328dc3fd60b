namespace FastSampling.Tests.MonteCarlo;

public class ResamplingTests
{
    public static TheoryData<ResamplingScheme> Schemes => [.. Enum.GetValues<ResamplingScheme>()];

    [Fact]
    public void Residual_resampling_has_the_expected_counts()
    {
        var random = new XoshiroRandom(1);
        MeanAccumulator second = new(),
            third = new();
        var picks = new int[4];
        for (int run = 0; run < 20_000; run++)
        {
            Resampling.FromWeights([0.5, 0.3, 0.2], random, picks, ResamplingScheme.Residual);
            Assert.Equal(2, picks.AsSpan().Count(0));
            second.Add(picks.AsSpan().Count(1));
            third.Add(picks.AsSpan().Count(2));
        }

        Check.Near(1.2, second.Estimate, 0.003);
        Check.Near(0.8, third.Estimate, 0.003);
    }

    /// <summary>The count of the middle of (0.15, 0.3, 0.55) in 4 picks has a different variance under each scheme.</summary>
    [Theory]
    [InlineData(ResamplingScheme.Multinomial, 4 * 0.3 * 0.7)]
    [InlineData(ResamplingScheme.Stratified, 0.4 * 0.6 + 0.8 * 0.2)]
    [InlineData(ResamplingScheme.Systematic, 0.2 * 0.8)]
    public void Each_scheme_has_its_own_variance(ResamplingScheme scheme, double variance)
    {
        var random = new XoshiroRandom(1);
        var squares = new MeanAccumulator();
        var picks = new int[4];
        for (int run = 0; run < 20_000; run++)
        {
            Resampling.FromWeights([0.15, 0.3, 0.55], random, picks, scheme);
            squares.Add(Math.Pow(picks.AsSpan().Count(1) - 1.2, 2));
        }

        Check.Near(variance, squares.Estimate, 0.01);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_weight_of_zero_is_never_picked(ResamplingScheme scheme)
    {
        foreach (double uniform in (double[])[0, Math.BitDecrement(1)])
        {
            var picks = new int[5];
            Resampling.FromWeights([0, 0, 2, 5, 0], new Fixed(uniform), picks, scheme);
            Assert.All(picks, pick => Assert.InRange(pick, 2, 3));
        }
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void Shifted_log_weights_give_the_same_picks(ResamplingScheme scheme)
    {
        int[] Picks(double shift)
        {
            var picks = new int[100];
            Resampling.FromLogWeights([shift, shift - 1, double.NegativeInfinity, shift + 0.5], new XoshiroRandom(1), picks, scheme);
            return picks;
        }

        Assert.Equal([0, 1, 3], Picks(0).Distinct().Order());
        Assert.Equal(Picks(0), Picks(900));
        Assert.Equal(Picks(0), Picks(-2000));
    }

    [Theory]
    [InlineData(new[] { 1, -1.0 }, "weights[1]")]
    [InlineData(new[] { double.NaN }, "weights[0]")]
    [InlineData(new[] { 0.0, 0 }, "above zero")]
    [InlineData(new double[0], "above zero")]
    public void Bad_weights_are_named(double[] weights, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<ArgumentException>(() => Resampling.FromWeights(weights, new XoshiroRandom(1), new int[2])).Message
        );

    private sealed class Fixed(double uniform) : Random
    {
        public override double NextDouble() => uniform;
    }
}
