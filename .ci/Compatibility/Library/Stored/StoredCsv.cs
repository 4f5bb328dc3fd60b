using System.Runtime.InteropServices;
using System.Security.Cryptography;
using FastSampling.Mcmc;
using static System.FormattableString;

namespace Compatibility.Stored;

/// <summary>A Stan CSV folder reads back as the posterior that the release had in memory, bit for bit.</summary>
internal sealed record StoredCsv(string Name, Func<Posterior> Make) : IStoredFile
{
    private static readonly SampleOptions Short = new()
    {
        Seed = 1,
        Chains = 3,
        Draws = 101,
    };

    public static IEnumerable<IStoredFile> All() =>
        [
            .. Enum.GetValues<SamplingMethod>()
                .Select(method => new StoredCsv($"csv-{method}", () => Pair(Short with { Method = method }))),
            new StoredCsv("csv-thinned", () => Pair(Short with { Thin = 3, Chains = 11, Keep = ["y", "square"] })),
            new StoredCsv("csv-arrays", () => new Models.ConstrainedModel().Sample(Short)),
            new StoredCsv("csv-discrete", () => new Models.BitsModel(3, 0.3).Sample(Short)),
            new StoredCsv("csv-user-kernel", () => new Models.PairModel(0.5).Sample(new PairWalk(), Short)),
            new StoredCsv("csv-extreme-values", ExtremeValues),
        ];

    public void Write(string folder)
    {
        Posterior posterior = Make();
        posterior.WriteStanCsv(Path.Combine(folder, "draws"));
        Notes.Write(folder, Describe(posterior));
    }

    public void Read(string folder)
    {
        Dictionary<string, string> found = Describe(Posterior.ReadStanCsv(Path.Combine(folder, "draws")));
        foreach ((string part, string expected) in Notes.Read<Dictionary<string, string>>(folder))
            Expect.Equal(expected, found.GetValueOrDefault(part), part);
    }

    private static Posterior Pair(SampleOptions options) => new Models.PairModel(0.5).Sample(options);

    private static Posterior ExtremeValues()
    {
        double[] values = [-0.0, double.Epsilon, double.MaxValue, double.NegativeInfinity, double.PositiveInfinity, double.NaN, 0.1, 1e-7];
        return Posterior.FromDraws(["a, quoted", "b[0]"], [.. values, .. values.Select(Math.BitDecrement)], chains: 2);
    }

    private static Dictionary<string, string> Describe(Posterior posterior)
    {
        var parts = new Dictionary<string, string>
        {
            ["names"] = string.Join('|', posterior.Names),
            ["chains"] = string.Join('|', posterior.ChainNumbers),
            ["run"] = Invariant($"{posterior.Method}, seed {posterior.Seed}, {posterior.DrawsPerChain} draws"),
        };
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            foreach (string name in posterior.Names)
                parts[$"{name} of chain {chain}"] = Digest(posterior.Draws(name, chain));

            // Stan's format has some columns even where the sampler had no such statistic.
            foreach (DrawStatistic statistic in Enum.GetValues<DrawStatistic>())
            {
                if (posterior.Statistic(statistic, chain) is { IsEmpty: false } values)
                    parts[$"statistic {statistic} of chain {chain}"] = Digest(values);
            }
        }

        return parts;
    }

    private static string Digest(ReadOnlySpan<double> values) => Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(values)));
}
