using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// What the chains did in a part of warm-up: each transition's position and its change in gradient. Only the first chains and
/// the last transitions are kept, so memory stays linear in the dimension.
/// </summary>
/// <param name="ensemble">Chains that record the Hamiltonian statistics.</param>
/// <param name="gradientSlot">Where a state keeps its gradient.</param>
/// <param name="startingGradientSlot">Where it keeps the gradient that its last move began with, if that was not the one before.</param>
internal sealed class Window(Ensemble ensemble, int gradientSlot, int? startingGradientSlot)
{
    /// <summary>An acceptance below this means that the step was far too long for where the chain went.</summary>
    public const double Hopeless = 3e-4;

    private const int MostChains = 256;
    private const int MostCells = 1 << 21;

    private double[] positions = [],
        changes = [],
        logDensities = [];
    private readonly double[] gradients = new double[Math.Min(ensemble.Chains, MostChains) * ensemble.Model.Layout.Dimension];
    private readonly int positionLength = ensemble.Model.Layout.PositionLength;
    private int toSkip,
        divergences,
        hopeless;

    public int Chains { get; } = Math.Min(ensemble.Chains, MostChains);

    public int Dimension { get; } = ensemble.Model.Layout.Dimension;

    /// <summary>The number of transitions kept.</summary>
    public int Length { get; private set; }

    /// <summary>The leapfrog steps of the kept transitions, over all kept chains.</summary>
    public double Leapfrogs { get; private set; }

    /// <summary>The share of the kept transitions that diverged.</summary>
    public double DivergentShare => divergences / Math.Max(1.0, Length * Chains);

    /// <summary>The share whose acceptance was <see cref="Hopeless"/>.</summary>
    public double HopelessShare => hopeless / Math.Max(1.0, Length * Chains);

    /// <summary>All the kept positions with their discrete unknowns, in order of time and then of chain.</summary>
    public Span<double> Positions => positions.AsSpan(0, (Length + 1) * Chains * positionLength);

    /// <summary>The log density after each kept transition, in the same order.</summary>
    public ReadOnlySpan<double> LogDensities => logDensities.AsSpan(0, Length * Chains);

    /// <summary>A position after this many kept transitions, from 0 to <see cref="Length"/>.</summary>
    public ReadOnlySpan<double> Position(int time, int chain) => new(positions, (time * Chains + chain) * positionLength, Dimension);

    /// <summary>The change in gradient from position <paramref name="time"/> to the next.</summary>
    public ReadOnlySpan<double> Change(int time, int chain) => new(changes, (time * Chains + chain) * Dimension, Dimension);

    public double MeanLogDensity(int chain, int from, int to)
    {
        double sum = 0;
        for (int time = from; time < to; time++)
            sum += logDensities[time * Chains + chain];
        return sum / (to - from);
    }

    public void Begin(int transitions)
    {
        int kept = Math.Min(transitions, Math.Max(12, Math.Min(2048, MostCells / Dimension) / Chains));
        (toSkip, Length, Leapfrogs, divergences, hopeless) = (transitions - kept, 0, 0, 0, 0);
        if (logDensities.Length < (kept + 1) * Chains)
        {
            logDensities = new double[(kept + 1) * Chains];
            positions = new double[checked(logDensities.Length * positionLength)];
            changes = new double[logDensities.Length * Dimension];
        }

        Read(0);
    }

    /// <summary>Takes in the transition that the chains have just made.</summary>
    public void Record()
    {
        if (toSkip == 0)
            Read(++Length);
        else if (--toSkip == 0)
            Read(0);
    }

    /// <summary>Computes the changes in gradient anew, after the <see cref="Positions"/> were rewritten in other coordinates.</summary>
    public void Reevaluate(TransportedDensity density)
    {
        int moves = Length * Chains;
        double[] heights = new double[moves + Chains],
            slopes = new double[heights.Length * Dimension];
        density.Evaluate(Positions, heights, slopes);
        heights.AsSpan(Chains).CopyTo(logDensities);
        slopes.AsSpan(Chains * Dimension).CopyTo(changes);
        if (startingGradientSlot is not null)
        {
            // Each move began with the discrete values that it ended with.
            double[] starts = Positions[(Chains * positionLength)..].ToArray();
            for (int move = 0; move < moves; move++)
                Positions.Slice(move * positionLength, Dimension).CopyTo(starts.AsSpan(move * positionLength));
            density.Evaluate(starts, heights.AsSpan(0, moves), slopes.AsSpan(0, moves * Dimension));
        }

        Matrices.AddScaled(-1, slopes.AsSpan(0, moves * Dimension), changes);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Read(int time)
    {
        int statistics = ensemble.PositionLength;
        foreach (ChainGroup group in ensemble.Groups)
        {
            ReadOnlySpan<double> cells = group.Cells;
            int lanes = group.Lanes;
            for (int lane = 0, chain = group.FirstChain; lane < group.Count && chain < Chains; lane++, chain++)
            {
                Span<double> position = positions.AsSpan((time * Chains + chain) * positionLength, positionLength),
                    last = gradients.AsSpan(chain * Dimension, Dimension);
                Span<double> change = changes.AsSpan((Math.Max(time - 1, 0) * Chains + chain) * Dimension, Dimension);
                for (int i = 0; i < position.Length; i++)
                    position[i] = cells[i * lanes + lane];
                for (int i = 0; i < last.Length; i++)
                {
                    double gradient = cells[(gradientSlot + i) * lanes + lane];
                    change[i] = gradient - (startingGradientSlot is int starting ? cells[(starting + i) * lanes + lane] : last[i]);
                    last[i] = gradient;
                }

                if (time == 0)
                    continue;
                logDensities[(time - 1) * Chains + chain] = cells[(statistics + Statistic.LogDensity) * lanes + lane];
                Leapfrogs += cells[(statistics + Statistic.Leapfrogs) * lanes + lane];
                hopeless += cells[(statistics + Statistic.Acceptance) * lanes + lane] < Hopeless ? 1 : 0;
                divergences += (int)cells[(statistics + Statistic.Divergent) * lanes + lane];
            }
        }
    }
}
