namespace FastSampling.Numerics;

/// <summary>
/// Tunes a step size by stochastic approximation on its logarithm (Robbins and Monro 1951), with a gain that falls as one over the root
/// of the evidence so far. It stands where Stan has dual averaging: an acceptance rate pooled over many chains is steady enough without.
/// </summary>
/// <param name="start">The first guess.</param>
/// <param name="updates">How many updates there will be at most, which says where <see cref="Average"/> starts.</param>
/// <param name="gain">The change in the logarithm for an error of one, after one unit of evidence.</param>
/// <param name="evidence">What one update is worth. The less it is, the more slowly the gain falls.</param>
/// <param name="least">The smallest value to take.</param>
/// <param name="most">The largest value to take.</param>
internal struct RobbinsMonro(double start, int updates, double gain, double evidence, double least, double most)
{
    // The first third of the updates is still on its way from the guess.
    private readonly int firstAveraged = updates / 3;
    private int done;
    private double logSum;

    public double Value { get; private set; } = start;

    /// <summary>The geometric mean of the later values, which has less noise than the last (Polyak and Juditsky 1992).</summary>
    public readonly double Average => done > firstAveraged ? Math.Exp(logSum / (done - firstAveraged)) : Value;

    /// <summary>
    /// For errors that are differences of acceptance rates. Such a rate changes by about a half over one factor of e in a Metropolis
    /// proposal's scale, so the first gain is two. It has halved by the twelfth update.
    /// </summary>
    public static RobbinsMonro ForAcceptanceRate(double start, int updates, double least, double most) =>
        new(start, updates, gain: 4, evidence: 0.25, least, most);

    /// <summary>Takes an error that is positive if the value should grow, and returns the new value.</summary>
    public double Update(double error)
    {
        double currentGain = gain * Math.Sqrt(evidence / (1 + evidence * done));
        Value = Math.Clamp(Value * Math.Exp(currentGain * error), least, most);
        logSum += done++ >= firstAveraged ? Math.Log(Value) : 0;
        return Value;
    }
}
