using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FastSampling;

/// <summary>Ways to pick n draws by their weights. In each, a draw's expected count is n times its share of the weight.</summary>
public enum ResamplingScheme
{
    /// <summary>One uniform, stepped evenly through the weights. A count is never a whole one from its expectation.</summary>
    Systematic,

    /// <summary>An independent uniform in each of n equal strata.</summary>
    Stratified,

    /// <summary>The whole part of each expected count, then the rest as by <see cref="Multinomial"/>.</summary>
    Residual,

    /// <summary>Independent picks. The noisiest scheme.</summary>
    Multinomial,
}

/// <summary>
/// Picks indices by weight, in linear time and with no allocation. A weight of zero is never picked. The indices come out
/// sorted (for <see cref="ResamplingScheme.Residual"/>, in two sorted runs), so shuffle them before using only some.
/// </summary>
public static class Resampling
{
    /// <summary>Fills <paramref name="indices"/> with picks by weights that need not sum to 1.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite, or none is positive.</exception>
    public static void FromWeights(
        ReadOnlySpan<double> weights,
        Random random,
        Span<int> indices,
        ResamplingScheme scheme = ResamplingScheme.Systematic
    ) => Pick(new Shares(weights, areLogs: false, nameof(weights)), random, indices, scheme);

    /// <summary>Fills <paramref name="indices"/> with picks by log weights, of any size.</summary>
    /// <exception cref="ArgumentException">A log weight is NaN or plus infinity, or all are minus infinity.</exception>
    public static void FromLogWeights(
        ReadOnlySpan<double> logWeights,
        Random random,
        Span<int> indices,
        ResamplingScheme scheme = ResamplingScheme.Systematic
    ) => Pick(new Shares(logWeights, areLogs: true, nameof(logWeights)), random, indices, scheme);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pick(Shares shares, Random random, Span<int> indices, ResamplingScheme scheme)
    {
        ArgumentNullException.ThrowIfNull(random);
        if (scheme is < ResamplingScheme.Systematic or > ResamplingScheme.Multinomial)
            throw new ArgumentOutOfRangeException(nameof(scheme), scheme, "There is no such scheme.");

        (double total, int last) = shares.Total();
        if (scheme == ResamplingScheme.Residual)
        {
            shares.Expected = indices.Length / total;
            int copied = 0;
            for (int source = 0; source <= last; source++)
            {
                for (int copies = shares.Whole(source); copies > 0; copies--)
                    indices[copied++] = source;
            }

            indices = indices[copied..];
            (total, last) = shares.Total();
        }

        double offset = random.NextDouble(),
            above = 1,
            cumulative = shares[0];
        for (int i = 0, source = 0; i < indices.Length; i++)
        {
            // The least of m uniforms leaves a share U^(1/m) above it, which gives independent picks already sorted.
            double position = scheme switch
            {
                ResamplingScheme.Systematic => (i + offset) / indices.Length,
                ResamplingScheme.Stratified => (i + random.NextDouble()) / indices.Length,
                _ => 1 - (above *= Math.Pow(1 - random.NextDouble(), 1.0 / (indices.Length - i))),
            };
            while (source < last && cumulative <= position * total)
                cumulative += shares[++source];
            indices[i] = source;
        }
    }

    /// <summary>
    /// Weights relative to the largest, or once <see cref="Expected"/> is set, the fractional parts of the expected counts.
    /// </summary>
    private ref struct Shares
    {
        public double Expected;

        private readonly ReadOnlySpan<double> values;
        private readonly bool areLogs;
        private readonly double largest;

        public Shares(ReadOnlySpan<double> values, bool areLogs, string name)
        {
            double zero = largest = areLogs ? double.NegativeInfinity : 0;
            this.values = values;
            this.areLogs = areLogs;
            for (int i = 0; i < values.Length; i++)
            {
                if (!(values[i] >= zero && values[i] < double.PositiveInfinity))
                    throw new ArgumentException(
                        Invariant($"{name}[{i}] is {values[i]}, but a weight must be finite and not negative."),
                        name
                    );
                largest = Math.Max(largest, values[i]);
            }

            if (largest == zero)
                throw new ArgumentException("No weight is above zero.", name);
        }

        public readonly double this[int i] => Expected == 0 ? Relative(i) : Math.Max(Expected * Relative(i) - Whole(i), 0);

        /// <summary>An expected count of 2 that rounds to just below it is still two copies.</summary>
        public readonly int Whole(int i) => (int)(Expected * Relative(i) * (1 + 1e-12));

        public readonly (double Total, int LastPositive) Total()
        {
            (double total, int last) = (0, 0);
            for (int i = 0; i < values.Length; i++)
            {
                double share = this[i];
                (total, last) = (total + share, share > 0 ? i : last);
            }

            return (total, last);
        }

        private readonly double Relative(int i) => areLogs ? Math.Exp(values[i] - largest) : values[i] / largest;
    }
}
