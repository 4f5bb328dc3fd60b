using System.Runtime.CompilerServices;

namespace FastSampling.Mcmc;

/// <summary>Moves tuned chains to the posterior of new data. It allocates nothing.</summary>
internal sealed class Resettling(HamiltonianEnsemble ensemble)
{
    private const int MostRounds = 100;
    private const int MostRescalings = 30;

    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly Approach approach = new(ensemble);
    private readonly double[] last = new double[2 * ensemble.Slots.Dimension * Math.Min(ensemble.Chains, 16)];

    public void Run()
    {
        if (!tuning.IsWhitened)
        {
            ensemble.Burn(ensemble.Options.Warmup ?? HamiltonianWarmup.UntunedLength);
            return;
        }

        double reach = tuning.Reach;
        try
        {
            tuning.Reach = 1;
            Climb();
            Rescale();
        }
        catch
        {
            tuning.Reach = reach;
            throw;
        }
    }

    private void Climb()
    {
        (HamiltonianKernel kernel, int steps, int repeats) = (tuning.Kernel, tuning.Steps, tuning.Repeats);
        try
        {
            (tuning.Kernel, tuning.Repeats) = (HamiltonianKernel.Climb, 1);
            ensemble.SetStepFactors(Math.Min(1, 0.7 / tuning.StepSize));
            for (int round = 0; round < MostRounds; round++)
            {
                tuning.Steps = (int)Math.Min(Approach.FirstSteps + round + tuning.Length / tuning.StepSize / 2, 1 << tuning.MaxDepth);
                if (approach.Round(2, null) == 0)
                    break;
            }
        }
        finally
        {
            (tuning.Kernel, tuning.Steps, tuning.Repeats) = (kernel, steps, repeats);
            ensemble.SetStepFactors(1);
        }
    }

    /// <summary>
    /// Exact transitions that forget the climb. If they show the new posterior to be much narrower or wider than the old,
    /// the whole metric is scaled to match, or the chains would stand still.
    /// </summary>
    private void Rescale()
    {
        int chains = Math.Min(ensemble.Chains, 16),
            length = Math.Max(6, 48 / chains);
        bool shrunk = false;
        for (int attempt = 0; attempt < MostRescalings; attempt++)
        {
            double acceptance = 0,
                decorrelation = 0;
            Agreement(chains);
            for (int transition = 0; transition < length; transition++)
            {
                ensemble.Burn(1);
                acceptance += ensemble.MeanAcceptance() / length;
                decorrelation += Agreement(chains) / (length * last.Length);
            }

            if (acceptance < 0.7 * Math.Min(ensemble.Options.TargetAcceptance ?? 1, 0.85))
                (tuning.Reach, shrunk) = (tuning.Reach * (acceptance < 0.1 ? 0.5 : 0.8), true);
            else if (!shrunk && acceptance > 0.8 && decorrelation < 0.4 && tuning.Steps == 0)
                tuning.Reach *= 1.5;
            else
                return;
        }
    }

    /// <summary>
    /// The sum of -step times change in gradient since the last call: 2 a coordinate for independent draws, less for short moves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Agreement(int chains)
    {
        double sum = 0;
        for (int chain = 0, at = 0; chain < chains; chain++)
        {
            for (int i = 0; i < ensemble.Slots.Dimension; i++, at += 2)
            {
                double position = ensemble[chain, i],
                    gradient = ensemble[chain, ensemble.Slots.Gradient + i];
                sum -= (position - last[at]) * (gradient - last[at + 1]);
                (last[at], last[at + 1]) = (position, gradient);
            }
        }

        return sum;
    }
}
