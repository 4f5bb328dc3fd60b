using System.Runtime.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <content>The steps that evaluate the model, closed over the model's density.</content>
public sealed partial class ChainLanes<T>
{
    /// <summary>Makes a block of draws by Metropolis-Hastings alone, in one loop with the proposal and the density inlined.</summary>
    internal void Draw<TProposal>(ref TProposal proposal, int count, int thin, Span<T> rows)
        where TProposal : struct, IMarkovProposal => decider.Draw(this, ref proposal, count, thin, rows);

    private abstract class Decider
    {
        /// <summary>Replaces the log Hastings ratio in the exchange cell with the mask of the lanes that moved.</summary>
        public abstract void Decide(ChainLanes<T> chains);

        /// <summary>If the kernel has written the state, checks it and computes its log density.</summary>
        public abstract void Reevaluate(ChainLanes<T> chains);

        public abstract void Draw<TProposal>(ChainLanes<T> chains, ref TProposal proposal, int count, int thin, Span<T> rows)
            where TProposal : struct, IMarkovProposal;
    }

    private sealed class DeciderMaker : DensityCloser<T, Decider>
    {
        protected override Decider Make<TDensity>() => new Decider<TDensity>();
    }

    private sealed class Decider<TDensity> : Decider
        where TDensity : struct, IDensity<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Decide(ChainLanes<T> chains)
        {
            if (!chains.isProposing || !chains.ensemble.HasDensity)
                throw chains.CannotDecide();
            chains.isProposing = false;
            chains.Settle();

            Span<T> state = chains.group.State,
                proposed = chains.proposal.Span;
            ref T cell = ref chains.exchange.First;

            // The acceptance of a transition is the mean over its decisions.
            ref T acceptance = ref state[proposed.Length + Statistic.Acceptance];
            T before = acceptance;
            cell = Apply(chains, state, proposed, cell);
            if (++chains.decisions > 1)
                acceptance = before + (acceptance - before) / chains.decisions;
            if (chains.isExposed)
                chains.Remember();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Draw<TProposal>(ChainLanes<T> chains, ref TProposal proposal, int count, int thin, Span<T> rows)
        {
            if (!chains.ensemble.HasDensity)
                throw chains.CannotDecide();
            int length = TDensity.Length(chains.proposal.Length);
            Span<T> state = chains.group.State[..(length + Statistic.BasicCount)],
                proposed = chains.proposal.Span[..length];
            ChainRandom<T> random = chains.Random;
            ref T threshold = ref chains.threshold.First;
            state[..length].CopyTo(proposed);
            for (int draw = 0; draw < count; draw++)
            {
                for (int step = 0; step < thin; step++)
                {
                    threshold = random.NextExponential();
                    Apply(chains, state, proposed, proposal.Propose(proposed, random));
                }

                Span<T> row = rows.Slice(draw * state.Length, state.Length);
                for (int i = 0; i < state.Length; i++)
                    row[i] = state[i];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Reevaluate(ChainLanes<T> chains)
        {
            int length = TDensity.Length(chains.proposal.Length);
            Span<T> state = chains.group.State[..(length + 1)],
                known = chains.evaluated.Span[..length];
            T same = ~(T)0.0;
            for (int i = 0; i < known.Length; i++)
            {
                same &= T.Equal(state[i], known[i]);
                known[i] = state[i];
            }

            if (T.All(same))
                return;
            T inside = Support.Contains<T>(chains.layout, known);
            if (T.All(inside))
                inside = (state[length] = TDensity.At(chains.evaluator, known)) > double.NegativeInfinity;
            if (!T.All(inside))
                throw chains.LeftSupport(inside);
        }

        /// <summary>The ratio waits in the exchange cell during a call, so that the path without one need not spill it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Apply(ChainLanes<T> chains, Span<T> state, Span<T> proposed, T logHastings)
        {
            T logDensity,
                inside;
            if (chains.layout.IsUnconstrained)
            {
                inside = Support.IsFinite<T>(proposed);
            }
            else
            {
                chains.exchange.First = logHastings;
                inside = Support.ContainsConstrained<T>(chains.layout, proposed);
                logHastings = chains.exchange.First;
            }

            if (T.All(inside & T.Equal(logHastings, logHastings)))
            {
                logDensity = TDensity.At(chains.evaluator, proposed);
            }
            else
            {
                logDensity = chains.Irregular(chains.exchange.First = logHastings);
                logHastings = chains.exchange.First;
            }

            return MetropolisRule.Apply(state, proposed, logDensity, logHastings + chains.threshold.First);
        }
    }
}
