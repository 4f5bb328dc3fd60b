using System.Globalization;
using System.Runtime.InteropServices;
using FastSampling.Distributions;
using FastSampling.Simd;
using FastSampling.Tests.Distributions;

namespace FastSampling.Tests.Randomness;

/// <summary><see cref="Fit"/> states the null hypothesis and false-alarm rate of the statistical tests.</summary>
public sealed class XoshiroRandomTests
{
    [Theory]
    [ClassData(typeof(Widths))]
    public void Streams_and_lanes_match_the_published_definition(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        Assert.All(File.ReadAllLines(Reference.PathOf("Random/Fixtures/xoshiro.txt")), line =>
        {
            Int128[] numbers = [.. line.Split(' ').Select(word => Int128.Parse(word, CultureInfo.InvariantCulture))];
            var random = new XoshiroRandom((long)numbers[0], (long)numbers[1]);
            ulong[] outputs = [random.NextUInt64(), random.NextUInt64(), random.NextUInt64(), random.NextUInt64(), .. new ulong[16]];
            random.NextBytes(MemoryMarshal.AsBytes(outputs.AsSpan(4)));
            Assert.Equal(numbers[2..].Select(number => (ulong)number), outputs);
        });
    }

    [Fact]
    public void The_saved_form_of_version_1_is_written_and_read()
    {
        byte[] saved = Convert.FromHexString(File.ReadAllText(Reference.PathOf("Random/Fixtures/state-v1.txt")).Trim());
        var original = new XoshiroRandom(7, long.MaxValue);
        Assert.Equal(saved, original.SaveState());

        var restored = new XoshiroRandom();
        restored.RestoreState(saved);
        Assert.Equal(Use(original), Use(restored));
        restored = new XoshiroRandom();
        restored.RestoreState(original.SaveState());
        Assert.Equal(Use(original), Use(restored));
    }

    [Fact]
    public void A_damaged_state_is_refused_and_changes_nothing()
    {
        var random = new XoshiroRandom(1);
        byte[] good = new XoshiroRandom(2).SaveState();
        byte[][] damaged =
        [
            [],
            good[..^1],
            [2, .. good[1..]],
            [.. good[..8], .. new byte[32], .. good[40..]],
            [.. good[..40], .. new byte[256]],
        ];
        Assert.All(damaged, bytes => Assert.Throws<ArgumentException>("state", () => random.RestoreState(bytes)));
        Assert.Equal(Use(new XoshiroRandom(1)), Use(random));
    }

    [Fact]
    public void Neighbouring_seeds_streams_and_keys_share_no_value()
    {
        XoshiroRandom[] generators =
        [
            new(5, 2),
            new(6, 1),
            new(5),
            new(0),
            new(),
            new(),
            Keyed(5),
            Keyed(6),
            Keyed(5 + unchecked((long)0x9e3779b97f4a7c15)),
        ];
        double[] values = [.. generators.SelectMany(Use)];
        Assert.Equal(values.Length, values.Distinct().Count());
        Assert.Equal(Use(Keyed(5)), Use(Keyed(5)));

        static XoshiroRandom Keyed(long key)
        {
            var random = new XoshiroRandom();
            random.Reseed(key);
            return random;
        }
    }

    [Fact]
    public void Every_method_of_Random_is_uniform_over_its_range()
    {
        // Bounds of two thirds or three quarters of a power of two are where a remainder would be most biased.
        var random = new XoshiroRandom(1);
        Check(() => random.Next(), 0, int.MaxValue);
        Check(() => random.Next(1_431_655_765), 0, 1_431_655_765);
        Check(() => random.Next(int.MinValue, int.MaxValue), int.MinValue, int.MaxValue);
        Check(() => random.NextInt64(), 0, long.MaxValue);
        Check(() => random.NextInt64(3L << 61), 0, 3L << 61);
        Check(() => random.NextInt64(long.MinValue, 1L << 62), long.MinValue, 1L << 62);
        Check(random.NextDouble, 0, 1);
        Check(() => random.NextSingle(), 0, 1);

        // Multiplying without rejecting would make every third value twice as likely here.
        var thirds = new Categorical([1, 1, 1]);
        Fit.Check(Enumerable.Range(0, 9000).Select(_ => (int)(random.NextBelow(3ul << 62) % 3)).ToArray(), thirds);
        Fit.Check(random.GetItems([0, 1, 2], 9000), thirds);
        foreach (int length in (int[])[13, 9001])
        {
            byte[] bytes = new byte[9001];
            for (int start = 0; start + length <= bytes.Length; start += length)
                random.NextBytes(bytes.AsSpan(start, length));
            Fit.Check(Array.ConvertAll(bytes[..8996], value => (int)value), new Categorical([.. Enumerable.Repeat(1.0, 256)]));
        }

        static void Check(Func<double> next, double low, double high) =>
            Fit.Check(Enumerable.Range(0, 9000).Select(_ => next()).ToArray(), new Uniform(low, high));
    }

    [Fact]
    public void Empty_and_invalid_ranges_behave_as_in_System_Random()
    {
        var random = new XoshiroRandom(1);
        Assert.Equal([0, 0, 7, -7], [random.Next(0), random.Next(1), random.Next(7, 7), random.NextInt64(-7, -6)]);
        Assert.Throws<ArgumentOutOfRangeException>("maxValue", () => random.Next(-1));
        Assert.Throws<ArgumentOutOfRangeException>("minValue", () => random.Next(2, 1));
        Assert.Throws<ArgumentNullException>("buffer", () => random.NextBytes(null!));
        Assert.Throws<ArgumentOutOfRangeException>("stream", () => new XoshiroRandom(1, -1));
    }

    private static double[] Use(XoshiroRandom random) =>
        [random.NextDouble(), new Normal(0, 1).Sample(random), .. SamplingTests.Fill(new Uniform(0, 1), random, 37, 37)];
}
