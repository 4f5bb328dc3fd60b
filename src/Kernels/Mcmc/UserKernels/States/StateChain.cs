using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>One Metropolis-Hastings chain over a user's state type. An accepted proposal trades places with the current state.</summary>
internal sealed class StateChain<TState>
{
    private const int StartAttempts = 1000;

    private readonly IStateSpace<TState> space;
    private readonly XoshiroRandom random;
    private readonly int number;
    private TState spare;

    public StateChain(IStateSpace<TState> space, XoshiroRandom random, int number) =>
        (this.space, this.random, this.number, spare, Current) = (space, random, number, space.Start(random), default!);

    public TState Current { get; private set; }

    public double LogDensity { get; private set; }

    public void FindStart()
    {
        for (int attempt = 0; attempt < StartAttempts; attempt++)
        {
            if (TryMoveTo(space.Start(random)))
                return;
        }

        throw Fault(Invariant($"Start gave no state with a finite log density in {StartAttempts:N0} tries (the last had {LogDensity})"));
    }

    public bool TryMoveTo(TState state)
    {
        (Current, LogDensity) = (state, space.LogDensity(state));
        return double.IsFinite(LogDensity);
    }

    /// <summary>Returns whether the proposal was accepted.</summary>
    public bool Step()
    {
        TState proposed = spare;
        double logHastings = space.Propose(Current, ref proposed, random),
            logDensity = space.LogDensity(proposed);
        if (!(logDensity < double.PositiveInfinity))
            throw Fault(Invariant($"LogDensity returned {logDensity} for a proposed state"));
        if (double.IsNaN(logHastings) && double.IsFinite(logDensity))
            throw Fault("Propose returned NaN as its log Hastings ratio");
        if (!typeof(TState).IsValueType && ReferenceEquals(proposed, Current))
        {
            // That is a fair way to stay put, but a change made through it could not be undone.
            return logDensity == LogDensity
                ? true
                : throw Fault(
                    "Propose changed the current state. Copy it into the proposed one, which Start must make afresh, and change that"
                );
        }

        double logRatio = logDensity - LogDensity + logHastings;
        bool accepted = logRatio >= 0 || random.NextDouble() < Math.Exp(logRatio);
        if (accepted)
            (Current, proposed, LogDensity) = (proposed, Current, logDensity);
        spare = proposed;
        return accepted;
    }

    private InvalidOperationException Fault(string what) => new(Invariant($"In chain {number}, {space.GetType().Name}.{what}."));
}
