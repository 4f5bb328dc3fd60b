using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Randomness;
using static System.FormattableString;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <content>
/// What the driver and the built-in kernels need: a transition's bounds, the scan order, one lane at a time, and the errors.
/// </content>
public sealed partial class ChainLanes<T>
{
    private readonly CustomEnsemble ensemble;
    private readonly Stack<int[]> spareOrders = [];
    private long transition;
    private long scheduled = -1;
    private XoshiroState schedule;
    private LaneView<T>? view;

    /// <summary>Whether the group is repeating a failed run, in order to find the block that is to blame.</summary>
    internal bool IsTracing { get; private set; }

    /// <summary>Whether the kernel has left a chain outside the support.</summary>
    internal bool HasLeftSupport { get; private set; }

    /// <summary>The block that was drawn last, while tracing.</summary>
    internal int? Block { get; set; }

    internal LaneView<T> View => view ??= new LaneView<T>(proposal.Length);

    [MethodImpl(AggressiveInlining)]
    internal void Begin(long number) => (transition, decisions) = (number, 0);

    [MethodImpl(AggressiveInlining)]
    internal void End()
    {
        if (decisions == 0)
            group.State[proposal.Length + Statistic.Acceptance] = 1.0;
    }

    internal void BeginTracing() => (IsTracing, scheduled) = (true, -1);

    /// <summary>Checks the declared constraints, which costs far less than the log density.</summary>
    [MethodImpl(AggressiveInlining)]
    internal void RequireSupport()
    {
        T inside = Support.Contains<T>(layout, Current);
        if (!T.All(inside))
            throw LeftSupport(inside);
    }

    /// <summary>While tracing, checks the state that a block has just left.</summary>
    internal void Verify(int block)
    {
        Block = block;
        Settle();
        Block = null;
    }

    /// <summary>
    /// The blocks of one random sweep; give the array back with <see cref="ReturnOrder"/>. All chains follow one order, since
    /// lanes cannot run different blocks. It does not depend on their states, so they stay uncorrelated.
    /// </summary>
    internal int[] DrawOrder(int blocks, GibbsScan scan)
    {
        if (scheduled != transition)
        {
            schedule = XoshiroState.FromSeed(RandomStreams.Key(~ensemble.Seed, transition));
            (scheduled, ensemble.SharesSchedule) = (transition, true);
        }

        int[] order = spareOrders.TryPop(out int[]? spare) && spare.Length >= blocks ? spare : new int[blocks];
        for (int i = 0; i < blocks; i++)
        {
            // The bias of a plain multiply is below 2^-32.
            int pick = (int)Math.BigMul(schedule.Next(), (ulong)(scan == GibbsScan.Random ? blocks : i + 1), out _);
            if (scan == GibbsScan.Random)
            {
                order[i] = pick;
                continue;
            }

            order[i] = order[pick];
            order[pick] = i;
        }

        return order;
    }

    internal void ReturnOrder(int[] order) => spareOrders.Push(order);

    private static int FirstLaneOutside(T mask) => BitOperations.TrailingZeroCount(~T.MaskBits(mask));

    private InvalidOperationException CannotDecide() =>
        new(
            ensemble.HasDensity
                ? "Call Propose before each AcceptOrReject."
                : "NamedUnknowns have no log density, so a kernel cannot evaluate one or take a Metropolis step. "
                    + "Write the model as a [LogDensity] method."
        );

    /// <summary>The log density of a proposal that is NaN or outside the support in some lane.</summary>
    [MethodImpl(NoInlining)]
    private T Irregular(T logHastings)
    {
        Span<T> proposed = proposal.Span;
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int i = 0; parameter.Kind != ParameterKind.Derived && i < parameter.Length; i++)
            {
                T defined = T.Equal(proposed[parameter.Offset + i], proposed[parameter.Offset + i]);
                if (!T.All(defined))
                    throw BadProposal($"NaN for '{parameter.NameOf(i)}'", defined);
            }
        }

        // A ratio need not be defined for a proposal that cannot be accepted.
        T logDensity = LogDensity(proposed),
            valid = T.Equal(logHastings, logHastings) | ~T.IsFinite(logDensity);
        return T.All(valid) ? logDensity : throw BadProposal("NaN as its log Hastings ratio", valid);
    }

    private InvalidOperationException BadProposal(string what, T valid)
    {
        int lane = FirstLaneOutside(valid);
        return new(
            Invariant($"The proposal of {ensemble.KernelName} returned {what}, ")
                + Invariant($"in chain {group.FirstChain + lane} at {Unknowns.Describe<T>(layout, Current, lane)}.")
        );
    }

    private InvalidOperationException LeftSupport(T inside)
    {
        int lane = FirstLaneOutside(inside);
        HasLeftSupport = true;
        string culprit = Block is null
            ? $"The kernel {ensemble.KernelName}"
            : Invariant($"The conditional for block {Block} of {ensemble.KernelName}");
        string cause = Support.Violation<T>(layout, Current, lane)
            ?? Invariant($"the log density is {group.State[proposal.Length][lane]} at {Unknowns.Describe<T>(layout, Current, lane)}");
        return new(Invariant($"{culprit} left the support in chain {group.FirstChain + lane}: {cause}."));
    }
}
