using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>Reads and writes the chains as positions of the user's model, whatever they hold themselves. It allocates nothing.</summary>
internal sealed class ChainPositions(Ensemble ensemble, Climber climber)
{
    // More chains than this add nothing to a survey.
    private const int MostSampled = 64;

    private readonly ModelLayout layout = ensemble.Target.Layout;
    private readonly double[] own = new double[ensemble.PositionLength];

    /// <summary>Where the first few chains are, if they are not on the natural scale.</summary>
    public static double[][] Sample(Ensemble ensemble)
    {
        var positions = new double[Math.Min(ensemble.Chains, MostSampled)][];
        for (int chain = 0; chain < positions.Length; chain++)
        {
            double[] own = ensemble.PositionOf(chain);
            positions[chain] = ensemble.Model is ReparameterisedModel ? new double[ensemble.Target.Layout.PositionLength] : own;
            (ensemble.Model as ReparameterisedModel)?.ToTarget(own, positions[chain]);
        }

        return positions;
    }

    public void Read(int chain, Span<double> position)
    {
        ensemble.ReadPosition(chain, own);

        if (ensemble.Model is ReparameterisedModel model)
            model.ToTarget(own, position);
        else if (!ensemble.IsOnNaturalScale)
            own.CopyTo(position);
        foreach (Parameter parameter in ensemble.IsOnNaturalScale ? layout.Parameters : [])
            InverseTransforms.Write(parameter, own.AsSpan(parameter.Offset, parameter.Length), position, own);
    }

    /// <summary>The ensemble must be refreshed afterwards.</summary>
    public void Write(int chain, ReadOnlySpan<double> position)
    {
        if (ensemble.Model is ReparameterisedModel model)
            model.FromTarget(position, own);
        else if (ensemble.IsOnNaturalScale)
            climber.Constrain(position, own);
        else
            position.CopyTo(own);

        ensemble.FromModel(own);
        for (int slot = 0; slot < own.Length; slot++)
            ensemble[chain, slot] = own[slot];
    }
}
