using System.ComponentModel;
using FastSampling.Models;

namespace FastSampling.CompilerServices;

/// <summary>
/// Two copies of a model that take turns at holding a sampler's data, so that new data which are refused leave the old
/// in place. The model that the user made is never written to. For generated code, not for direct use.
/// </summary>
/// <param name="original">The model that the sampler started with.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Reloader(CompiledModel original)
{
    private CompiledModel? inUse;

    // Where the data set a bound, each copy has a layout of its own. Otherwise these are null.
    private ModelLayout? layoutInUse,
        spareLayout;

    /// <summary>The copy that the next data go into.</summary>
    public CompiledModel? Spare { get; set; }

    /// <summary>Checks the levels that the new data give the parameter at a place. Null ones are not checked. Returns itself.</summary>
    /// <exception cref="ArgumentException">They differ from those of the original.</exception>
    public Reloader WithLevels(int parameter, IReadOnlyList<string>? size, IReadOnlyList<string>? columns, IReadOnlyList<string>? values) =>
        Unless(RefitRules.Levels(original.Layout.Parameters[parameter], size, columns, values));

    /// <summary>Checks the number of columns that the new data give a matrix. Returns itself.</summary>
    /// <exception cref="ArgumentException">It differs from that of the original.</exception>
    public Reloader WithColumns(int parameter, int columns) => Unless(RefitRules.Columns(original.Layout.Parameters[parameter], columns));

    /// <summary>Gives the spare the bounds that the new data set. Returns itself.</summary>
    /// <exception cref="ArgumentException">They enclose nothing, or an end has moved to or from infinity.</exception>
    public Reloader WithBounds(int parameter, double lower, double upper)
    {
        layoutInUse ??= original.Layout.Copy();
        spareLayout ??= original.Layout.Copy();
        Unless(RefitRules.Bounds(original.Layout.Parameters[parameter], lower, upper));
        spareLayout.Parameters[parameter].SetBounds(lower, upper);
        return this;
    }

    /// <summary>Readies the spare, whose snapshot has been taken.</summary>
    /// <param name="sizes">For each parameter, its size and then its number of values if it is discrete.</param>
    /// <exception cref="ArgumentException">They differ from those of the original.</exception>
    public CompiledModel Prepare(ReadOnlySpan<int> sizes)
    {
        Parameter[] parameters = original.Layout.Parameters;
        for (int i = 0; i < parameters.Length; i++)
        {
            Parameter parameter = parameters[i];
            if (sizes[2 * i] != parameter.Size)
                throw new ArgumentException(
                    $"The new data give '{parameter.Name}' the size {sizes[2 * i]}, but the sampler was made for {parameter.Size}. "
                        + "Make a new model for them."
                );
            if (parameter.Kind == ParameterKind.Discrete && sizes[2 * i + 1] != parameter.Upper)
                throw new ArgumentException(
                    $"The new data give '{parameter.Name}' {sizes[2 * i + 1]} values, "
                        + $"but the sampler was made for {(int)parameter.Upper}. Make a new model for them."
                );
        }

        Spare!.Layout = spareLayout ?? original.Layout;
        Spare.Prepare();
        return Spare;
    }

    /// <summary>Notes that the sampler has taken the spare. Returns true the first time, when a second copy has to be made.</summary>
    public bool Swap()
    {
        (inUse, Spare) = (Spare, inUse);
        (layoutInUse, spareLayout) = (spareLayout, layoutInUse);
        return Spare is null;
    }

    private Reloader Unless(string? refusal) => refusal is null ? this : throw new ArgumentException(refusal);
}
