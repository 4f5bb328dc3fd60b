using FastSampling.Simd;

namespace FastSampling.Graphical;

/// <summary>
/// Lowers the mini-bucket bound by shifting factors between a node's mini-buckets until they agree on the nodes they share
/// (Liu and Ihler 2011). A node's shifts sum to zero, so the model stays the same and the bound holds after any pass.
/// </summary>
internal static class MomentMatching
{
    /// <summary>Later passes gain little, and a gain of under 2% in the bound is not worth another.</summary>
    private const int MostPasses = 16;
    private const double LeastGain = 0.02;

    /// <summary>A state that one mini-bucket rules out would otherwise ask for an infinite shift.</summary>
    private const double LeastProbability = 1e-9;

    /// <summary>A step that overshoots is halved. One that does not grows by this factor, up to the full step.</summary>
    private const double StepGrowth = 1.25;

    /// <returns>The log of the bound, to which the tree's messages then belong.</returns>
    /// <exception cref="InvalidOperationException">The bound is zero, so the evidence is impossible.</exception>
    public static double Tighten(JunctionTree tree, int[] stateCounts)
    {
        foreach (BucketInput shared in tree.Buckets.SelectMany(parts => parts, (_, part) => part.Shared).OfType<BucketInput>())
        {
            shared.Posterior = new double[(int)TableWalk.Size(shared.Nodes, stateCounts)];
            shared.Factors.Add(new double[shared.Posterior.Length]);
        }

        double bound = tree.CollectPossible(),
            step = 1;
        List<(double[] Shift, double[] Change)> direction = Direction(tree);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            Move(direction, step);
            double gain = bound - tree.CollectPossible();
            if (gain < 0)
            {
                Move(direction, -step);
                step /= 2;
                continue;
            }

            bound -= gain;
            if (gain < LeastGain * step)
                return bound;
            direction = Direction(tree);
            step = Math.Min(1, step * StepGrowth);
        }

        return tree.CollectPossible();
    }

    /// <summary>The change in each shift that would alone move its mini-bucket's marginal to the geometric mean of them all.</summary>
    private static List<(double[] Shift, double[] Change)> Direction(JunctionTree tree)
    {
        List<(double[] Shift, double[] Change)> direction = [];
        tree.Distribute();
        foreach (Bucket[] parts in tree.Buckets.Where(parts => parts.Length > 1))
        {
            var mean = new double[parts[0].Shared!.Posterior!.Length];
            foreach (Bucket part in parts)
            {
                double[] marginal = part.Shared!.Posterior!;
                SpanMath.Affine(marginal, 1, LeastProbability, marginal);
                SpanMath.Log(marginal);
                SpanMath.AddScaled(marginal, part.Weight, mean);
            }

            foreach (Bucket part in parts)
            {
                double[] change = part.Shared!.Posterior!;
                SpanMath.Affine(change, -part.Weight, 0, change);
                SpanMath.AddScaled(mean, part.Weight, change);
                direction.Add((part.Shared.Factors[0], change));
            }
        }

        return direction;
    }

    private static void Move(List<(double[] Shift, double[] Change)> direction, double step)
    {
        foreach ((double[] shift, double[] change) in direction)
            SpanMath.AddScaled(change, step, shift);
    }
}
