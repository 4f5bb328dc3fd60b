using System.Runtime.Intrinsics;

namespace FastSampling.CompilerServices;

/// <content>The bodies of one width. Each reads the model's quantities on their natural scale, one point in each lane.</content>
public abstract partial class CompiledModel
{
    /// <summary>The method's value, with no Jacobian.</summary>
    public abstract Vector512<double> Value512(ref Vector512<double> quantities, Workspace workspace);

    /// <summary>The method's value. Its derivative by each quantity is added to <paramref name="gradient"/>.</summary>
    public virtual Vector512<double> Gradient512(ref Vector512<double> quantities, ref Vector512<double> gradient, Workspace workspace) =>
        throw NoGradient();

    /// <summary>Writes the derived quantities among the others.</summary>
    public virtual void Derive512(ref Vector512<double> quantities, Workspace workspace) { }
}
