using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class AncestralSamplingTests
{
    [Fact]
    public void Ancestral_samples_follow_the_tables_at_any_width_and_thread_count()
    {
        var network = new BayesianNetwork([Node("child", 5, ["root"], 0, 0, 0.25, 0.75, 0, 1, 0, 0, 0, 0), Node("root", 2, [], 0.4, 0.6)]);
        const int Count = 150_001;
        int[][] states = network.Sample(Count, new() { Seed = 12, Threads = 1 });
        Assert.Equal([(0, 1), (2, 0), (3, 0)], states[0].Zip(states[1]).Distinct().Order());
        AssertNear(0.3, states[0].Count(state => state == 3) / (double)Count, Math.Sqrt(0.21 / Count));
        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            Assert.True(states[0].SequenceEqual(network.Sample(Count, new() { Seed = 12, Threads = 3 })[0]));
        }

        Assert.Empty(network.Sample(0)[0]);
        Assert.Throws<ArgumentException>(() => network.Fill([new int[2], new int[3]]));
    }

    [Theory, ClassData(typeof(Widths))]
    public void The_extreme_uniforms_never_draw_a_state_of_probability_zero(int bits)
    {
        // The thresholds of (0, 0, 1/2, 1/2, 0).
        int[] thresholds = [-1, -1, (1 << 30) - 1, int.MaxValue, .. new int[TableKernels.Widest]];
        int[] uniforms = [.. Enumerable.Range(0, TableKernels.Block).Select(i => i % 2 * int.MaxValue)],
            states = new int[TableKernels.Block];
        TableKernels.For(bits).Draw(thresholds, 1, 5, new int[TableKernels.Block], uniforms, states);
        Assert.Equal(uniforms.Select(uniform => uniform == 0 ? 2 : 3), states);
    }
}
