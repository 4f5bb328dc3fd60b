using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>Stands in for a model where a kernel needs none: it has names for the driver to record, and a log density of 0.</summary>
internal sealed class FlatModel : CompiledModel
{
    /// <exception cref="ArgumentException">There are no names, or one is blank or repeated.</exception>
    public FlatModel(string title, IReadOnlyList<string> names, double[] start, string argument)
        : base(title, codeHash: 0, hasGradient: false)
    {
        HashSet<string> seen = [];
        foreach (string name in names)
        {
            if (string.IsNullOrWhiteSpace(name) || !seen.Add(name))
                throw new ArgumentException(
                    string.IsNullOrWhiteSpace(name) ? "A quantity's name is blank." : $"The name '{name}' is used twice.",
                    argument
                );
        }

        if (seen.Count == 0)
            throw new ArgumentException("There must be at least one name.", argument);
        SetLayout([.. names.Select(name => new Parameter(name, ParameterKind.Real))]);
        Start = start;
    }

    public IReadOnlyList<double> Start { get; }

    public override Vector512<double> Value512(ref Vector512<double> quantities, Workspace workspace) => default;

    public override Vector256<double> Value256(ref Vector256<double> quantities, Workspace workspace) => default;

    public override Vector128<double> Value128(ref Vector128<double> quantities, Workspace workspace) => default;
}
