using FastSampling.Mcmc;
using FastSampling.Testing;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>
/// Permutations weighted by q to the number of inversions. The proposal rotates three places, more often one way than back.
/// </summary>
internal sealed class Mallows(bool omitsHastings = false) : IStateSpace<int[]>
{
    public const int Items = 6;
    public const double Q = 0.6;

    public IReadOnlyList<string> Names => ["inversions", "first", "second"];

    /// <summary>Inserting item i before k of the earlier ones adds k inversions, independently of the rest.</summary>
    public static int[] DrawExact(XoshiroRandom random)
    {
        List<int> order = [];
        for (int item = 0; item < Items; item++)
            order.Insert(item - (int)(Math.Log(1 - random.NextDouble() * (1 - Math.Pow(Q, item + 1))) / Math.Log(Q)), item);
        return [.. order];
    }

    public int[] Start(XoshiroRandom random)
    {
        int[] order = [.. Enumerable.Range(0, Items)];
        random.Shuffle(order);
        return order;
    }

    public double LogDensity(int[] state) => Inversions(state) * Math.Log(Q);

    public double Propose(int[] current, ref int[] proposed, XoshiroRandom random)
    {
        current.CopyTo(proposed, 0);
        int i = random.Next(Items - 1);
        (proposed[i], proposed[i + 1]) = (proposed[i + 1], proposed[i]);
        if (i == Items - 2 || random.Next(2) == 0)
            return 0;

        // A second swap makes it a rotation: to the left, or a third as often to the right, which undoes that.
        bool left = random.Next(4) > 0;
        (proposed[left ? i + 1 : i], proposed[i + 2]) = (proposed[i + 2], proposed[left ? i + 1 : i]);
        return omitsHastings ? 0
            : left ? -Math.Log(3)
            : Math.Log(3);
    }

    public void Record(int[] state, Span<double> quantities) =>
        (quantities[0], quantities[1], quantities[2]) = (Inversions(state), state[0], state[1]);

    private static int Inversions(int[] state)
    {
        int count = 0;
        for (int i = 0; i < state.Length; i++)
        {
            for (int j = 0; j < i; j++)
                count += state[j] > state[i] ? 1 : 0;
        }

        return count;
    }
}

public sealed class StateTests
{
    [Fact]
    public void Permutations_have_the_closed_form_mean_number_of_inversions()
    {
        double expected = Enumerable
            .Range(1, Mallows.Items)
            .Sum(j => Mallows.Q / (1 - Mallows.Q) - j * Math.Pow(Mallows.Q, j) / (1 - Math.Pow(Mallows.Q, j)));
        var sampler = new StateSampler<int[]>(
            new Mallows(),
            new()
            {
                Seed = 1,
                Draws = 2000,
                Thin = 5,
            }
        );
        Posterior posterior = sampler.Sample();
        HasMean(expected, posterior, "inversions");
        Assert.Equal(posterior.Draws("first", 15)[^1], sampler.Current(15)[0]);
    }

    [Fact]
    public void The_check_passes_an_asymmetric_proposal_only_with_its_Hastings_term()
    {
        CheckOptions options = Seeded with { Trials = 100_000 };
        Passes(KernelCheck.StateReversibility(new Mallows(), Mallows.DrawExact, options));
        Rejects(KernelCheck.StateReversibility(new Mallows(omitsHastings: true), Mallows.DrawExact, options));
    }

    [Fact]
    public void Faults_in_a_state_space_are_named()
    {
        Fails<InvalidOperationException>(() => Run(new(x => x > 0 ? double.NaN : 0, 0)), "Counter.LogDensity returned NaN");
        Fails<InvalidOperationException>(() => Run(new(x => -x, double.NaN)), "Counter.Propose returned NaN");
        Fails<InvalidOperationException>(() => Run(new(_ => double.NegativeInfinity, 0)), "Counter.Start gave no state");
        Fails<InvalidOperationException>(() => Run(new(x => -x, 0, aliases: true)), "changed the current state");
        Fails<ArgumentException>(() => _ = new StateSampler<int[]>(new Mallows(), new() { Method = SamplingMethod.Nuts }), "Method");

        string path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        Fails<NotSupportedException>(() => new StateSampler<int[]>(new Mallows()).SaveCheckpoint(path), "checkpoint");
        Assert.False(File.Exists(path));

        static void Run(Counter space) => new StateSampler<int[]>(space, new() { Seed = 1 }).Sample();
    }

    private sealed class Counter(Func<int, double> logDensity, double logHastings, bool aliases = false) : IStateSpace<int[]>
    {
        public IReadOnlyList<string> Names => ["count"];

        public int[] Start(XoshiroRandom random) => [0];

        public double LogDensity(int[] state) => logDensity(state[0]);

        public double Propose(int[] current, ref int[] proposed, XoshiroRandom random)
        {
            proposed = aliases ? current : proposed;
            proposed[0] = current[0] + 1;
            return logHastings;
        }

        public void Record(int[] state, Span<double> quantities) => quantities[0] = state[0];
    }
}
