using FastSampling.Randomness;
using FastSampling.Results;

namespace FastSampling;

public sealed partial class Posterior
{
    /// <summary>
    /// Estimates how well the model predicts each observation when fitted to the others (PSIS-LOO), as R's loo package does.
    /// </summary>
    /// <param name="logLikelihood">The name of a derived span that holds each observation's log likelihood, constants included.</param>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    /// <exception cref="ArgumentException">A log likelihood is NaN or infinite.</exception>
    /// <exception cref="InvalidOperationException">There are no draws.</exception>
    public LooResult Loo(string logLikelihood)
    {
        QuantitySummary[] observations = Array.ConvertAll(ColumnsOf(logLikelihood), column => Summaries[column]);
        if (DrawsPerChain == 0)
            throw new InvalidOperationException("The posterior has no draws.");
        if (Array.Find(observations, observation => !observation.Moments.IsFinite) is { } bad)
            throw new ArgumentException(
                $"Some draws of {bad.Name} are NaN or infinite, but every log likelihood must be finite.",
                nameof(logLikelihood)
            );
        return new LooResult(this, observations);
    }

    /// <summary>Simulates one new value from each draw, and returns a posterior that has it after this one's quantities.</summary>
    /// <param name="name">The new quantity's name.</param>
    /// <param name="simulate">
    /// Returns a value, given a draw and a source of randomness. It is called in order, on the calling thread.
    /// </param>
    /// <param name="seed">Null for a fresh one.</param>
    /// <exception cref="ArgumentException">The name is blank or taken.</exception>
    public Posterior Predict(string name, Func<PosteriorDraw, XoshiroRandom, double> simulate, long? seed = null)
    {
        ArgumentNullException.ThrowIfNull(simulate);
        return Extend(name, [name], (draw, random, values) => values[0] = simulate(draw, random), seed);
    }

    /// <summary>Simulates a new data set from each draw, and returns a posterior that has it after this one's quantities.</summary>
    /// <param name="name">The new quantities are named <c>name[0]</c>, <c>name[1]</c> and so on.</param>
    /// <param name="size">How many there are.</param>
    /// <param name="simulate">
    /// Fills a span of that size, given a draw and a source of randomness. What it leaves unset is NaN. It is called in order, on the
    /// calling thread.
    /// </param>
    /// <param name="seed">Null for a fresh one.</param>
    /// <exception cref="ArgumentException">The name is blank or taken, or the size is not from 1 to 10 million.</exception>
    public Posterior PredictVector(string name, int size, Action<PosteriorDraw, XoshiroRandom, Span<double>> simulate, long? seed = null)
    {
        ArgumentNullException.ThrowIfNull(simulate);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, Models.ModelLayout.MaxQuantities);
        return Extend(name, [.. Enumerable.Range(0, size).Select(i => $"{name}[{i}]")], simulate, seed);
    }

    private Posterior Extend(string name, string[] added, Action<PosteriorDraw, XoshiroRandom, Span<double>> simulate, long? seed)
    {
        CheckNames([name], nameof(name));
        if (Array.Exists(names, other => other == name || other.StartsWith(name + "[", StringComparison.Ordinal)))
            throw new ArgumentException($"The posterior already has a quantity '{name}'.", nameof(name));

        // Users will pass the run's own seed, and one seed to several predictions. Hashing in the name keeps all those streams apart.
        long mixed = RandomStreams.Key(seed ?? Random.Shared.NextInt64(), "predict " + name);

        var table = new DrawTable(added.Length, Chains, DrawsPerChain);
        var draw = new PosteriorDraw(this);
        var values = new double[added.Length];
        for (int chain = 0; chain < Chains; chain++)
        {
            var random = new XoshiroRandom(mixed, NumberOf(chain));
            for (int index = 0; index < DrawsPerChain; index++)
            {
                draw.Cell = chain * DrawsPerChain + index;
                Array.Fill(values, double.NaN);
                simulate(draw, random, values);
                table.SetDraw(chain, index, values);
            }
        }

        double[][] all =
        [
            .. Enumerable.Range(0, names.Length).Select(Table.Column),
            .. Enumerable.Range(0, added.Length).Select(table.Column),
        ];
        RunInfo run = Run with { Predicted = [.. Run.Predicted, name], Labels = Array.FindAll(Run.Labels, labels => labels.Name != name) };
        return new Posterior([.. names, .. added], new DrawTable(all, Chains, DrawsPerChain), Statistics, run);
    }
}
