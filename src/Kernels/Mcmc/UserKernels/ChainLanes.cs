using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>The chains that an <see cref="IKernel"/> moves, one in each lane.</summary>
/// <remarks>
/// A state holds the model's quantities on their natural scale, in the order of <see cref="Posterior.Names"/>, so no
/// Jacobian applies. Discrete unknowns are whole numbers. The places of derived quantities are there, but mean nothing.
/// </remarks>
/// <typeparam name="T">The lane type.</typeparam>
public sealed partial class ChainLanes<T>
    where T : unmanaged, ILanes<T>
{
    private readonly ChainGroup<T> group;
    private readonly Evaluator<T> evaluator;
    private readonly ModelLayout layout;
    private readonly AlignedBuffer<T> proposal;
    private readonly AlignedBuffer<T> patched;

    // The state whose log density the group holds. It is kept only once a kernel has been able to write the state itself.
    private readonly AlignedBuffer<T> evaluated;
    private readonly AlignedBuffer<T> exchange = new(1);

    // The exponential variate for the test of the current proposal.
    private readonly AlignedBuffer<T> threshold = new(1);
    private readonly Decider decider;
    private bool isExposed;
    private bool isProposing;
    private int decisions;

    internal ChainLanes(ChainGroup<T> group, CustomEnsemble ensemble)
    {
        (this.group, this.ensemble, evaluator, layout) = (group, ensemble, group.Evaluator, group.Evaluator.Model.Layout);
        (Random, decider) = (new(group), new DeciderMaker().Close(evaluator.Model, naturalScale: true));
        (proposal, patched, evaluated) = (new(layout.QuantityCount), new(layout.QuantityCount), new(layout.QuantityCount));
    }

    /// <summary>The current state, to read or to overwrite with an exact draw.</summary>
    public Span<T> State
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            if (!isExposed)
                Expose();
            return Current;
        }
    }

    /// <summary>The chains' random variates.</summary>
    public ChainRandom<T> Random { get; }

    private Span<T> Current
    {
        [MethodImpl(AggressiveInlining)]
        get => group.State[..proposal.Length];
    }

    /// <summary>The model's log density at a state, or minus infinity in a lane that breaks the declared constraints.</summary>
    /// <exception cref="ArgumentException">The span is not as long as <see cref="State"/>.</exception>
    /// <exception cref="InvalidOperationException">The unknowns are <see cref="NamedUnknowns"/>, which have no density.</exception>
    public T LogDensity(ReadOnlySpan<T> state)
    {
        T inside = Support.Contains(layout, Checked(state, nameof(state)));
        return T.Where(inside, evaluator.NaturalLogDensity(Patched(state, inside)), double.NegativeInfinity);
    }

    /// <summary>As <see cref="LogDensity"/>, and writes the derivative by each quantity.</summary>
    /// <exception cref="ArgumentException">A span is not as long as <see cref="State"/>, or the two overlap.</exception>
    /// <exception cref="NotSupportedException">The model has no gradient.</exception>
    public T Gradient(ReadOnlySpan<T> state, Span<T> gradient)
    {
        if (Checked(gradient, nameof(gradient)).Overlaps(state))
            throw new ArgumentException("The gradient must not overlap the state.", nameof(gradient));
        T inside = Support.Contains(layout, Checked(state, nameof(state)));
        return T.Where(inside, evaluator.NaturalGradient(Patched(state, inside), gradient), double.NegativeInfinity);
    }

    /// <summary>
    /// Begins a Metropolis-Hastings step. Change the copy of the state that this returns, then call <see cref="AcceptOrReject"/>.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Span<T> Propose()
    {
        threshold.First = Random.NextExponential();
        Span<T> copy = proposal.Span,
            current = Current;
        for (int i = 0; i < copy.Length; i++)
            copy[i] = current[i];
        isProposing = true;
        return copy;
    }

    /// <summary>Moves each lane to its proposal with the Metropolis-Hastings probability. One outside the support is rejected.</summary>
    /// <param name="logHastings">log q(current | proposed) - log q(proposed | current): 0 for a symmetric proposal.</param>
    /// <returns>The mask of the lanes that moved.</returns>
    /// <exception cref="InvalidOperationException">
    /// The proposal or the ratio is NaN, or <see cref="Propose"/> was not called first.
    /// </exception>
    [MethodImpl(AggressiveInlining)]
    public T AcceptOrReject(T logHastings)
    {
        // Vectors pass through aligned memory, since on the stack they would straddle cache lines.
        ref T cell = ref exchange.First;
        cell = logHastings;
        decider.Decide(this);
        return cell;
    }

    /// <summary>A Metropolis step of one unknown by a Gaussian random walk, for a block whose conditional you cannot draw from.</summary>
    /// <param name="index">The unknown's place in <see cref="State"/>.</param>
    /// <param name="scale">The standard deviation of the step. It may depend on the other unknowns, but not on this one.</param>
    /// <returns>The mask of the lanes that moved.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The state has no such place.</exception>
    public T RandomWalk(int index, T scale)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, proposal.Length);
        Propose()[index] += scale * Random.NextNormal();
        return AcceptOrReject(0.0);
    }

    /// <summary>Brings the log density up to date with the state, and checks that the kernel left it in the support.</summary>
    [MethodImpl(AggressiveInlining)]
    internal void Settle()
    {
        if (isExposed)
            decider.Reevaluate(this);
    }

    /// <summary>Notes that the group's log density is that of its state.</summary>
    [MethodImpl(AggressiveInlining)]
    internal void Remember()
    {
        Span<T> copy = evaluated.Span,
            current = Current;
        for (int i = 0; i < copy.Length; i++)
            copy[i] = current[i];
    }

    private void Expose()
    {
        isExposed = true;
        Remember();
    }

    private ReadOnlySpan<T> Checked(ReadOnlySpan<T> values, string name) =>
        !ensemble.HasDensity ? throw CannotDecide()
        : values.Length == proposal.Length ? values
        : throw new ArgumentException(
            FormattableString.Invariant($"The span has {values.Length} elements, but a state has {proposal.Length}."),
            name
        );

    /// <summary>The model may index by a discrete unknown, so it must not see a lane that breaks the constraints.</summary>
    private ReadOnlySpan<T> Patched(ReadOnlySpan<T> state, T inside)
    {
        if (T.All(inside))
            return state;
        Span<T> result = patched.Span,
            fallback = isExposed ? evaluated.Span : Current;
        for (int i = 0; i < result.Length; i++)
            result[i] = T.Where(inside, state[i], fallback[i]);
        return result;
    }
}
