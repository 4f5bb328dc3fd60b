using FastSampling.CompilerServices;
using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Testing;

/// <content>The checks that count transitions between finitely many states.</content>
public static partial class KernelCheck
{
    /// <summary>
    /// Tests p(x) T(x, y) = p(y) T(y, x) by counting a kernel's transitions, on a model whose unknowns are all discrete.
    /// The exact draws come from enumerating the model.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An option is not valid, or the model has a continuous unknown, more than 1,048,576 states or none that is possible.
    /// </exception>
    public static CheckResult DetailedBalance<TKernel>(IModel model, TKernel kernel, CheckOptions? options = null)
        where TKernel : struct, IKernel => CountFlows(Compiled(model), Creator(model, kernel), options);

    /// <summary>As <see cref="DetailedBalance"/>, for any function that takes a step between the states 0 to n - 1.</summary>
    /// <param name="target">A weight for each state. They need not sum to 1.</param>
    /// <param name="step">Returns the state that follows the one given.</param>
    /// <param name="options">The seed and the effort.</param>
    /// <exception cref="ArgumentException">
    /// An option is not valid, a weight is negative or not finite, all are 0, or a step leads to no state.
    /// </exception>
    public static CheckResult FiniteBalance(ReadOnlySpan<double> target, Func<int, XoshiroRandom, int> step, CheckOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(step);
        options = CheckOptions.Resolve(options);
        double[] sums = StochasticMatrix.RunningSums(StochasticMatrix.ToDistribution(target, target.Length, nameof(target)), target.Length);
        var random = new XoshiroRandom(options.Seed!.Value);
        var flows = new FlowTest(state => Invariant($"state {state}"));
        for (int trial = 0; trial < options.Trials; trial++)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            int from = StochasticMatrix.Invert(sums, random.NextDouble()),
                to = from;
            for (int i = 0; i < options.Steps; i++)
            {
                to = step(to, random);
                if ((uint)to >= (uint)sums.Length)
                    throw new ArgumentException(Invariant($"A step led to {to}, but the states are 0 to {sums.Length - 1}."), nameof(step));
            }

            flows.Add(from, to);
        }

        return flows.Judge(options);
    }

    /// <summary>Counts the transitions of any method's chains.</summary>
    internal static CheckResult CountFlows(CompiledModel model, Func<SampleOptions, Ensemble> create, CheckOptions? options)
    {
        options = CheckOptions.Resolve(options);
        ModelLayout layout = model.Layout;
        if (!JointTable.Fits(layout))
            throw new ArgumentException(
                "Counting transitions needs a model with only discrete unknowns and at most "
                    + Invariant($"{JointTable.MostValues:N0} states. Use Reversibility for any other."),
                nameof(model)
            );

        var table = new JointTable(layout);
        table.Fill(new Evaluator<Lanes128>(model), new Lanes128[layout.PositionLength], options.CancellationToken);
        options.CancellationToken.ThrowIfCancellationRequested();
        if (!table.HasSupport)
            throw new ArgumentException($"{model.Name} has no finite log density at any state.", nameof(model));

        DiscreteSite[] sites = DiscreteSite.ListOf(layout);
        var position = new double[layout.PositionLength];
        var flows = new FlowTest(state => $"({table.Describe(state)})");
        foreach ((double[] before, double[] after) in new Trials(model, create, DrawExact, options).Run())
            flows.Add(Number(before), Number(after));
        return flows.Judge(options);

        void DrawExact(XoshiroRandom random, Span<double> state)
        {
            table.Write(table.Draw(random.NextDouble()), position, 1, 0);
            foreach (DiscreteSite site in sites)
                state[site.Quantity] = position[site.Position];
        }

        int Number(double[] state)
        {
            int number = 0;
            for (int i = sites.Length - 1; i >= 0; i--)
                number = number * sites[i].Values + (int)state[sites[i].Quantity];
            return number;
        }
    }
}
