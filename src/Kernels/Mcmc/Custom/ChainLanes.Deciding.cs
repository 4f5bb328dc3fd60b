using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <content>The body of <see cref="AcceptOrReject"/>, closed over the model's density.</content>
public sealed partial class ChainLanes<T>
{
    /// <summary>Makes a block of draws by Metropolis-Hastings alone, in one loop with the proposal and the density inlined.</summary>
    internal void Draw<TProposal>(ref TProposal proposal, int count, int thin, Span<T> rows)
        where TProposal : struct, IMarkovProposal => decider.Draw(this, ref proposal, count, thin, rows);

    private abstract class Decider
    {
        /// <summary>Replaces the log Hastings ratio in the exchange cell with the mask of the lanes that moved.</summary>
        public abstract void Decide(ChainLanes<T> chains);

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
            chains.Random.ReadyExponential();

            Span<T> state = chains.group.State, proposed = chains.proposal.Span;
            ref T cell = ref chains.exchange.First;
            T logDensity = Evaluate(chains, proposed, ref cell);

            // The acceptance of a transition is the mean over its decisions.
            ref T acceptance = ref state[proposed.Length + Statistic.Acceptance];
            T before = acceptance;
            cell = MetropolisRule.Apply(state, proposed, logDensity, cell + chains.Random.TakeExponential());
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
            if (TDensity.Length(0) == 1 && chains.layout.IsUnconstrained)
            {
                DrawSingle(chains, ref proposal, count, thin, rows);
                return;
            }

            Span<T> state = chains.group.State[..(length + Statistic.BasicCount)], proposed = chains.proposal.Span[..length];
            ChainRandom<T> random = chains.Random;
            ref T logHastings = ref chains.exchange.First;
            for (int draw = 0; draw < count; draw++)
            {
                for (int step = 0; step < thin; step++)
                {
                    for (int i = 0; i < length; i++)
                        proposed[i] = state[i];
                    logHastings = proposal.Propose(proposed, random);
                    random.ReadyExponential();
                    MetropolisRule.Apply(state, proposed, Evaluate(chains, proposed, ref logHastings), logHastings + random.TakeExponential());
                }

                Span<T> row = rows.Slice(draw * state.Length, state.Length);
                for (int i = 0; i < state.Length; i++)
                    row[i] = state[i];
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private static void DrawSingle<TProposal>(ChainLanes<T> chains, ref TProposal proposal, int count, int thin, Span<T> rows)
            where TProposal : struct, IMarkovProposal
        {
            ChainRandom<T> random = chains.Random;
            T position = chains.group.State[0], current = chains.group.State[1];
            for (int draw = 0; draw < count; draw++)
            {
                Span<T> row = rows.Slice(draw * (1 + Statistic.BasicCount), 1 + Statistic.BasicCount);
                for (int step = 0; step < thin; step++)
                {
                    T proposed = position, logHastings = proposal.Propose(new Span<T>(ref proposed), random), logDensity;
                    random.ReadyExponential();
                    if (T.All(T.IsFinite(proposed + logHastings)))
                    {
                        logDensity = TDensity.At(chains.evaluator, new(in proposed));
                    }
                    else
                    {
                        (chains.group.State[0], chains.proposal.Span[0]) = (position, proposed);
                        logDensity = chains.Irregular(logHastings);
                    }

                    MetropolisRule.ApplySingle(ref position, ref current, proposed, logDensity, logHastings + random.TakeExponential(), row);
                }
            }

            rows[^chains.group.RowLength..].CopyTo(chains.group.State);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Evaluate(ChainLanes<T> chains, Span<T> proposed, ref T logHastings) =>
            T.All(Support.Contains<T>(chains.layout, proposed) & T.Equal(logHastings, logHastings)) ? TDensity.At(chains.evaluator, proposed) : chains.Irregular(logHastings);
    }
}
