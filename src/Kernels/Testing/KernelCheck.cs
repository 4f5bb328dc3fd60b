using FastSampling.CompilerServices;
using FastSampling.Mcmc;
using static System.FormattableString;

namespace FastSampling.Testing;

/// <summary>
/// Statistical tests of a Markov kernel, for any test framework. A correct kernel fails with at most the probability
/// <see cref="CheckOptions.FalseAlarmRate"/>. They find bias; they do not measure how fast a chain mixes.
/// </summary>
public static partial class KernelCheck
{
    private const long MostCells = 50_000_000;

    /// <summary>
    /// Tests detailed balance: that for an exact draw x and the kernel's next state x', the pairs (x, x') and (x', x) have
    /// one distribution. Metropolis-Hastings and Gibbs with a random scan or order should pass.
    /// </summary>
    /// <param name="model">The target.</param>
    /// <param name="kernel">The kernel to test.</param>
    /// <param name="drawExact">
    /// Writes an independent draw from the target into a state, as <see cref="ChainLanes{T}"/> describes it.
    /// </param>
    /// <param name="options">The seed and the effort.</param>
    /// <exception cref="ArgumentException">
    /// An option is not valid, a draw is outside the support, or trials times quantities exceeds 50 million.
    /// </exception>
    public static CheckResult Reversibility<TKernel>(
        IModel model,
        TKernel kernel,
        Action<XoshiroRandom, Span<double>> drawExact,
        CheckOptions? options = null
    )
        where TKernel : struct, IKernel => Compare(Compiled(model), Creator(model, kernel), drawExact, options, reversible: true);

    /// <summary>
    /// Tests that the kernel leaves the target unchanged, by comparing the states it reaches from exact draws with fresh
    /// exact draws. Every valid kernel should pass, systematic-scan Gibbs too.
    /// </summary>
    /// <inheritdoc cref="Reversibility"/>
    public static CheckResult Invariance<TKernel>(
        IModel model,
        TKernel kernel,
        Action<XoshiroRandom, Span<double>> drawExact,
        CheckOptions? options = null
    )
        where TKernel : struct, IKernel => Compare(Compiled(model), Creator(model, kernel), drawExact, options, reversible: false);

    /// <summary>As <see cref="Reversibility"/>, for a proposal over your own state type, judged by what the space records.</summary>
    /// <param name="space">The target and the proposal.</param>
    /// <param name="drawExact">Makes a new, independent draw from the target.</param>
    /// <param name="options">The seed and the effort.</param>
    /// <exception cref="ArgumentException">
    /// An option is not valid, a draw is outside the support, or trials times quantities exceeds 50 million.
    /// </exception>
    public static CheckResult StateReversibility<TState>(
        IStateSpace<TState> space,
        Func<XoshiroRandom, TState> drawExact,
        CheckOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(drawExact);
        string[] names = [.. StateEnsemble<TState>.ModelOf(space).Layout.Names, "the log density"];
        CheckOptions resolved = CheckOptions.Resolve(options);
        var random = new XoshiroRandom(resolved.Seed!.Value);
        var chain = new StateChain<TState>(space, random, 0);
        return ComparePairs("Reversibility", names, Enumerable.Range(0, resolved.Trials!.Value).Select(_ => Trial()), resolved, null);

        (double[], double[]) Trial()
        {
            resolved.CancellationToken.ThrowIfCancellationRequested();
            if (!chain.TryMoveTo(drawExact(random)))
                throw new ArgumentException(Invariant($"An exact draw has the log density {chain.LogDensity}."), nameof(drawExact));
            double[] before = Row();
            for (int step = 0; step < resolved.Steps; step++)
                chain.Step();
            return (before, Row());
        }

        double[] Row()
        {
            var row = new double[names.Length];
            space.Record(chain.Current, row.AsSpan(..^1));
            row[^1] = chain.LogDensity;
            return row;
        }
    }

    /// <summary>
    /// Simulation-based calibration (Talts et al. 2018), which needs no exact draws: over data sets simulated from the
    /// prior, the true value's rank among posterior draws must be uniform.
    /// </summary>
    /// <remarks>
    /// It ranks against the last draw of each chain. Those are independent, so one draw a chain is enough and nothing needs thinning.
    /// </remarks>
    /// <param name="trial">
    /// Draws the unknowns from the prior and data given them, fits the model, and returns the true values by name with the fit.
    /// </param>
    /// <param name="options">The seed and the effort.</param>
    /// <exception cref="ArgumentException">
    /// An option is not valid, or a trial has no true values, no draws, a NaN or another number of chains than the first.
    /// </exception>
    public static CheckResult Calibration(
        Func<XoshiroRandom, (IReadOnlyDictionary<string, double> Truth, Posterior Fit)> trial,
        CheckOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(trial);
        options = CheckOptions.Resolve(options, defaultTrials: 200);
        var random = new XoshiroRandom(options.Seed!.Value);
        Dictionary<string, List<int>> ranks = [];
        int chains = 0;
        for (int i = 0; i < options.Trials; i++)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            (IReadOnlyDictionary<string, double> truth, Posterior fit) = trial(random);
            if (truth is not { Count: > 0 } || fit is not { DrawsPerChain: > 0 } || (i > 0 && fit.Chains != chains))
                throw new ArgumentException(
                    Invariant(
                        $"Trial {i} must return at least one true value, and a fit with draws and the same number of chains as the others."
                    ),
                    nameof(trial)
                );

            chains = fit.Chains;
            foreach ((string name, double value) in truth)
            {
                double[] draws = [.. Enumerable.Range(0, chains).Select(chain => fit.Draws(name, chain)[^1])];
                if (double.IsNaN(value) || draws.Any(double.IsNaN))
                    throw new ArgumentException(Invariant($"In trial {i}, the true value or a draw of '{name}' is NaN."), nameof(trial));

                // Breaking ties at random keeps the ranks of a discrete unknown uniform.
                ranks.TryAdd(name, []);
                ranks[name].Add(draws.Count(draw => draw < value) + random.Next(draws.Count(draw => draw == value) + 1));
            }
        }

        (double pValue, string evidence) = RankTest.Run(ranks, chains);
        return new CheckResult("Calibration", pValue, evidence, options.FalseAlarmRate, options.Seed.Value);
    }

    /// <summary>Tests the reversibility or the invariance of any method's chains.</summary>
    internal static CheckResult Compare(
        CompiledModel model,
        Func<SampleOptions, Ensemble> create,
        Action<XoshiroRandom, Span<double>> drawExact,
        CheckOptions? options,
        bool reversible
    )
    {
        options = CheckOptions.Resolve(options);
        var trials = new Trials(model, create, drawExact, options);
        return ComparePairs(
            reversible ? "Reversibility" : "Invariance",
            trials.Names,
            trials.Run(),
            options,
            reversible ? null : trials.DrawExact
        );
    }

    private static CompiledModel Compiled(IModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Compiled;
    }

    private static Func<SampleOptions, Ensemble> Creator<TKernel>(IModel model, TKernel kernel)
        where TKernel : struct, IKernel => options => new CustomEnsemble<TKernel>(model.Compiled, kernel, options);

    /// <summary>
    /// If the target is preserved, a state reached and a fresh exact draw are exchangeable, so one test serves both claims.
    /// </summary>
    private static CheckResult ComparePairs(
        string claim,
        string[] names,
        IEnumerable<(double[], double[])> pairs,
        CheckOptions options,
        Func<double[]>? replaceStart
    )
    {
        int count = options.Trials!.Value,
            trial = 0;
        if ((long)count * names.Length > MostCells)
            throw new ArgumentException(
                Invariant($"{count:N0} trials of {names.Length - 1:N0} quantities exceed the limit of {MostCells:N0} values. ")
                    + "Use fewer trials or a smaller model.",
                nameof(options)
            );

        double[][] x = [.. names.Select(_ => new double[count])],
            y = [.. names.Select(_ => new double[count])];
        bool moved = false;
        foreach ((double[] before, double[] after) in pairs)
        {
            moved |= !before.AsSpan().SequenceEqual(after);
            double[] start = replaceStart?.Invoke() ?? before;
            for (int i = 0; i < names.Length; i++)
                (x[i][trial], y[i][trial]) = (start[i], after[i]);
            trial++;
        }

        if (!moved)
            return CheckResult.NeverMoved(claim, options.FalseAlarmRate, options.Seed!.Value);
        (double pValue, string evidence) = SwapTest.Run(names, x, y);
        return new CheckResult(claim, pValue, evidence, options.FalseAlarmRate, options.Seed!.Value);
    }
}
