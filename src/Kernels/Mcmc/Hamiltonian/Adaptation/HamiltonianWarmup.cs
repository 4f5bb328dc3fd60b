using FastSampling.Models;
using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// The warm-up of HMC and NUTS, pooled over chains: approach the posterior, learn its shape in growing windows until that stops
/// changing, then fix the step size and the kernel. Given a length, the three share it; otherwise each takes what it needs.
/// </summary>
internal sealed class HamiltonianWarmup
{
    /// <summary>The default burn-in when the user has fixed the step size.</summary>
    public const int UntunedLength = 200;

    /// <summary>The length of the window that fixes the step size. With 16 chains it knows the mean acceptance to about 0.01.</summary>
    public const int LastWindow = 20;

    // Fewer transitions than this say nothing about a posterior's shape.
    private const int ShortestTuned = 10;

    // Without a mass matrix nothing is known of the time that a trajectory needs, so it starts short and grows in each window.
    private const int FirstUntunedSteps = 8;
    private const int UntunedWindows = 8;

    // The transitions that an easy posterior takes, for the first progress reports.
    private const int TypicalLength = 80;

    private readonly HamiltonianEnsemble ensemble;
    private readonly SampleOptions options;
    private readonly HamiltonianTuning tuning;
    private readonly WarmupBudget budget;
    private readonly Window window;
    private readonly StepSizeAdaptation stepSize;

    public HamiltonianWarmup(HamiltonianEnsemble ensemble)
    {
        (this.ensemble, options, tuning, budget) = (ensemble, ensemble.Options, ensemble.Tuning, new WarmupBudget(ensemble));
        window = new Window(
            ensemble,
            ensemble.Slots.Gradient,
            ensemble.Model.Layout.DiscreteCount > 0 ? ensemble.Slots.GradientAfterSweep : null
        );
        stepSize = new StepSizeAdaptation(ensemble, window);
    }

    private bool WantsHmc => options.Method == SamplingMethod.Hmc || options.LeapfrogSteps is not null;

    private bool ChoosesKernel =>
        options.Method == SamplingMethod.Auto
        && !WantsHmc
        && (ensemble.Model.Layout.DiscreteCount == 0 || ensemble.Model is ReparameterisedModel);

    public void Run()
    {
        (tuning.Repeats, tuning.FinestDivision) = (1, HamiltonianTuning.LeastDivision);
        if (ensemble.Attempts == 0)
            tuning.MassMatrix = Preconditioner.Unit(window.Dimension);
        if (options.StepSize is not null || options.Warmup < ShortestTuned)
            RunUntuned();
        else
            RunTuned();
        ensemble.SetStepFactors(1);
    }

    private void RunUntuned()
    {
        int length = ensemble.ExpectedWarmup = options.Warmup ?? UntunedLength;
        ensemble.Use(WantsHmc ? HamiltonianKernel.Hmc : HamiltonianKernel.NoUTurn);
        (tuning.StepSize, tuning.Steps) = (options.StepSize ?? GuessStepSize(), options.LeapfrogSteps ?? 0);
        tuning.Length = FirstUntunedSteps * tuning.StepSize;
        bool hasNothingToLearn = options.StepSize is not null && (!WantsHmc || tuning.Steps > 0);
        if (hasNothingToLearn)
            ensemble.Burn(length);

        while (budget.Done < length)
        {
            stepSize.Run(Math.Min(length - budget.Done, Math.Max(LastWindow, length / UntunedWindows)));
            if (window.Length >= ShortestTuned)
                TrajectoryLength.Update(tuning, new Mixing(window), window.Length * window.Chains);
        }

        ImproperPosterior.CheckRange(ensemble);
    }

    /// <summary>Half the step that suits the steeper chains. In equilibrium the mean squared gradient is the mean curvature.</summary>
    private double GuessStepSize()
    {
        double[] curvatures = new double[window.Chains];
        for (int chain = 0; chain < curvatures.Length; chain++)
        {
            for (int i = 0; i < window.Dimension; i++)
                curvatures[chain] += Math.Pow(ensemble[chain, ensemble.Slots.Gradient + i], 2) / Math.Sqrt(window.Dimension);
        }

        return 0.5 / Math.Sqrt(Math.Clamp(OrderStatistics.Quantile(curvatures, 0.75), 1, 1e200));
    }

    private void RunTuned()
    {
        tuning.IsWhitened = true;
        budget.Expect(budget.Lengthen(TypicalLength));
        HamiltonianKernel kernel = WantsHmc || ChoosesKernel ? HamiltonianKernel.Hmc : HamiltonianKernel.NoUTurn;
        new AdaptationWindows(ensemble, kernel, budget, window, stepSize).Run();
        if (ChoosesKernel)
            ChooseKernel();
        else
            stepSize.Run(budget.Left ?? budget.Lengthen(LastWindow));

        // No step gets through a wall or over a jump, so finer ones would only waste time there.
        if (!KernelChoice.MeetsWalls(window) && !stepSize.HasJumps)
            tuning.FinestDivision = HamiltonianTuning.MostDivision;
    }

    private void ChooseKernel()
    {
        Mixing mixing = TryHmc();
        if (KernelChoice.IsWorthTryingTrees(mixing, window))
            mixing = TryTrees(mixing);
        else if (budget.Left > 0)
            stepSize.Run(budget.Left.Value);

        tuning.Repeats = KernelChoice.Repeats(mixing, 1 << tuning.MaxDepth, hasMap: ensemble.Density.Map is not null);
    }

    /// <summary>
    /// Takes half of what is left of a given length. Otherwise it looks again, for twice as long, unless the case is clear.
    /// </summary>
    private Mixing TryHmc()
    {
        int length = budget.Lengthen(LastWindow);
        stepSize.Run(budget.Left / 2 ?? length);
        var mixing = new Mixing(window);
        if (budget.Total is not null || KernelChoice.IsClearlyEasy(mixing))
            return mixing;

        budget.Expect(3 * length);
        stepSize.Run(2 * length);
        return new Mixing(window);
    }

    /// <summary>Leaves the better of the two kernels in use, and returns its mixing.</summary>
    private Mixing TryTrees(Mixing hmc)
    {
        (double hmcStep, bool meetsWalls) = (tuning.StepSize, KernelChoice.MeetsWalls(window));
        ensemble.Use(HamiltonianKernel.NoUTurn);
        stepSize.Run(budget.Left ?? 2 * budget.Lengthen(LastWindow));
        var trees = new Mixing(window);
        if (KernelChoice.PrefersTrees(hmc, meetsWalls, trees, window))
            return trees;

        (tuning.Kernel, tuning.StepSize) = (HamiltonianKernel.Hmc, hmcStep);
        return hmc;
    }
}
