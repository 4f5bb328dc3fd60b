using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FastSampling.CompilerServices;

/// <content>The bodies of one width.</content>
public abstract partial class LaneByLaneModel
{
    /// <inheritdoc/>
    public sealed override Vector512<double> Value512(ref Vector512<double> quantities, Workspace workspace) =>
        EvaluateLanes(ref quantities, workspace, derives: false);

    /// <inheritdoc/>
    public sealed override void Derive512(ref Vector512<double> quantities, Workspace workspace) =>
        EvaluateLanes(ref quantities, workspace, derives: true);

    private Vector512<double> EvaluateLanes(ref Vector512<double> quantities, Workspace workspace, bool derives)
    {
        Span<double> densities = stackalloc double[Vector512<double>.Count];
        EvaluateLanes(
            MemoryMarshal.Cast<Vector512<double>, double>(MemoryMarshal.CreateSpan(ref quantities, QuantityCount)),
            densities,
            workspace,
            derives
        );
        return Vector512.Create<double>(densities);
    }
}
