using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// A model in coordinates that suit a sampler, which can then run on it as on any other. Its unknowns are those coordinates, the
/// target's discrete unknowns, and any of its own. Its derived quantities are the target's log density and all the target's quantities.
/// </summary>
internal abstract partial class ReparameterisedModel : CompiledModel
{
    protected ReparameterisedModel(CompiledModel target, params ReadOnlySpan<Parameter> ownDiscrete)
        : base(target.Name, target.CodeHash, target.HasGradient)
    {
        Target = target;
        Parameter[] old = target.Layout.Parameters;
        SetLayout([
            .. old.Where(one => one.Dimension > 0).Select(one => one.InPosition()),
            .. old.Where(one => one.Kind == ParameterKind.Discrete).Select(one => one.InPosition()),
            .. ownDiscrete,
            new Parameter("target", ParameterKind.Derived, 1 + target.Layout.QuantityCount),
        ]);
    }

    /// <summary>The user's model. It may be replaced by one of the same method and layout.</summary>
    public CompiledModel Target { get; set; }

    /// <summary>Where the target's log density lies among the quantities. The target's own quantities follow it.</summary>
    public int TargetColumn => Layout.PositionLength;

    /// <summary>The target's position for one of this model's.</summary>
    public abstract void ToTarget(ReadOnlySpan<double> own, Span<double> position);

    /// <summary>A position of this model for one of the target's.</summary>
    public abstract void FromTarget(ReadOnlySpan<double> position, Span<double> own);

    /// <summary>Writes all that it was built from but the target.</summary>
    public abstract void Write(BinaryWriter writer);

    protected abstract Coordinates<T> CreateCoordinates<T>()
        where T : unmanaged, ILanes<T>;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Coordinates<T> CoordinatesOf<T>(Workspace workspace)
        where T : unmanaged, ILanes<T> => (Coordinates<T>)(workspace.Inner ??= CreateCoordinates<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> AllOf<TVector, T>(ref TVector first)
        where T : unmanaged, ILanes<T> => LaneSpan.From<TVector, T>(ref first, QuantityCount);
}
