using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>One thread's scratch memory for evaluating a model. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Workspace
{
    internal Workspace(int lanes) => Lanes = lanes;

    internal int Lanes { get; }
}
