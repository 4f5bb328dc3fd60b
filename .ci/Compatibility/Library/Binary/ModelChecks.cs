using FastSampling.CompilerServices;

namespace Compatibility.Binary;

/// <summary>What a release's generator wrote gives the right answers on the current assembly.</summary>
internal static class ModelChecks
{
    private static readonly SampleOptions Seeded = new() { Seed = 1, Draws = 2000 };
    private static readonly double[] Series = [0.3, -1.2, 0.8, 2.1, -0.4, 1.5];

    public static IEnumerable<Check> All() =>
        [
            new("functions", () => Comparison.Run(new Bodies.FunctionsModel(), at => Bodies.Functions(at[0], at[1]))),
            new("log products", () => Comparison.Run(new Bodies.LogisticModel(Series), at => Bodies.Logistic(Series, at[0], at[1]))),
            new("scratch and tape", () => Comparison.Run(new Bodies.ScratchModel(Series), at => Bodies.Scratch(Series, at[0], at[1]))),
            new("split body", () => Comparison.Run(new Bodies.SplitModel(Series), at => Bodies.Split(Series, at[0], at[1]))),
            new("quadratic form", QuadraticForm),
            new("short body", ShortBody),
            new("constraints", () => Expect.Means(new Models.ConstrainedModel().Sample(Seeded), Models.ConstrainedMeans())),
            new("discrete unknowns", DiscreteUnknowns),
            new("lane by lane", LaneByLane),
            new("refit", Refit),
            new("one point", OnePoint),
            new("faults", Faults),
        ];

    private static void QuadraticForm()
    {
        Rows rows = RandomRows(seed: 1);
        Comparison.Run(new Bodies.RegressionModel(rows), at => Bodies.Regression(rows, at.AsSpan(0, 2), at.AsSpan(2)));

        // Without noise the posterior is centred on the true coefficients. The second refit reuses the buffers of the first.
        var sampler = new Bodies.RegressionModel(rows).CreateSampler(Seeded);
        foreach (double slope in (double[])[0.2, 0.4, 0.6])
        {
            sampler.Refit(rows with { Y = [.. rows.Group.Select((group, i) => group + slope * rows.X[i, 0])] });
            Expect.Means(sampler.Sample(), ("slope[0]", slope), ("slope[1]", 0), ("level[2]", 2));
        }
    }

    private static Rows RandomRows(int seed)
    {
        const int Count = 200;
        var random = new Random(seed);
        var x = new double[Count, 2];
        for (int i = 0; i < Count; i++)
            (x[i, 0], x[i, 1]) = (random.NextDouble(), random.NextDouble());
        IEnumerable<int> rows = Enumerable.Range(0, Count);
        return new(
            x,
            [.. rows.Select(_ => random.NextDouble())],
            [.. rows.Select(i => i % 3)],
            [.. rows.Select(i => 1L + i % 2)],
            [
                [true],
            ]
        );
    }

    private static void ShortBody()
    {
        var model = new Models.PairModel(0.6);
        var user = new ShortBodyUser();
        ((IModel)model).Compiled.OfferShortBody(user);
        Expect.Equal(4, user.Length);
        foreach (SamplingMethod method in Enum.GetValues<SamplingMethod>())
            Expect.Means(model.Sample(Seeded with { Method = method }), Models.PairMeans(0.6));
    }

    private static void DiscreteUnknowns()
    {
        double[] centres = [0, 1, 1.5];
        Expect.Means(new Models.LabelledModel(2, centres).Sample(Seeded), Models.LabelledMeans(centres));
        Expect.Means(new Models.BitsModel(4, 0.2).Sample(Seeded), ("share", 0.2));
    }

    private static void LaneByLane()
    {
        var model = new Models.OpaqueModel(Series);
        Expect.That(((IModel)model).Compiled is LaneByLaneModel);
        var sampler = model.CreateSampler(Seeded);
        Expect.Means(sampler.Sample(), Models.OpaqueMeans(Series));
        sampler.Refit([3, 4]);
        Expect.Means(sampler.Sample(), Models.OpaqueMeans([3, 4]));
    }

    private static void Refit()
    {
        var sampler = new Models.RateModel([9, 7]).CreateSampler(Seeded);
        Expect.Means(sampler.Sample(), ("rate", (2.0 + 9 + 7) / (1 + 2)));
        sampler.Refit([4]);
        Expect.Means(sampler.Sample(), ("rate", (2.0 + 4) / (1 + 1)));
        sampler.Refit(Models.Counts);
        Expect.Means(sampler.Sample(), Models.RateMeans);

        var sized = new Models.BitsModel(3, 0.5).CreateSampler(Seeded);
        Expect.Throws<ArgumentException>(() => sized.Refit(4, 0.5));
    }

    /// <summary>On the scale u = log(rate), with the Jacobian, the density is 8 u - 5 exp(u) - log(2! 0! 3! 1!).</summary>
    private static void OnePoint()
    {
        const double U = 0.3;
        var model = new Models.RateModel(Models.Counts);
        double[] gradient = new double[model.Dimension];
        double expected = 8 * U - 5 * Math.Exp(U) - Math.Log(12);
        Expect.Near(expected, model.LogDensity([U]), 1e-12);
        Expect.Near(expected, model.Gradient([U], gradient), 1e-12);
        Expect.Near(8 - 5 * Math.Exp(U), gradient.Single(), 1e-12);
    }

    private static void Faults()
    {
        static Bodies.FragileModel Fragile(double[] x, int index = 0, int start = 0, int size = 1, double spread = 1) =>
            new(x, index, start, size, spread);

        Expect.Throws<ArgumentNullException>(() => Fragile(null!));
        Expect.Throws<ArgumentException>(() => Fragile([1, double.NaN]), "x[1]");
        Expect.Throws<ArgumentException>(() => Fragile([1], index: 77), "77");
        Expect.Throws<ArgumentException>(() => Fragile([1], start: 88), "88");
        Expect.Throws<ArgumentException>(() => Fragile([1], size: -99), "-99");
        Expect.Throws<InvalidOperationException>(() => Fragile([1], spread: -1).Sample(Seeded), "Normal.LogPdf");
        Expect.Throws<InvalidOperationException>(() => default(Models.RateModel).Sample(Seeded), "RateModel");
        Expect.Throws<InvalidOperationException>(() => new Bodies.UnboundedModel([1]).LogDensity([1]), "loop");
        Expect.Throws<InvalidOperationException>(() => new Bodies.UnboundedModel([1]).LogDensity([-55]), "55");
    }

    private sealed class ShortBodyUser : IShortBodyUser
    {
        public int Length { get; private set; }

        public void Use<TBody>()
            where TBody : struct, IShortBody => Length = TBody.Length;
    }
}
