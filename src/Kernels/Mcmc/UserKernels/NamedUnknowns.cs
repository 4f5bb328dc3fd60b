using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>
/// Takes the place of a model for a kernel that needs no log density, such as Gibbs sampling from conditionals alone.
/// The only constraint that is checked is that each value stays finite.
/// </summary>
public sealed class NamedUnknowns : IModel
{
    private readonly FlatModel model;

    /// <summary>Names the places of the state, in order, and gives each its starting value.</summary>
    /// <exception cref="ArgumentException">There are no names, one is blank or repeated, or a start is not finite.</exception>
    public NamedUnknowns(params IReadOnlyList<(string Name, double Start)> unknowns)
    {
        ArgumentNullException.ThrowIfNull(unknowns);
        foreach ((string name, double start) in unknowns)
        {
            if (!double.IsFinite(start))
                throw new ArgumentException(
                    FormattableString.Invariant($"The start of '{name}' is {start}, but it must be finite."),
                    nameof(unknowns)
                );
        }

        model = new FlatModel(
            nameof(NamedUnknowns),
            [.. unknowns.Select(x => x.Name)],
            [.. unknowns.Select(x => x.Start)],
            nameof(unknowns)
        );
    }

    CompiledModel IModel.Compiled => model;
}
