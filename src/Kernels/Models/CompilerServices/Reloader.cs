using System.ComponentModel;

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

    /// <summary>The copy that the next data go into.</summary>
    public CompiledModel? Spare { get; set; }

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

        Spare!.Layout = original.Layout;
        Spare.Prepare();
        return Spare;
    }

    /// <summary>Notes that the sampler has taken the spare. Returns true the first time, when a second copy has to be made.</summary>
    public bool Swap()
    {
        (inUse, Spare) = (Spare, inUse);
        return Spare is null;
    }
}
