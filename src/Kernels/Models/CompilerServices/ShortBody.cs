using System.ComponentModel;
using System.Runtime.Intrinsics;

namespace FastSampling.CompilerServices;

/// <summary>A log density so short that a call would cost more than it does. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IShortBody
{
    /// <summary>The number of quantities, which must not depend on the data.</summary>
    static abstract int Length { get; }

    /// <summary>The model's value at 512 bits, to be inlined.</summary>
    static abstract Vector512<double> Value512(CompiledModel model, ref Vector512<double> quantities);

    /// <summary>The model's value at 256 bits, to be inlined.</summary>
    static abstract Vector256<double> Value256(CompiledModel model, ref Vector256<double> quantities);

    /// <summary>The model's value at 128 bits, to be inlined.</summary>
    static abstract Vector128<double> Value128(CompiledModel model, ref Vector128<double> quantities);
}

/// <summary>Closes a sampling loop over a short body. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IShortBodyUser
{
    /// <summary>Takes the body's type.</summary>
    void Use<TBody>()
        where TBody : struct, IShortBody;
}

/// <content>The way to a body that can be inlined.</content>
public abstract partial class CompiledModel
{
    /// <summary>Passes the type of the model's short body to <paramref name="user"/>, if it has one.</summary>
    public virtual void OfferShortBody(IShortBodyUser user) { }
}
