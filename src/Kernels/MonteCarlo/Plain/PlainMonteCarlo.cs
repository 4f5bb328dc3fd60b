using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// Averages of a function over draws from a distribution. Marking the function with <see cref="LogDensityAttribute"/> compiles it
/// to vector code, whatever it returns; <see cref="FunctionModel"/> wraps a delegate.
/// </summary>
public static class PlainMonteCarlo
{
    /// <summary>Estimates the mean of a function's return value.</summary>
    /// <param name="function">Its unknowns are drawn from the distribution.</param>
    /// <param name="distribution">A univariate one is used for every element of every unknown.</param>
    /// <param name="until">When to stop. The default is 100,000 draws.</param>
    /// <param name="options">The seed, among others.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the distribution does not fit the unknowns.</exception>
    /// <exception cref="InvalidOperationException">
    /// The function is not finite, or not defined, at a draw that the message gives.
    /// </exception>
    public static MonteCarloEstimate Expectation(
        IModel function,
        IDistribution distribution,
        StoppingRule? until = null,
        MonteCarloOptions? options = null
    ) => Average(function, distribution, until, options, isEvent: false);

    /// <summary>Estimates the probability of an event. Its confidence interval is Wilson's.</summary>
    /// <param name="indicator">Returns 1 where the event holds and 0 elsewhere.</param>
    /// <param name="distribution">A univariate one is used for every element of every unknown.</param>
    /// <param name="until">When to stop. The default is 100,000 draws.</param>
    /// <param name="options">The seed, among others.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the distribution does not fit the unknowns.</exception>
    /// <exception cref="InvalidOperationException">The indicator is neither 0 nor 1 at a draw that the message gives.</exception>
    public static MonteCarloEstimate Probability(
        IModel indicator,
        IDistribution distribution,
        StoppingRule? until = null,
        MonteCarloOptions? options = null
    )
    {
        MonteCarloEstimate mean = Average(indicator, distribution, until, options, isEvent: true);
        return MonteCarloEstimate.Proportion((long)Math.Round(mean.Value * mean.Draws), mean.Draws) with
        {
            MissedPrecision = mean.MissedPrecision,
        };
    }

    private static MonteCarloEstimate Average(
        IModel function,
        IDistribution distribution,
        StoppingRule? until,
        MonteCarloOptions? options,
        bool isEvent
    )
    {
        CompiledModel model = Unknowns.Compiled(function);
        ArgumentNullException.ThrowIfNull(distribution);
        options ??= new MonteCarloOptions();
        int size = Block.SizeFor(model.Layout.QuantityCount);
        var stream = new BlockStream(model.Layout.QuantityCount, options.Begin(), options, () =>
            new Maker(new GivenProposal(distribution, model, size), isEvent)
        );
        var averager = new Averager(size);
        averager.Start(until);
        while (!averager.IsDone)
        {
            Block block = stream.Next(averager.Wanted);
            if (averager.Add(block, block.Values, weighted: false) is >= 0 and int bad)
                throw Unfit(model, block, bad, "finite");
        }

        return averager.Mean;
    }

    private static InvalidOperationException Unfit(CompiledModel model, Block block, int index, string needed)
    {
        double[] point = block.Points.Point(index);
        return new(
            Unknowns.Unconstrain(model.Layout, point, new double[model.Layout.PositionLength])
                ? Invariant($"{model.Name} is {block.Values[index]} at {Unknowns.Describe(model, point)}, but it must be {needed}.")
                : $"The distribution drew {Unknowns.Describe(model, point)}, which the constraints of {model.Name} rule out."
        );
    }

    private sealed class Maker(GivenProposal source, bool isEvent) : IBlockMaker
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Make(long index, XoshiroRandom random, Block block)
        {
            source.Draw(random, block.Points, []);
            source.Evaluate(block.Points, block.Values);
            block.Count = block.Points.Length;
            if (!isEvent)
                return;

            // Compared as bits, for the vectorised search: 0, 1 and -0.
            ReadOnlySpan<long> bits = System.Runtime.InteropServices.MemoryMarshal.Cast<double, long>(block.Values);
            if (bits.IndexOfAnyExcept(0, BitConverter.DoubleToInt64Bits(1), long.MinValue) is >= 0 and int bad)
                throw Unfit(source.Target.Model, block, bad, "0 or 1");
        }
    }
}
