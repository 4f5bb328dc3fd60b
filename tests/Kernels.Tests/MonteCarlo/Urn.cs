using FsCheck;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>Weights to resample from, of which any but one may be zero, and the number of indices to pick.</summary>
public sealed record Urn(double[] Weights, int Picks, int Seed)
{
    public static Arbitrary<Urn> Any() =>
        Choices.Arbitrary(choose =>
        {
            int picks = choose.Whole(1, 12);
            int[] sevenths = choose.Wholes(choose.Whole(1, 6), 0, 9);
            if (sevenths.Sum() == 0)
                sevenths[0] = 1;
            return new Urn([.. sevenths.Select(weight => weight / 7.0)], picks, choose.Seed);
        });

    public override string ToString() => $"{Picks} picks from [{string.Join(", ", Weights)}], seed {Seed}";
}
