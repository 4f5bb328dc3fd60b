using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>
/// A model that could not be compiled to vector code, whose method is called once for each lane. For generated code, not for direct use.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class LaneByLaneModel : CompiledModel
{
    /// <summary>Describes the method.</summary>
    protected LaneByLaneModel(string name, ulong codeHash)
        : base(name, codeHash, hasGradient: false) { }

    /// <summary>Calls the method on one point's quantities, which are given both as doubles and as whole numbers.</summary>
    protected abstract double Evaluate(Span<double> reals, Span<int> wholes);

    /// <summary>One parameter's part of the quantities.</summary>
    protected Span<T> Slice<T>(Span<T> quantities, int parameter) =>
        quantities.Slice(Layout.Parameters[parameter].Offset, Layout.Parameters[parameter].Length);

    private void EvaluateLanes(Span<double> quantities, Span<double> densities, Workspace workspace, bool derives)
    {
        (double[] reals, int[] wholes, Array?[] arrays) = workspace.Lane ??= (
            new double[QuantityCount],
            new int[QuantityCount],
            new Array?[Layout.Parameters.Length]
        );
        for (int lane = 0; lane < densities.Length; lane++)
        {
            foreach (Parameter parameter in Layout.Parameters)
            {
                for (int i = parameter.Offset; i < parameter.Offset + parameter.Length; i++)
                {
                    reals[i] = parameter.Kind == ParameterKind.Derived ? 0 : quantities[i * densities.Length + lane];
                    wholes[i] = (int)reals[i];
                }
            }

            densities[lane] = Evaluate(reals, wholes, arrays);
            for (int i = 0; derives && i < reals.Length; i++)
                quantities[i * densities.Length + lane] = reals[i];
        }
    }
}
