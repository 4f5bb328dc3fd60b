namespace FastSampling.Tests.Support;

/// <summary>The vector widths, for <c>[ClassData(typeof(Widths))]</c> with <c>VectorWidth.Use(bits)</c>.</summary>
public sealed class Widths : TheoryData<int>
{
    public Widths() => AddRange(All);

    public static int[] All => [128, 256, 512];
}
