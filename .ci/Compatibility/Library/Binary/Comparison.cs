using FastSampling.Mcmc;
using FastSampling.Simd;

namespace Compatibility.Binary;

/// <summary>A kernel that draws points at random, and compares the vector code there with the method run as plain C#.</summary>
internal readonly struct Comparison(Func<double[], double> plain) : IKernel
{
    // A central difference errs by about Step^2 from curvature and 1e-16 / Step from rounding.
    private const double Step = 1e-6;
    private const double SlopeTolerance = 1e-6;
    private const double ValueTolerance = 1e-11;

    public static void Run(IModel model, Func<double[], double> plain) =>
        model.Sample(
            new Comparison(plain),
            new()
            {
                Seed = 1,
                Warmup = 0,
                Draws = 4,
            }
        );

    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        var state = new T[chains.State.Length];
        var gradient = new T[state.Length];
        for (int i = 0; i < state.Length; i++)
            state[i] = chains.Random.NextNormal();

        T value = chains.LogDensity(state);
        T valueWithGradient = chains.Gradient(state, gradient);
        for (int lane = 0; lane < T.Count; lane++)
        {
            double[] point = [.. state.Select(lanes => lanes[lane])];
            double expected = plain(point);
            double scale = 1 + Math.Abs(expected);
            Expect.Near(expected, value[lane], ValueTolerance * scale);
            Expect.Near(expected, valueWithGradient[lane], ValueTolerance * scale);
            for (int i = 0; i < point.Length; i++)
                Expect.Near((Moved(point, i, Step) - Moved(point, i, -Step)) / (2 * Step), gradient[i][lane], SlopeTolerance * scale);
        }
    }

    private double Moved(double[] point, int index, double step)
    {
        double[] moved = [.. point];
        moved[index] += step;
        return plain(moved);
    }
}
