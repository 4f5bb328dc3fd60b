using FastSampling.CompilerServices;

namespace FastSampling.MonteCarlo;

/// <summary>The model behind <see cref="FunctionModel"/>.</summary>
internal sealed partial class DelegateModel : CompiledModel
{
    private readonly Func<double, double> function;

    public DelegateModel(Func<double, double> function, Parameter unknown)
        : base("The function", codeHash: 0, hasGradient: false)
    {
        this.function = function;
        SetLayout(unknown);
    }
}
