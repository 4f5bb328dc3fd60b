using FastSampling.Distributions;

namespace FastSampling.Graphical;

/// <summary>One Gibbs chain: weights, means and precisions given the assignments, then the assignments given those.</summary>
internal sealed class MixtureChain
{
    /// <summary>
    /// Gibbs rarely leaves a start that splits one cluster and merges two others, so each chain takes the best of a few short trials.
    /// </summary>
    private const int Trials = 6,
        TrialSweeps = 15;

    private readonly MixtureData data;
    private readonly MixtureOptions options;
    private readonly MixtureAssigner assigner;
    private readonly XoshiroRandom random;

    public MixtureChain(int bits, MixtureData data, NormalWishart prior, MixtureOptions options, XoshiroRandom random)
    {
        (this.data, this.options, this.random) = (data, options, random);
        double[] inverseScale = data.InverseScale(prior);
        Components = [.. Enumerable.Range(0, options.Components).Select(_ => new MixtureComponent(prior, inverseScale))];
        Assignments = new int[data.Count];
        assigner = MixtureAssigner.Create(bits, data, Components);
    }

    public MixtureComponent[] Components { get; }

    public int[] Assignments { get; }

    public double LogLikelihood { get; private set; }

    public void WarmUp()
    {
        (double LogLikelihood, int[] Assignments) best = (double.NegativeInfinity, Assignments);
        for (int trial = 0; trial < Trials; trial++)
        {
            data.Scatter(random, Components.Length, Assignments, options.CancellationToken);
            for (int sweep = 0; sweep < TrialSweeps; sweep++)
                Sweep();
            if (LogLikelihood > best.LogLikelihood)
                best = (LogLikelihood, [.. Assignments]);
        }

        best.Assignments.CopyTo(Assignments, 0);
        for (int sweep = 0; sweep <= options.Warmup; sweep++)
            Sweep();
    }

    public void Sweep()
    {
        options.CancellationToken.ThrowIfCancellationRequested();
        foreach (MixtureComponent component in Components)
            component.Clear();
        for (int point = 0; point < Assignments.Length; point++)
            Components[Assignments[point]].Add(data.Point(point));

        // Gamma variates over their sum are a Dirichlet draw.
        double total = 0;
        foreach (MixtureComponent component in Components)
            total += component.Weight = GammaVariates.Next(random, options.Concentration + component.Count, 1);
        foreach (MixtureComponent component in Components)
        {
            component.Weight /= total;
            component.Draw(random);
        }

        LogLikelihood = assigner.Assign(random, Assignments);
        if (!double.IsFinite(LogLikelihood))
            throw new InvalidOperationException("The mixture's likelihood overflowed. Rescale the data, or give a Prior on their scale.");
    }
}
