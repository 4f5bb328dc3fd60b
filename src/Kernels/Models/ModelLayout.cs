using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>
/// Where a model's parameters lie in its two kinds of vector. <em>Quantities</em> are all the parameters on their natural
/// scale, derived ones too, in the order declared. A <em>position</em> is the <see cref="Dimension"/> unconstrained
/// coordinates followed by the <see cref="DiscreteCount"/> discrete unknowns.
/// </summary>
internal sealed class ModelLayout
{
    public const int MaxQuantities = 10_000_000;

    private string[]? names;

    public ModelLayout(Parameter[] parameters)
    {
        Parameters = parameters;
        foreach (Parameter parameter in parameters)
        {
            (parameter.Offset, parameter.PositionOffset) = (QuantityCount, Dimension);
            parameter.FindLinks(parameters);
            if (parameter.IsLinked)
                Linked = [.. Linked, parameter];
            QuantityCount += parameter.Length;
            Dimension += parameter.Dimension;
            HasDerived |= parameter.Kind == ParameterKind.Derived;
            IsUnconstrained &= parameter.IsUnconstrained;
            if (QuantityCount > MaxQuantities)
                throw new ArgumentException(
                    FormattableString.Invariant(
                        $"With '{parameter.Name}' the model has more than the limit of {MaxQuantities:N0} quantities."
                    )
                );
        }

        foreach (Parameter parameter in parameters)
        {
            if (parameter.Kind != ParameterKind.Discrete)
                continue;
            parameter.PositionOffset = Dimension + DiscreteCount;
            DiscreteCount += parameter.Length;
        }
    }

    public Parameter[] Parameters { get; }

    /// <summary>The parameters that have another unknown for a bound.</summary>
    public Parameter[] Linked { get; } = [];

    public int Dimension { get; }

    public int DiscreteCount { get; }

    public int PositionLength => Dimension + DiscreteCount;

    public int QuantityCount { get; }

    public bool HasDerived { get; }

    /// <summary>Whether a position and the quantities are one and the same vector.</summary>
    public bool IsUnconstrained { get; } = true;

    public string[] Names => names ??= ListNames();

    /// <summary>A layout whose bounds can be moved without moving these.</summary>
    public ModelLayout Copy() => new(Array.ConvertAll(Parameters, parameter => parameter.Copy()));

    /// <summary>Whether a coordinate is on the scale of its quantities, and no logarithm or logit.</summary>
    public bool IsLinear(int coordinate)
    {
        Parameter owner = OwnerOf(coordinate);
        return owner.IsLinear(coordinate - owner.PositionOffset);
    }

    /// <summary>The parameter that an unconstrained coordinate belongs to.</summary>
    public Parameter OwnerOf(int coordinate)
    {
        int index = 0;
        while (Parameters[index].Dimension == 0 || coordinate >= Parameters[index].PositionOffset + Parameters[index].Dimension)
            index++;
        return Parameters[index];
    }

    private string[] ListNames()
    {
        var list = new string[QuantityCount];
        foreach (Parameter parameter in Parameters)
        {
            for (int element = 0; element < parameter.Length; element++)
                list[parameter.Offset + element] = parameter.NameOf(element);
        }

        return list;
    }
}
