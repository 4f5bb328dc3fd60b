using System.Diagnostics;
using FastSampling.Distributions;
using FastSampling.Numerics;
using FastSampling.Results;
using FastSampling.Simd;
using FastSampling.Threading;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>A mixture of normal distributions with full covariances and conjugate priors, fitted by Gibbs sampling.</summary>
/// <remarks>
/// Renumbering the components changes no probability. Each draw is therefore renumbered to agree best with one reference
/// clustering, whose components are in order of their means' first coordinate.
/// </remarks>
public sealed class GaussianMixture
{
    private const int MostStoredValues = 1 << 28;
    private readonly MixtureData data;
    private readonly MixtureOptions options;
    private readonly int[] visits;

    private GaussianMixture(MixtureData data, MixtureOptions options)
    {
        (this.data, this.options, visits) = (data, options, new int[data.Count * options.Components]);
        Prior = options.Prior ?? data.DefaultPrior(options.Components, options.CancellationToken);
        long seed = options.Begin(),
            start = Stopwatch.GetTimestamp();
        MixtureChain[] chains =
        [
            .. Enumerable
                .Range(0, options.Chains)
                .Select(chain => new MixtureChain(VectorWidth.Bits, data, Prior, options, new XoshiroRandom(seed, chain))),
        ];
        Team.For(chains.Length, options.Threads, chain => chains[chain].WarmUp());
        double warmupSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        MixtureChain best = chains.MaxBy(chain => chain.LogLikelihood)!;
        int[] order = [.. Enumerable.Range(0, options.Components).OrderBy(component => best.Components[component].Mean[0])];
        int[] reference = Array.ConvertAll(best.Assignments, component => order.IndexOf(component));
        string[] names = [.. Names()];
        var draws = new DrawTable(names.Length, options.Chains, options.Draws);
        Team.For(
            chains.Length,
            options.Threads,
            () => new LabelMatcher(reference, options.Components),
            (matcher, chain) => Sample(chains[chain], chain, matcher, draws)
        );
        Posterior = new Posterior(
            names,
            draws,
            statistics: null,
            new RunInfo
            {
                Method = "gibbs",
                Seed = seed,
                Warmup = options.Warmup,
                Threads = options.Threads,
                WarmupSeconds = warmupSeconds,
                SamplingSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds - warmupSeconds,
            }
        );
    }

    /// <summary>
    /// The draws of <c>weight[k]</c>, <c>mean[k,i]</c>, <c>precision[k,i,j]</c> for j up to i, and <c>logLikelihood</c>,
    /// where k is a component and i and j are coordinates.
    /// </summary>
    public Posterior Posterior { get; }

    /// <summary>The prior that each component had.</summary>
    public NormalWishart Prior { get; }

    /// <summary>Fits a mixture to points of up to 128 coordinates, one point in each row.</summary>
    /// <exception cref="ArgumentException">
    /// There are no points, a value is not finite or past 1e100, an option is out of range, or the result would pass 2^28 values.
    /// </exception>
    /// <exception cref="InvalidOperationException">The prior is too far from the data's scale for double precision.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static GaussianMixture Fit(double[,] points, MixtureOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(points);
        options ??= new();
        int count = points.GetLength(0),
            dimension = points.GetLength(1);
        if (count == 0 || dimension is 0 or > 128)
            throw new ArgumentException(
                Invariant($"points needs at least one row and from 1 to 128 columns, but is {count} by {dimension}."),
                nameof(points)
            );
        double[] rows = MatrixArguments.Flatten(points, dimension);
        if (Array.FindIndex(rows, value => Math.Abs(value) > 1e100) is >= 0 and int at)
            throw new ArgumentException(
                Invariant($"points[{at / dimension}, {at % dimension}] is past the limit of 1e100. Rescale the data."),
                nameof(points)
            );
        Require.Between(options.Components, 1, 256);
        Require.Between(options.Concentration, 1e-10, 1e10);
        Require.Between(options.Chains, 1, 1024);
        Require.Between(options.Warmup, 0, 1e9);
        Require.Between(options.Draws, 1, int.MaxValue);
        if (options.Prior is { } prior && prior.PrecisionMarginal.Size != dimension)
            throw new ArgumentException(
                Invariant($"The Prior is for {prior.PrecisionMarginal.Size} coordinates, but the points have {dimension}."),
                nameof(options)
            );
        if (
            options.Components * Math.Max(count, (double)options.Chains * options.Draws * (dimension + 1) * (dimension + 2) / 2)
            > MostStoredValues
        )
            throw new ArgumentException(
                Invariant($"The draws or the memberships would pass {MostStoredValues:N0} values. Lower Components, Chains or Draws."),
                nameof(options)
            );
        return new GaussianMixture(new MixtureData(rows, dimension), options);
    }

    /// <summary>The posterior probability that a point belongs to a component.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such point or component.</exception>
    public double Membership(int point, int component)
    {
        Require.Index(point, data.Count);
        Require.Index(component, options.Components);
        return visits[point * options.Components + component] / ((double)options.Chains * options.Draws);
    }

    /// <summary>The component that a point most probably belongs to.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such point.</exception>
    public int Cluster(int point) => Enumerable.Range(0, options.Components).MaxBy(component => Membership(point, component));

    private IEnumerable<string> Names()
    {
        for (int k = 0; k < options.Components; k++)
        {
            yield return Invariant($"weight[{k}]");
            for (int i = 0; i < data.Dimension; i++)
                yield return Invariant($"mean[{k},{i}]");
            for (int i = 0; i < data.Dimension; i++)
            {
                for (int j = 0; j <= i; j++)
                    yield return Invariant($"precision[{k},{i},{j}]");
            }
        }

        yield return "logLikelihood";
    }

    private void Sample(MixtureChain chain, int number, LabelMatcher matcher, DrawTable draws)
    {
        int size = data.Dimension,
            width = draws.ColumnCount / options.Components;
        double[] row = new double[draws.ColumnCount];
        int[] own = new int[visits.Length];
        for (int draw = 0; draw < options.Draws; draw++)
        {
            chain.Sweep();
            matcher.Match(chain.Assignments);
            for (int k = 0; k < options.Components; k++)
            {
                Span<double> part = row.AsSpan(matcher.Labels[k] * width);
                part[0] = chain.Components[k].Weight;
                chain.Components[k].Mean.CopyTo(part[1..]);
                for (int i = 0; i < size; i++)
                    chain.Components[k].Precision.Slice(i * size, i + 1).CopyTo(part[(1 + size + i * (i + 1) / 2)..]);
            }

            row[^1] = chain.LogLikelihood;
            draws.SetDraw(number, draw, row);
            for (int point = 0; point < data.Count; point++)
                own[point * options.Components + matcher.Labels[chain.Assignments[point]]]++;
        }

        for (int cell = 0; cell < own.Length; cell++)
            Interlocked.Add(ref visits[cell], own[cell]);
    }
}
