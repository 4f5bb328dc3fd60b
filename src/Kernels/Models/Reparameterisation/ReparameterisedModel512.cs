using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <content>The bodies of one width.</content>
internal abstract partial class ReparameterisedModel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override Vector512<double> Value512(ref Vector512<double> quantities, Workspace workspace) =>
        LaneSpan.Wrap<Lanes512, Vector512<double>>(
            CoordinatesOf<Lanes512>(workspace).LogDensity(AllOf<Vector512<double>, Lanes512>(ref quantities))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override Vector512<double> Gradient512(
        ref Vector512<double> quantities,
        ref Vector512<double> gradient,
        Workspace workspace
    ) =>
        LaneSpan.Wrap<Lanes512, Vector512<double>>(
            CoordinatesOf<Lanes512>(workspace)
                .Gradient(AllOf<Vector512<double>, Lanes512>(ref quantities), AllOf<Vector512<double>, Lanes512>(ref gradient))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Derive512(ref Vector512<double> quantities, Workspace workspace) =>
        CoordinatesOf<Lanes512>(workspace).Derive(AllOf<Vector512<double>, Lanes512>(ref quantities));
}
