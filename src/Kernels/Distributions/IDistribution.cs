namespace FastSampling.Distributions;

/// <summary>
/// Any distribution that can serve as a proposal. Implement <see cref="IContinuousDistribution"/>, <see cref="IVectorDistribution"/>
/// or <see cref="IDiscreteDistribution"/>.
/// </summary>
public interface IDistribution;
