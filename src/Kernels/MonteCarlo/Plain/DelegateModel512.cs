using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;

namespace FastSampling.MonteCarlo;

/// <content>The body of one width.</content>
internal sealed partial class DelegateModel
{
    public override Vector512<double> Value512(ref Vector512<double> quantities, Workspace workspace)
    {
        Span<double> lanes = stackalloc double[Vector512<double>.Count];
        quantities.CopyTo(lanes);
        foreach (ref double lane in lanes)
            lane = function(lane);
        return Vector512.Create<double>(lanes);
    }
}
