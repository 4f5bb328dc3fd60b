namespace FastSampling.Distributions;

/// <summary>A distribution of one whole number. Implement <see cref="Sample"/> and <see cref="LogPmf"/>.</summary>
public interface IDiscreteDistribution : IDistribution
{
    /// <summary>Draws one value.</summary>
    int Sample(XoshiroRandom random);

    /// <summary>The log probability of a value: minus infinity outside the support.</summary>
    double LogPmf(int k);

    /// <summary>Fills the span with independent draws. They differ from those that <see cref="Sample"/> would give.</summary>
    void Fill(XoshiroRandom random, Span<int> destination) => OneByOne.Fill(this, random, destination);
}
