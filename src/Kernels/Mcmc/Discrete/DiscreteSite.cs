using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>One discrete unknown: its place among the quantities and in a position, and how many values it has.</summary>
internal readonly record struct DiscreteSite(int Quantity, int Position, int Values)
{
    public static DiscreteSite[] ListOf(ModelLayout layout)
    {
        var sites = new DiscreteSite[layout.DiscreteCount];
        int next = 0;
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int i = 0; parameter.Kind == ParameterKind.Discrete && i < parameter.Length; i++)
                sites[next++] = new(parameter.Offset + i, parameter.PositionOffset + i, (int)parameter.Upper);
        }

        return sites;
    }

    /// <summary>The number of combinations of values, which may be infinite.</summary>
    public static double JointValues(ReadOnlySpan<DiscreteSite> sites)
    {
        double product = 1;
        foreach (DiscreteSite site in sites)
            product *= site.Values;
        return product;
    }
}
