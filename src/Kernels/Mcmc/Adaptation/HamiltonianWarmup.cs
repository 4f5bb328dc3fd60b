namespace FastSampling.Mcmc;

/// <summary>
/// The warm-up of HMC and NUTS, pooled over chains: approach the posterior, learn its shape in growing windows until that stops
/// changing, then fix the step size and the kernel. Given a length, the three share it; otherwise each takes what it needs.
/// </summary>
internal sealed class HamiltonianWarmup(HamiltonianEnsemble ensemble)
{
    /// <summary>The default burn-in when the user has fixed the step size.</summary>
    public const int UntunedLength = 200;

    private const int ShortestTuned = 10;
    private const int LongestApproach = 300;
    private const int MostWindows = 8;
    private const int FirstWindow = 10;
    private const int LastWindow = 20;

    private readonly SampleOptions options = ensemble.Options;
    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly Window window = new(ensemble);
    private readonly FisherMetric estimator = new();
    private readonly Approach approach = new(ensemble);
    private readonly int start = ensemble.WarmupTransitions;

    // Fewer chains need longer windows for the same evidence.
    private readonly double stretch = Math.Clamp(16.0 / ensemble.Chains, 1, 12);

    private int Done => ensemble.WarmupTransitions - start;

    private bool WantsHmc => options.Method == SamplingMethod.Hmc || options.LeapfrogSteps is not null;

    private bool ChoosesKernel => options.Method == SamplingMethod.Auto && !WantsHmc && ensemble.Model.Layout.DiscreteCount == 0;

    public void Run()
    {
        (tuning.Metric, tuning.Repeats) = (Metric.Unit(window.Dimension), 1);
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
        tuning.Length = 8 * tuning.StepSize;
        if (options.StepSize is not null && (!WantsHmc || tuning.Steps > 0))
            ensemble.Burn(length);

        var search = new StepSizeSearch(ensemble, window);
        while (Done < length)
        {
            search.Run(Math.Min(length - Done, Math.Max(LastWindow, length / 8)));
            if (window.Length >= ShortestTuned)
                TrajectoryLength.Update(tuning, new Mixing(window), window.Length * window.Chains);
        }

        ImproperPosterior.CheckRange(ensemble);
    }

    /// <summary>In equilibrium the mean squared gradient is the mean curvature.</summary>
    private double GuessStepSize()
    {
        double[] slopes = new double[window.Chains];
        for (int chain = 0; chain < slopes.Length; chain++)
        {
            for (int i = 0; i < window.Dimension; i++)
                slopes[chain] += Math.Pow(ensemble[chain, ensemble.Slots.Gradient + i], 2) / Math.Sqrt(window.Dimension);
        }

        return 0.5 / Math.Sqrt(Math.Clamp(Order.Quantile(slopes, 0.75), 1, 1e200));
    }

    private void RunTuned()
    {
        tuning.IsWhitened = true;
        ensemble.ExpectedWarmup = (int)(80 * stretch);
        var search = new StepSizeSearch(ensemble, window);
        Arrive();
        Learn(search);
        Finish(search);
    }

    private void Arrive()
    {
        double step = approach.Run(window, estimator, (int)((options.Warmup - Done) * 0.4 ?? LongestApproach * Math.Sqrt(stretch)));
        ensemble.Use(WantsHmc || ChoosesKernel ? HamiltonianKernel.Hmc : HamiltonianKernel.NoUTurn);
        ensemble.SetStepFactors(1);
        (tuning.StepSize, tuning.Steps, tuning.Jitter) = (Math.Min(step, 1), options.LeapfrogSteps ?? 0, 0.5);
        tuning.Length = Math.Min(2, 32 * tuning.StepSize);
    }

    private void Learn(StepSizeSearch search)
    {
        var restarts = new ChainRestarts(ensemble);
        var spread = new SpreadWatch(ensemble);
        int end = (int)(options.Warmup * 0.7 ?? int.MaxValue),
            length = (int)(FirstWindow * stretch);
        bool steady = false;
        for (int count = 0; options.Warmup is null ? !steady && count < MostWindows : Done < end; count++)
        {
            // A window that would leave too little for the next one takes that too.
            ensemble.ExpectedWarmup = Done + (int)Math.Min(3L * length + (int)(LastWindow * stretch), 1 << 30);
            search.Run(end - Done < 2.5 * length ? end - Done : length);
            ImproperPosterior.CheckRange(ensemble);

            var mixing = new Mixing(window);
            bool widened = spread.HasWidened(mixing);
            double oldLength = tuning.Length;
            tuning.Metric = estimator.Estimate(window, tuning.Metric, outlier: count == 0 ? 9 : 100);
            TrajectoryLength.Update(tuning, mixing, window.Length * window.Chains);
            tuning.Jitter = tuning.Steps > 0 ? 0.5 : tuning.Jitter;

            bool drifting = IsDrifting();
            int restarted =
                count > 2 || !drifting ? restarts.RestartNegligible(window, patient: count < 2 && end - Done > 2.5 * length) : 0;
            bool lengthened = tuning.Kernel == HamiltonianKernel.Hmc && tuning.Length > 1.5 * oldLength;

            // Slow mixing needs a window many times as long as the chains' memory, to have seen the whole posterior.
            bool seenEnough = window.Length * (1 - mixing.CorrelationWithin) >= 7;
            steady = count > 0 && restarted == 0 && !drifting && !widened && !lengthened && seenEnough;
            if (!steady && (options.Warmup is null ? count == MostWindows - 1 : Done >= end))
                spread.Conclude(window, mixing);
            if (drifting && count < 2 && end - Done > 4 * length)
                Arrive();
            length = (int)Math.Min(1.5 * length, 1 << 28);
        }
    }

    private void Finish(StepSizeSearch search)
    {
        int length = options.Warmup - Done ?? (int)(LastWindow * stretch);
        int trial = options.Warmup is null ? length : length / 2;
        search.Run(ChoosesKernel ? trial : length);
        if (!ChoosesKernel)
            return;

        var mixing = new Mixing(window);
        if (options.Warmup is null && !KernelChoice.IsClearlyEasy(mixing))
        {
            ensemble.ExpectedWarmup = Done + 3 * length;
            search.Run(2 * length);
            mixing = new Mixing(window);
        }

        if (KernelChoice.IsWorthTryingTrees(mixing, window))
        {
            (double hmcStep, bool meetsWalls) = (tuning.StepSize, KernelChoice.MeetsWalls(window));
            ensemble.Use(HamiltonianKernel.NoUTurn);
            search.Run(options.Warmup - Done ?? 2 * length);
            var trees = new Mixing(window);
            if (KernelChoice.PrefersTrees(mixing, meetsWalls, trees, window))
                mixing = trees;
            else
                (tuning.Kernel, tuning.StepSize) = (HamiltonianKernel.Hmc, hmcStep);
        }
        else if (Done < options.Warmup)
        {
            search.Run(options.Warmup.Value - Done);
        }

        tuning.Repeats = KernelChoice.Repeats(mixing, 1 << tuning.MaxDepth);
    }

    /// <summary>Whether most chains' log density moved the same way through the window, by more than its own noise.</summary>
    private bool IsDrifting()
    {
        if (window.Length < 2)
            return false;

        double[] changes = new double[window.Chains];
        for (int chain = 0; chain < changes.Length; chain++)
            changes[chain] =
                window.MeanLogDensity(chain, window.Length / 2, window.Length) - window.MeanLogDensity(chain, 0, window.Length / 2);
        double noise = 1 + 0.5 * Math.Sqrt(window.Dimension);
        return Order.Quantile(changes, 0.3) > noise || Order.Quantile(changes, 0.7) < -noise;
    }
}
