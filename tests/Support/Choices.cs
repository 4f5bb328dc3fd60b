using System.Runtime.CompilerServices;
using FsCheck;
using FsCheck.Fluent;

namespace FastSampling.Tests.Support;

/// <summary>
/// The random choices from which a property's case is built. A case shrinks by being built again with one choice nearer to zero,
/// so whatever its builder guarantees holds of the shrunk cases too.
/// </summary>
internal sealed class Choices
{
    private const double StepsPerUnit = 1000;

    private readonly List<(int Value, int Simplest)> made = [];
    private readonly Random? random;
    private readonly int[] replayed = [];

    private Choices(int seed)
    {
        Seed = seed;
        random = new Random(seed);
    }

    private Choices(int seed, int[] replayed)
    {
        Seed = seed;
        this.replayed = replayed;
    }

    /// <summary>A seed for the case's own draws. It does not shrink: a smaller seed is another experiment, not a simpler one.</summary>
    public int Seed { get; }

    /// <summary>The cases that a builder makes, with their shrinker.</summary>
    public static Arbitrary<T> Arbitrary<T>(Func<Choices, T> build)
        where T : class
    {
        var origins = new ConditionalWeakTable<T, Choices>();
        Gen<T> cases = Gen.Choose(0, int.MaxValue - 1).Select(seed => Build(new Choices(seed)));
        return Arb.From(cases, value => origins.TryGetValue(value, out Choices? origin) ? origin.Simpler().Select(Build) : []);

        T Build(Choices choices)
        {
            T value = build(choices);
            origins.AddOrUpdate(value, choices);
            return value;
        }
    }

    /// <summary>A whole number between two bounds, both included.</summary>
    public int Whole(int least, int most)
    {
        int simplest = Math.Clamp(0, least, most);
        int wanted = made.Count < replayed.Length ? replayed[made.Count] : simplest;
        int value = random?.Next(least, most + 1) ?? Math.Clamp(wanted, least, most);
        made.Add((value, simplest));
        return value;
    }

    /// <summary>A whole number of thousandths between two bounds.</summary>
    public double Real(double least, double most) =>
        Whole((int)Math.Round(least * StepsPerUnit), (int)Math.Round(most * StepsPerUnit)) / StepsPerUnit;

    public bool Flag() => Whole(0, 1) == 1;

    public int[] Wholes(int count, int least, int most) => [.. Enumerable.Range(0, count).Select(_ => Whole(least, most))];

    public double[] Reals(int count, double least, double most) => [.. Enumerable.Range(0, count).Select(_ => Real(least, most))];

    /// <summary>Moves each choice all the way to its simplest value, then each half of the way, and so on down to one step.</summary>
    private IEnumerable<Choices> Simpler()
    {
        int[] steps = [.. made.Select(choice => choice.Value - choice.Simplest)];
        while (steps.Any(step => step != 0))
        {
            for (int i = 0; i < steps.Length; i++)
            {
                if (steps[i] == 0)
                    continue;
                int[] values = [.. made.Select(choice => choice.Value)];
                values[i] -= steps[i];
                steps[i] /= 2;
                yield return new Choices(Seed, values);
            }
        }
    }
}
