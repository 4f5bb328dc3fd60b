using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Graphical;

/// <summary>Draws each point's component given the parameters, with one point in each lane.</summary>
internal abstract class MixtureAssigner
{
    public static MixtureAssigner Create(int bits, MixtureData data, MixtureComponent[] components) =>
        bits switch
        {
            512 => new Of<Lanes512>(data, components),
            256 => new Of<Lanes256>(data, components),
            _ => new Of<Lanes128>(data, components),
        };

    /// <returns>The log likelihood, with the assignments summed out.</returns>
    public abstract double Assign(XoshiroRandom random, int[] assignments);

    private sealed class Of<T>(MixtureData data, MixtureComponent[] components) : MixtureAssigner
        where T : unmanaged, ILanes<T>
    {
        private readonly AlignedBuffer<T> offsets = new(data.Dimension),
            weights = new(components.Length);
        private readonly double[] choices = new double[data.Pitch],
            logDensities = new double[data.Pitch];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override double Assign(XoshiroRandom random, int[] assignments)
        {
            random.FillUniform(choices);
            for (int first = 0; first < data.Count; first += T.Count)
                Choose(first, Weigh(first));
            double logLikelihood = 0;
            for (int point = 0; point < assignments.Length; point++)
            {
                assignments[point] = (int)choices[point];
                logLikelihood += logDensities[point];
            }

            return logLikelihood;
        }

        /// <summary>Sets each component's log weight for a vector of points, and returns the largest.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private T Weigh(int first)
        {
            Span<T> offset = offsets.Span,
                weight = weights.Span;
            T peak = double.NegativeInfinity;
            for (int k = 0; k < weight.Length; k++)
            {
                ReadOnlySpan<double> mean = components[k].Mean,
                    factor = components[k].Factor;
                for (int i = 0; i < offset.Length; i++)
                    offset[i] = T.Load(data.Columns.AsSpan(i * data.Pitch + first)) - mean[i];
                T squares = 0.0;
                for (int j = 0; j < offset.Length; j++)
                {
                    T whitened = 0.0;
                    for (int i = j; i < offset.Length; i++)
                        whitened = T.MultiplyAdd(offset[i], factor[i * offset.Length + j], whitened);
                    squares = T.MultiplyAdd(whitened, whitened, squares);
                }

                weight[k] =
                    components[k].LogPeak == double.NegativeInfinity ? double.NegativeInfinity : components[k].LogPeak - 0.5 * squares;
                peak = T.Max(peak, weight[k]);
            }

            return peak;
        }

        /// <summary>Replaces each point's uniform by the component that it picks.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Choose(int first, T peak)
        {
            Span<T> weight = weights.Span;
            T total = 0.0,
                choice = 0.0;
            for (int k = 0; k < weight.Length; k++)
                weight[k] = total += T.Exp(weight[k] - peak);
            T target = total * T.Load(choices.AsSpan(first));
            for (int k = 0; k < weight.Length - 1; k++)
                choice += (weight[k] < target) & 1.0;
            choice.Store(choices.AsSpan(first));
            (peak + T.Log(total)).Store(logDensities.AsSpan(first));
        }
    }
}
