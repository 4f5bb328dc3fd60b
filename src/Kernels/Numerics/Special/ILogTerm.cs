namespace FastSampling;

/// <summary>
/// A log density at fixed parameters, which need not be valid. As a struct it gets a loop of its own, with no delegate. The generator
/// expects it to be nested in its distribution, and to take the same parameters.
/// </summary>
internal interface ILogTerm<TValue>
{
    double At(TValue value);
}
