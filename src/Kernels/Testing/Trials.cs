using FastSampling.CompilerServices;
using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Testing;

/// <summary>Puts the real chains of a sampler at given states, over and over, and reports where its kernel takes them.</summary>
internal sealed class Trials
{
    private readonly Ensemble ensemble;
    private readonly CheckOptions options;
    private readonly ModelLayout layout;
    private readonly Action<XoshiroRandom, Span<double>> drawExact;
    private readonly XoshiroRandom random;
    private readonly Evaluator<Lanes128> evaluator;
    private readonly Lanes128[] position;
    private readonly Lanes128[] quantities;
    private readonly double[] natural;
    private readonly double[] coordinates;

    /// <param name="model">The target.</param>
    /// <param name="create">Makes the sampler's chains from the options that it is given.</param>
    /// <param name="drawExact">Writes an exact draw from the target.</param>
    /// <param name="options">Resolved options.</param>
    public Trials(
        CompiledModel model,
        Func<SampleOptions, Ensemble> create,
        Action<XoshiroRandom, Span<double>> drawExact,
        CheckOptions options
    )
    {
        ArgumentNullException.ThrowIfNull(drawExact);
        (layout, evaluator, this.drawExact, this.options) = (model.Layout, new(model), drawExact, options);
        (position, coordinates) = (new Lanes128[layout.PositionLength], new double[layout.PositionLength]);
        (quantities, natural) = (new Lanes128[layout.QuantityCount], new double[layout.QuantityCount]);

        // The chains' own streams all lie within the seed's stream 0.
        random = new XoshiroRandom(options.Seed!.Value, 1);
        ensemble = create(
            new SampleOptions
            {
                Seed = options.Seed,
                Chains = 8,
                Threads = 1,
                Warmup = 0,
                CancellationToken = options.CancellationToken,
            }
        );
        ensemble.CreateGroups(ensemble.Chains);
        ensemble.SeedStreams();
        PlaceChains();
        ensemble.Adapt();
        ensemble.IsWarm = true;
    }

    /// <summary>The names of a row's values: the quantities, then the log density.</summary>
    public string[] Names => [.. layout.Names, "the log density"];

    /// <summary>Independent pairs of an exact draw and the state that the kernel took it to.</summary>
    public IEnumerable<(double[] Before, double[] After)> Run()
    {
        int made = 0;
        while (true)
        {
            PlaceChains();
            double[][] before = [.. Enumerable.Range(0, ensemble.Chains).Select(Read)];
            ensemble.Burn(options.Steps);

            // Chains that followed one scan order are not independent trials, so only one of them counts.
            bool isShared = ensemble is CustomEnsemble { SharesSchedule: true };
            int first = isShared ? made % before.Length : 0,
                end = isShared ? first + 1 : before.Length;
            for (int chain = first; chain < end; chain++)
            {
                yield return (before[chain], Read(chain));
                if (++made == options.Trials)
                    yield break;
            }
        }
    }

    /// <summary>The row of a fresh exact draw.</summary>
    public double[] DrawExact()
    {
        Place(0);
        return Read(0);
    }

    private static ArgumentException Outside(string fault, string argument) =>
        new($"An exact draw lies outside the model's support: {fault}.", argument);

    private void PlaceChains()
    {
        for (int chain = 0; chain < ensemble.Chains; chain++)
            Place(chain);
        ensemble.Refresh();
    }

    private void Place(int chain)
    {
        Array.Clear(natural);
        drawExact(random, natural);
        for (int i = 0; i < natural.Length; i++)
            quantities[i] = natural[i];
        string? fault = Support.Violation<Lanes128>(layout, quantities, 0);
        if (fault is null && !(evaluator.NaturalLogDensity(quantities)[0] > double.NegativeInfinity))
            fault = $"there is no density at {Unknowns.Describe<Lanes128>(layout, quantities, 0)}";
        if (fault is not null)
            throw Outside(fault, nameof(drawExact));

        foreach (Parameter parameter in ensemble.IsOnNaturalScale ? [] : layout.Parameters)
            InverseTransforms.Unconstrain(parameter, natural.AsSpan(parameter.Offset, parameter.Length), coordinates, natural);
        if (!ensemble.IsOnNaturalScale)
            Radius.Draw(layout, coordinates, random);
        double[] values = ensemble.IsOnNaturalScale ? natural : coordinates;
        ensemble.FromModel(values);
        for (int i = 0; i < values.Length; i++)
            ensemble[chain, i] = values[i];
    }

    private double[] Read(int chain)
    {
        Lanes128[] values = ensemble.IsOnNaturalScale ? quantities : position;
        double[] held = ensemble.PositionOf(chain);
        for (int i = 0; i < values.Length; i++)
            values[i] = held[i];
        if (ensemble.IsOnNaturalScale)
            evaluator.Derive(quantities);
        else
            evaluator.Quantities(position, quantities);

        var row = new double[quantities.Length + 1];
        for (int i = 0; i < quantities.Length; i++)
            row[i] = quantities[i][0];
        row[^1] = evaluator.NaturalLogDensity(quantities)[0];
        return row;
    }
}
