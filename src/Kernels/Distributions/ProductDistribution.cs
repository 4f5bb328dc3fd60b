namespace FastSampling.Distributions;

/// <summary>
/// Independent distributions for a model's unknowns, in the order declared, for use as a proposal. A univariate one takes
/// one element, and a vector one as many as its dimension.
/// </summary>
public sealed class ProductDistribution : IDistribution
{
    /// <summary>Puts the factors side by side.</summary>
    /// <exception cref="ArgumentNullException">The array or a factor is null.</exception>
    public ProductDistribution(params IDistribution[] factors)
    {
        ArgumentNullException.ThrowIfNull(factors);
        Factors =
        [
            .. factors.SelectMany(factor =>
                factor is ProductDistribution product
                    ? product.Factors
                    : [factor ?? throw new ArgumentNullException(nameof(factors), "A factor is null.")]
            ),
        ];
    }

    internal IDistribution[] Factors { get; }
}
