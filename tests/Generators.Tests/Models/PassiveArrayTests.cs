namespace FastSampling.Tests.Generators;

public sealed class PassiveArrayTests
{
    // The slope of the sine is the only cosine that the model could compute.
    [Theory]
    [InlineData("wave[i] > 0 ? x : -x * x", false)]
    [InlineData("wave[i] > 0 ? x : wave[i]", true)]
    public void An_array_is_differentiated_only_if_it_does_more_than_decide(string term, bool isDifferentiated)
    {
        var build = new Build(
            $$"""
            static partial class Models
            {
                [LogDensity]
                static double Waves([Data] double[] times, double x)
                {
                    var wave = new double[times.Length];
                    for (int i = 0; i < wave.Length; i++)
                        wave[i] = Math.Sin(x * times[i]);
                    double total = 0;
                    for (int i = 0; i < wave.Length; i++)
                        total += {{term}};
                    return total;
                }
            }
            """
        );

        Assert.Empty(build.Problems);
        Assert.Equal(isDifferentiated, Assert.Single(build.Generated).Contains("Cos("));
    }
}
