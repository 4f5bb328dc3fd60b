namespace FastSampling.Numerics;

/// <summary>How large an error a step may make, and how many steps there may be.</summary>
internal readonly record struct OdeLimits(double Relative, double Absolute, int MaxSteps)
{
    /// <summary>A smaller relative tolerance would be lost in the rounding of a step.</summary>
    public const double LeastRelative = 1e-14;

    /// <summary>The error that a step may make in an element of this size.</summary>
    public double Tolerance(double size) => Absolute + Relative * size;

    /// <summary>The root mean square of a vector, with each element in units of its tolerance at the larger of two states.</summary>
    public double Norm(double[] vector, double[] state, double[] other)
    {
        double squares = 0;
        for (int i = 0; i < vector.Length; i++)
        {
            double size = Math.Max(Math.Abs(state[i]), Math.Abs(other[i]));
            double scaled = LogTerms.Detach(vector[i] / Tolerance(size) + LogTerms.NaNUnless(double.IsFinite(size)));
            squares += scaled * scaled;
        }

        return LogTerms.Detach(Math.Sqrt(squares / vector.Length));
    }
}
