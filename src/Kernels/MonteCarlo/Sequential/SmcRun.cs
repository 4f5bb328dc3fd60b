using FastSampling.CompilerServices;
using FastSampling.Simd;
using FastSampling.Threading;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Tempered SMC (Del Moral, Doucet and Jasra 2006). A scout population goes first at each stage, and picks the temperature and
/// the moves. The replicates then follow choices that owe nothing to their own particles, so their evidence is unbiased.
/// </summary>
/// <param name="model">The target.</param>
/// <param name="options">Already checked.</param>
/// <param name="seed">The seed of all the populations.</param>
/// <param name="openStart">Makes the starting distribution for a population of a given size.</param>
internal sealed class SmcRun(CompiledModel model, SmcOptions options, long seed, Func<int, Proposal> openStart) : IParallelWork
{
    private const int MostStages = 2000;

    private readonly int size = Columns.RoundUp(options.Particles);
    private Population[] replicates = [];
    private MovePlan? plan;
    private double temperature;

    public SmcResult Run()
    {
        Population Create(int number) => new(openStart(size), size, new XoshiroRandom(seed, number), options.CancellationToken);

        Population scout = Create(0);
        replicates = [.. Enumerable.Range(1, options.Replicates).Select(Create)];
        plan = new MovePlan(model.Layout, size);
        var temperatures = new List<double>();
        var team = new Team(options.Threads);
        while (temperature < 1)
        {
            if (temperatures.Count == MostStages)
                throw new InvalidOperationException(
                    Invariant($"After {MostStages:N0} stages the temperature is only {temperature:G3}. ")
                        + Invariant($"{model.Name} may be improper, or far outside the Start distribution.")
                );
            temperature = scout.NextTemperature(options.EssFraction);
            temperatures.Add(temperature);
            scout.Reweight(temperature);
            plan.Learn(scout, options.MaxSweeps);
            team.Run(this, replicates.Length, isLong: true);
        }

        return Collect(temperatures);
    }

    void IParallelWork.Run(int part)
    {
        replicates[part].Reweight(temperature);
        plan!.Follow(replicates[part]);
    }

    private SmcResult Collect(List<double> temperatures)
    {
        double[][] columns = WeightedDraws.Allocate(model.Layout.QuantityCount, size * replicates.Length, "Use fewer particles.");
        var logWeights = new double[size * replicates.Length];
        for (int number = 0; number < replicates.Length; number++)
        {
            Columns quantities = replicates[number].Quantities();
            logWeights.AsSpan(number * size, size).Fill(replicates[number].LogEvidence);
            for (int column = 0; column < columns.Length; column++)
                quantities[column].CopyTo(columns[column].AsSpan(number * size));
        }

        var findings = new List<Finding>();
        if (Array.Exists(replicates, population => population.HasMassOutsideStart))
            findings.Add(
                Finding.Of(
                    FindingCodes.StartMissesMass,
                    "The model has mass where the Start distribution has none, and that mass is left out. "
                        + "Use a Start that covers the whole support."
                )
            );
        if (replicates.Sum(population => population.UndefinedShare) > 0.01 * replicates.Length)
            findings.Add(
                Finding.Of(
                    FindingCodes.UndefinedDensity,
                    "The log density was NaN at over 1% of the last moves, which were rejected. "
                        + "If they are outside the support, declare the constraint or return double.NegativeInfinity there."
                )
            );
        double idealError = Math.Sqrt(replicates.Sum(population => population.IdealVariance)) / replicates.Length;
        return new SmcResult(model, columns, logWeights, replicates.Length, idealError, seed, temperatures, findings);
    }
}
