using System.Globalization;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Models;

/// <summary>Questions about a model's unknowns, and the words for a point in an error.</summary>
internal static class Unknowns
{
    private const int MostListed = 12;

    public static CompiledModel Compiled(IModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        CompiledModel compiled = model.Compiled;
        return compiled.Layout.PositionLength > 0
            ? compiled
            : throw new ArgumentException($"{compiled.Name} has no unknowns.", nameof(model));
    }

    /// <summary>The one continuous unknown of a model that must have no other.</summary>
    public static Parameter Only(CompiledModel model, string method)
    {
        Parameter[] unknowns = Array.FindAll(model.Layout.Parameters, parameter =>
            parameter.Kind != ParameterKind.Derived && parameter.Length > 0
        );
        return unknowns is [{ Kind: ParameterKind.Real, Length: 1 } only]
            ? only
            : throw new ArgumentException(
                Invariant($"{method} needs exactly one real unknown, ")
                    + Invariant($"but {model.Name} has {model.Layout.Dimension} continuous and {model.Layout.DiscreteCount} discrete ")
                    + Invariant($"ones, in: {string.Join(", ", unknowns.Select(parameter => parameter.Name))}."),
                nameof(model)
            );
    }

    public static int[] ColumnsOf(ModelLayout layout, bool derived)
    {
        var columns = new List<int>();
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int element = 0; element < parameter.Length && (parameter.Kind == ParameterKind.Derived) == derived; element++)
                columns.Add(parameter.Offset + element);
        }

        return [.. columns];
    }

    /// <summary>The number of values of each discrete unknown, in the order of a position.</summary>
    public static int[] Levels(ModelLayout layout)
    {
        var levels = new int[layout.DiscreteCount];
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.Kind == ParameterKind.Discrete)
                levels.AsSpan(parameter.PositionOffset - layout.Dimension, parameter.Length).Fill((int)parameter.Upper);
        }

        return levels;
    }

    /// <summary>Maps one point to its position, and returns whether it lies in the support.</summary>
    public static bool Unconstrain(ModelLayout layout, ReadOnlySpan<double> quantities, Span<double> position)
    {
        foreach (Parameter parameter in layout.Parameters)
        {
            ReadOnlySpan<double> values = quantities.Slice(parameter.Offset, parameter.Length);
            if (
                parameter.Kind != ParameterKind.Derived
                && InverseTransforms.Unconstrain(parameter, values, position, quantities) is not null
            )
                return false;
        }

        return true;
    }

    /// <summary>The element that a coordinate belongs to, or its whole parameter where the two do not match one for one.</summary>
    public static string NameOfCoordinate(this ModelLayout layout, int coordinate)
    {
        Parameter owner = layout.OwnerOf(coordinate);
        return owner.Dimension == owner.Length ? owner.NameOf(coordinate - owner.PositionOffset) : owner.Name;
    }

    public static int IndexOf(IReadOnlyList<string> names, string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == name)
                return i;
        }

        throw new KeyNotFoundException(
            $"There is no quantity '{name}'. "
                + $"There are: {string.Join(", ", names.Take(MostListed))}{(names.Count > MostListed ? ", ..." : ".")}"
        );
    }

    public static string Describe(CompiledModel model, double[] quantities) => Describe(model.Layout, quantities, "R");

    /// <summary>The first few unknowns of one lane, with their names.</summary>
    public static string Describe<T>(ModelLayout layout, ReadOnlySpan<T> quantities, int lane)
        where T : unmanaged, ILanes<T> => Describe(layout, Array.ConvertAll(quantities.ToArray(), vector => vector[lane]), "G6");

    /// <summary>The first few unknowns of a point, with their names.</summary>
    public static string Describe(ModelLayout layout, double[] quantities, string format)
    {
        int[] columns = ColumnsOf(layout, derived: false);
        string Show(int column) => $"{layout.Names[column]} = {quantities[column].ToString(format, CultureInfo.InvariantCulture)}";
        string listed = string.Join(", ", columns.Take(MostListed).Select(Show));
        return columns.Length > MostListed ? Invariant($"{listed} and {columns.Length - MostListed:N0} more") : listed;
    }

    /// <summary>The error for a log density that is NaN or plus infinity.</summary>
    public static InvalidOperationException NotADensity(CompiledModel model, double[] quantities, double value) =>
        new(
            Invariant($"{model.Name} is {value} at {Describe(model, quantities)}. ")
                + (model.Explain(quantities) is { } cause ? cause.TrimEnd('.') + ". " : "")
                + "If that point is outside the support, declare the constraint, as with [Positive], "
                + "or return double.NegativeInfinity there."
        );

    /// <summary>Replaces NaN by minus infinity and counts them. Plus infinity is an error.</summary>
    public static int DropUndefined(CompiledModel model, Columns quantities, Span<double> logDensities)
    {
        int dropped = 0;
        for (int i = 0; i < logDensities.Length; i++)
        {
            if (double.IsPositiveInfinity(logDensities[i]))
                throw NotADensity(model, quantities.Point(i), logDensities[i]);
            if (!double.IsNaN(logDensities[i]))
                continue;
            logDensities[i] = double.NegativeInfinity;
            dropped++;
        }

        return dropped;
    }
}
