using FastSampling.CompilerServices;
using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Reads <see cref="SampleOptions.Starts"/>.</summary>
internal sealed class GivenStarts(ModelLayout layout, IReadOnlyList<IReadOnlyDictionary<string, double>> starts)
{
    private readonly double[] quantities = new double[layout.QuantityCount];
    private readonly HashSet<string> names = [.. layout.Names];

    /// <summary>Overwrites the coordinates that were given for a chain. Returns whether that was all of them.</summary>
    /// <exception cref="ArgumentException">A name is unknown, a parameter is incomplete, or a value is outside its support.</exception>
    public bool Apply(int chain, Span<double> position)
    {
        IReadOnlyDictionary<string, double> given = starts[starts.Count == 1 ? 0 : chain]
            ?? throw new ArgumentException(Invariant($"In Starts, chain {chain} is null."));
        foreach (string name in given.Keys)
        {
            if (!names.Contains(name))
                throw new ArgumentException(
                    Invariant(
                        $"In Starts, chain {chain} names '{name}', which the model does not have. {QuantitySelection.Describe(layout)}"
                    )
                );
        }

        bool complete = true;
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.Kind != ParameterKind.Derived && parameter.Length > 0)
                complete &= Apply(chain, given, parameter, position);
        }

        return complete;
    }

    private static string? Absent(Parameter? link, IReadOnlyDictionary<string, double> given) =>
        link is null || given.ContainsKey(link.Name) ? null : link.Name;

    private bool Apply(int chain, IReadOnlyDictionary<string, double> given, Parameter parameter, Span<double> position)
    {
        Span<double> values = quantities.AsSpan(parameter.Offset, parameter.Length);
        string? missing = null;
        bool any = false;
        for (int i = 0; i < values.Length; i++)
        {
            if (given.TryGetValue(layout.Names[parameter.Offset + i], out values[i]))
                any = true;
            else
                missing ??= layout.Names[parameter.Offset + i];
        }

        if (any && missing is not null)
            throw new ArgumentException(
                Invariant($"In Starts, chain {chain} gives part of '{parameter.Name}' but not '{missing}'. Give all its elements or none.")
            );
        if (any && (Absent(parameter.LowerLink, given) ?? Absent(parameter.UpperLink, given)) is { } bound)
            throw new ArgumentException(
                Invariant($"In Starts, chain {chain} gives '{parameter.Name}' but not its bound '{bound}'. Give that too.")
            );
        if (any && InverseTransforms.Unconstrain(parameter, values, position, quantities) is string rule)
        {
            string shown = parameter.IsScalar ? Invariant($" at {values[0]}") : "";
            throw new ArgumentException(
                Invariant($"In Starts, chain {chain} puts '{parameter.Name}' outside its support{shown}: it must be {rule}.")
            );
        }

        return any;
    }
}
