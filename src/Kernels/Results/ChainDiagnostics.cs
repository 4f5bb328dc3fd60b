using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.Diagnostics;
using FastSampling.Results;

namespace FastSampling;

/// <summary>
/// Diagnostics on draws from any sampler. A figure that the draws cannot give, being too few, constant or not finite, is NaN.
/// </summary>
public static class ChainDiagnostics
{
    /// <summary>The mean, quantiles, R-hat and effective sample sizes of one quantity. The draws are copied.</summary>
    /// <param name="chains">The quantity's draws in each chain, in order.</param>
    /// <exception cref="ArgumentException">There is no chain, one is null, or their lengths differ.</exception>
    public static QuantitySummary Summarize(params double[][] chains)
    {
        ArgumentNullException.ThrowIfNull(chains);
        if (chains.Length == 0)
            throw new ArgumentException("A summary needs at least one chain.", nameof(chains));
        for (int chain = 0; chain < chains.Length; chain++)
        {
            if (chains[chain] is null)
                throw new ArgumentException($"Chain {chain} is null.", nameof(chains));
            if (chains[chain].Length != chains[0].Length)
                throw new ArgumentException(
                    $"Chain {chain} has {chains[chain].Length} draws but chain 0 has {chains[0].Length}. Cut them to one length.",
                    nameof(chains)
                );
        }

        var table = new DrawTable(1, chains.Length, chains[0].Length);
        for (int chain = 0; chain < chains.Length; chain++)
            chains[chain].CopyTo(table.Chain(0, chain));
        return new QuantitySummary("x", table.Column(0), chains.Length);
    }

    /// <summary>
    /// The fraction of steps at which a chain moved. That is its acceptance rate if it is not thinned and a proposal never
    /// repeats the current value.
    /// </summary>
    public static double AcceptanceRate(ReadOnlySpan<double> chain)
    {
        int moves = 0;
        for (int i = 1; i < chain.Length; i++)
        {
            if (!double.IsFinite(chain[i]) || !double.IsFinite(chain[i - 1]))
                return double.NaN;
            moves += chain[i] != chain[i - 1] ? 1 : 0;
        }

        return chain.Length < 2 ? double.NaN : moves / (chain.Length - 1.0);
    }

    /// <summary>
    /// The autocorrelation at lags 0 to <paramref name="maxLag"/>, as R's <c>acf</c> has it. NaN at lags that the chain is too short for.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// <paramref name="maxLag"/> is negative, or above both a million and the chain's length.
    /// </exception>
    public static double[] Autocorrelation(ReadOnlySpan<double> chain, int maxLag)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxLag);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(maxLag, Math.Max(chain.Length, 1_000_000));
        var correlations = new double[maxLag + 1];
        Array.Fill(correlations, double.NaN);
        double[] values = chain.ToArray();
        var moments = new Moments(values);
        if (!moments.IsFinite || moments.IsConstant)
            return correlations;

        for (int i = 0; i < values.Length; i++)
            values[i] = (values[i] - moments.Average) / moments.StandardDeviation;
        int lags = Math.Min(correlations.Length, values.Length);
        double[]? products = lags > SplitChains.DirectLags ? Fourier.LaggedProducts(values, values.Length) : null;
        double squares = products?[0] ?? Moments.LaggedProduct(values, 0);
        for (int lag = 0; lag < lags; lag++)
            correlations[lag] = (products?[lag] ?? Moments.LaggedProduct(values, lag)) / squares;
        return correlations;
    }

    /// <summary>
    /// (1 + r) / (1 - r) for the lag-one autocorrelation r: how much larger the variance of the chain's mean is than that
    /// of independent draws, if the correlation falls off geometrically.
    /// </summary>
    public static double LagOneInflation(ReadOnlySpan<double> chain)
    {
        double correlation = Autocorrelation(chain, 1)[1];
        return (1 + correlation) / (1 - correlation);
    }

    /// <summary>
    /// The number of draws over <see cref="LagOneInflation"/>, with no cap. It is too hopeful when correlation lingers;
    /// <see cref="QuantitySummary.BulkEss"/> uses every lag.
    /// </summary>
    public static double LagOneEss(ReadOnlySpan<double> chain) => chain.Length / LagOneInflation(chain);

    /// <summary>
    /// The energy Bayesian fraction of missing information (Betancourt 2016): the sum of squared changes in energy over its
    /// sum of squares about the mean. Below 0.3, a Hamiltonian chain explores the tails poorly.
    /// </summary>
    /// <param name="energy">One chain's <see cref="DrawStatistic.Energy"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Ebfmi(ReadOnlySpan<double> energy)
    {
        double mean = Moments.Mean(energy),
            changes = 0,
            squares = 0;
        for (int i = 0; i < energy.Length; i++)
        {
            double change = i > 0 ? energy[i] - energy[i - 1] : 0;
            changes += change * change;
            squares += (energy[i] - mean) * (energy[i] - mean);
        }

        return changes / squares;
    }
}
