namespace FastSampling.MonteCarlo;

/// <summary>
/// Mergeable sums over weighted values. Weights w are held relative to exp(<see cref="LogScale"/>) and values as
/// deviations d from their mean, so neither a huge log weight nor a huge mean costs precision. The default is empty.
/// </summary>
internal struct WeightedSums
{
    public double LogScale;

    /// <summary>The sum of w.</summary>
    public double Weight;

    /// <summary>The sum of w^2.</summary>
    public double SquaredWeight;

    public double Mean;

    /// <summary>The sum of w d^2.</summary>
    public double Spread;

    /// <summary>The sum of w^2 d.</summary>
    public double Tilt;

    /// <summary>The sum of w^2 d^2.</summary>
    public double Noise;

    public readonly double LogTotal => LogScale + Math.Log(Weight);

    /// <summary>Kish's effective sample size.</summary>
    public readonly double EffectiveSize => Weight > 0 ? Weight * Weight / SquaredWeight : 0;

    public readonly double StandardDeviation => Math.Sqrt(Spread / Weight);

    /// <summary>The delta-method error of the self-normalised mean. With equal weights it is the usual s / sqrt(n).</summary>
    public readonly double MeanError =>
        EffectiveSize > 1 ? Math.Sqrt(Math.Max(Noise, 0) / (Weight * Weight - SquaredWeight)) : double.PositiveInfinity;

    /// <summary>The standard error of <see cref="LogTotal"/> over so many draws, those of weight zero included.</summary>
    public readonly double LogTotalError(long draws) =>
        draws > 1 ? Math.Sqrt(Math.Max(draws / EffectiveSize - 1, 0) / (draws - 1)) : double.PositiveInfinity;

    /// <summary>The plain mean of weight times value over so many draws, which is unbiased.</summary>
    public readonly MonteCarloEstimate Integral(long draws)
    {
        double mean = Weight * Mean / draws,
            meanSquare = (Noise + Mean * (2 * Tilt + Mean * SquaredWeight)) / draws;
        double error = draws > 1 ? Math.Sqrt(Math.Max(meanSquare - mean * mean, 0) / (draws - 1)) : double.PositiveInfinity;
        return new MonteCarloEstimate(
            Math.CopySign(Math.Exp(LogScale + Math.Log(Math.Abs(mean))), mean),
            Math.Exp(LogScale + Math.Log(error)),
            draws
        );
    }

    public void Merge(WeightedSums other)
    {
        if (Weight == 0 || other.Weight == 0)
        {
            this = Weight == 0 ? other : this;
            return;
        }

        double logScale = Math.Max(LogScale, other.LogScale);
        Rescale(logScale);
        other.Rescale(logScale);

        // From the heavier side, so that a far value of negligible weight does not round the mean away.
        if (other.Weight > Weight)
            (this, other) = (other, this);
        double mean = Mean + (other.Mean - Mean) * (other.Weight / (Weight + other.Weight));
        Recentre(mean);
        other.Recentre(mean);
        Weight += other.Weight;
        SquaredWeight += other.SquaredWeight;
        Spread += other.Spread;
        Tilt += other.Tilt;
        Noise += other.Noise;
    }

    private void Rescale(double logScale)
    {
        if (logScale == LogScale)
            return;
        double factor = Math.Exp(LogScale - logScale),
            squared = factor * factor;
        this = factor == 0 ? default : this;
        (LogScale, Weight, Spread) = (logScale, Weight * factor, Spread * factor);
        (SquaredWeight, Tilt, Noise) = (SquaredWeight * squared, Tilt * squared, Noise * squared);
    }

    private void Recentre(double mean)
    {
        double shift = Mean - mean;
        Spread += Weight * shift * shift;
        Noise += shift * (2 * Tilt + shift * SquaredWeight);
        Tilt += shift * SquaredWeight;
        Mean = mean;
    }
}
