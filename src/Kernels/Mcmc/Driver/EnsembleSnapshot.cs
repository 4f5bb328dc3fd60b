using System.Runtime.Intrinsics;
using FastSampling.Randomness;

namespace FastSampling.Mcmc;

/// <summary>A copy of every chain's state and stream, and of the findings, to go back to.</summary>
internal sealed class EnsembleSnapshot(Ensemble ensemble)
{
    private readonly double[][] cells = Array.ConvertAll(ensemble.Groups, group => new double[group.Cells.Length]);
    private readonly XoshiroState[] streams = new XoshiroState[ensemble.Chains];
    private readonly List<Finding> findings = new(ensemble.Findings.Count + Ensemble.SpareFindings);
    private long transitions;

    public void Take()
    {
        transitions = ensemble.Transitions;
        findings.Clear();
        findings.AddRange(ensemble.Findings);
        for (int group = 0; group < cells.Length; group++)
            ensemble.Groups[group].Cells.CopyTo(cells[group]);
        for (int chain = 0; chain < streams.Length; chain++)
            streams[chain] = ensemble.GetStream(chain);
    }

    public void Restore()
    {
        (ensemble.Transitions, ensemble.IsMidRound) = (transitions, false);
        ensemble.Findings.Clear();
        ensemble.Findings.AddRange(findings);
        for (int group = 0; group < cells.Length; group++)
            cells[group].CopyTo(ensemble.Groups[group].Cells);
        for (int chain = 0; chain < streams.Length; chain++)
            ensemble.SetStream(chain, streams[chain]);
    }
}
