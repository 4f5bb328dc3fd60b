namespace FastSampling.Mcmc;

/// <summary>A target and a Metropolis-Hastings proposal over a type of your own, such as a permutation or a graph.</summary>
/// <remarks>Several threads call these members at once, each with its own states.</remarks>
/// <typeparam name="TState">The state: a value, an immutable object, or a mutable one that is overwritten in place.</typeparam>
public interface IStateSpace<TState>
{
    /// <summary>The names of the numbers that <see cref="Record"/> writes.</summary>
    IReadOnlyList<string> Names { get; }

    /// <summary>Makes a new state to start from. Each chain asks for one more, to propose into.</summary>
    TState Start(XoshiroRandom random);

    /// <summary>The log of the target's weight, up to a constant. Minus infinity rules a state out.</summary>
    double LogDensity(TState state);

    /// <summary>
    /// Overwrites or replaces <paramref name="proposed"/>, which holds some old state. It must not change <paramref name="current"/>.
    /// </summary>
    /// <returns>log q(current | proposed) - log q(proposed | current): 0 for a symmetric proposal.</returns>
    double Propose(TState current, ref TState proposed, XoshiroRandom random);

    /// <summary>Writes the numbers to keep from a state, one for each of <see cref="Names"/>.</summary>
    void Record(TState state, Span<double> quantities);
}
