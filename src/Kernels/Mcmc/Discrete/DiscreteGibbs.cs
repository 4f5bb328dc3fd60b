using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>Draws each discrete unknown from its exact full conditional, found by evaluating the model at all its values.</summary>
internal sealed class DiscreteGibbs<T>
    where T : unmanaged, ILanes<T>
{
    public const int MaxValues = 1_000_000;

    // Up to this many joint values are drawn as one block, which crosses the zeros that would trap one-at-a-time updates.
    private const int MaxJointValues = 64;

    private readonly Evaluator<T> evaluator;
    private readonly AlignedBuffer<T> quantities;
    private readonly AlignedBuffer<T> weights;
    private readonly DiscreteSite[] sites;
    private readonly int jointValues;

    public DiscreteGibbs(Evaluator<T> evaluator)
    {
        this.evaluator = evaluator;
        ModelLayout layout = evaluator.Model.Layout;
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.Kind == ParameterKind.Discrete && parameter.Upper > MaxValues)
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"'{parameter.Name}' has {parameter.Upper:N0} possible values, ")
                        + FormattableString.Invariant($"but an exact Gibbs update tries them all and is limited to {MaxValues:N0}. ")
                        + "Give it a Metropolis-Hastings proposal instead."
                );
            }
        }

        sites = DiscreteSite.ListOf(layout);
        double product = DiscreteSite.JointValues(sites);
        jointValues = product <= MaxJointValues ? (int)product : 0;
        int most = jointValues;
        foreach (DiscreteSite site in sites)
            most = Math.Max(most, site.Values);
        quantities = new AlignedBuffer<T>(layout.QuantityCount);
        weights = new AlignedBuffer<T>(most);
    }

    /// <summary>
    /// Updates every discrete unknown of the active lanes once, and returns the position's new log density.
    /// The other lanes keep their position, their stream and <paramref name="logDensity"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public T Sweep(Span<T> position, T logDensity, T active, ref LaneRandom<T> random)
    {
        LaneRandom<T> before = random;
        Span<T> state = quantities.Span;

        // The Jacobian does not depend on the discrete unknowns, so the transforms are applied only once.
        evaluator.Quantities(position, state);
        T current = evaluator.ConstrainedLogDensity(state);
        if (jointValues > 0)
        {
            Update(sites, jointValues, current, ref random);
        }
        else
        {
            for (int i = 0; i < sites.Length; i++)
                current = Update(sites.AsSpan(i, 1), sites[i].Values, current, ref random);
        }

        foreach (DiscreteSite site in sites)
            position[site.Position] = T.Where(active, state[site.Quantity], position[site.Position]);
        random.KeepAdvance(active, before);
        return T.Where(active, evaluator.LogDensity(position), logDensity);
    }

    /// <summary>Picks an index in proportion to exp(log weight), and gives the log weight that it has.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static T Choose(ReadOnlySpan<T> logWeights, T largest, ref LaneRandom<T> random, out T chosenLogWeight)
    {
        // One pass: index i replaces the choice so far with probability weight / (total so far).
        T total = 0.0,
            chosen = 0.0,
            chosenLog = logWeights[0];
        for (int i = 0; i < logWeights.Length; i++)
        {
            T weight = T.Exp(logWeights[i] - largest);
            total += weight;
            T take = random.NextUniform() * total < weight;
            chosen = T.Where(take, i, chosen);
            chosenLog = T.Where(take, logWeights[i], chosenLog);
        }

        chosenLogWeight = chosenLog;
        return chosen;
    }

    /// <summary>Adds a whole number to the block's values, read as the digits of one number, and wraps around.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Add(ReadOnlySpan<DiscreteSite> block, Span<T> state, T amount)
    {
        foreach (DiscreteSite site in block)
        {
            T sum = state[site.Quantity] + amount;
            amount = T.Floor(sum / site.Values);
            state[site.Quantity] = sum - amount * site.Values;
        }
    }

    /// <summary>Each lane counts up from its own current value, whose density is known already.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Update(ReadOnlySpan<DiscreteSite> block, int values, T current, ref LaneRandom<T> random)
    {
        Span<T> state = quantities.Span,
            logWeights = weights.Span[..values];
        T largest = logWeights[0] = T.Where(T.IsFinite(current), current, double.NegativeInfinity);
        for (int offset = 1; offset < logWeights.Length; offset++)
        {
            Add(block, state, 1.0);
            T value = evaluator.ConstrainedLogDensity(state);
            logWeights[offset] = value = T.Where(T.IsFinite(value), value, double.NegativeInfinity);
            largest = T.Where(value > largest, value, largest);
        }

        Add(block, state, Choose(logWeights, largest, ref random, out T chosen) + 1.0);
        return chosen;
    }
}
