using System.Runtime.CompilerServices;

namespace FastSampling.Graphical;

/// <summary>
/// Draws each node given its parents: likelihood weighting, or logic sampling, which differs only in that
/// it draws the observed nodes too and gives each sample a weight of 0 or 1.
/// </summary>
internal sealed class PriorProposal : Proposal
{
    private readonly int[] observed;
    private readonly DrawStep[] steps;
    private readonly EvidenceWeight[] varying;

    public PriorProposal(NetworkQuery query, QueryMethod method)
    {
        (Method, observed) = (method, query.Observed);
        bool rejects = method == QueryMethod.LogicSampling;
        steps = Array.FindAll(query.Ancestral, step => rejects || observed[step.Node] < 0);
        EvidenceWeight[] weights = rejects ? [] : EvidenceWeight.For(query);
        varying = Array.FindAll(weights, weight => weight.Varies);
        LogBound = weights.Sum(weight => weight.LogLargest);
    }

    public override QueryMethod Method { get; }

    public override double LogBound { get; }

    public override int Factors => varying.Length;

    public override void Prepare(SampleBlock block)
    {
        for (int node = 0; node < observed.Length; node++)
            block.StatesOf(node).Fill(Math.Max(observed[node], 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw(SampleBlock block, Span<float> mantissas, Span<int> exponents)
    {
        foreach (DrawStep step in steps)
        {
            step.Run(block);
            if (observed[step.Node] >= 0)
                block.Kernels.Reject(block.StatesOf(step.Node), observed[step.Node], exponents);
        }

        foreach (EvidenceWeight weight in varying)
            weight.Apply(block, mantissas, exponents);
    }
}
