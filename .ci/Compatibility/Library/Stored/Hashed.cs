namespace Compatibility.Stored;

/// <summary>
/// A checkpoint is refused unless its hashes of the model's code and data match. This model has every part that goes into them:
/// a helper, a constant, a static array, and data of each shape.
/// </summary>
internal static partial class Hashed
{
    private const double Spread = 0.5;

    private static readonly double[] Offsets = [0.25, -1];
    private static readonly Mixed Data = new(
        new[,]
        {
            { 1.0, 2 },
            { 3, 4 },
        },
        [
            [1],
            [2, 3],
        ],
        (0.5f, 2),
        [true, false],
        DayOfWeek.Monday
    );

    public static StoredCheckpoint Checkpoint(SampleOptions options) =>
        new("hashes", given => new CentredModel(Data, [0.75]).CreateSampler(given), options, [("x", Centre(Data, [0.75]))]);

    [LogDensity]
    public static double Centred([Data] Mixed data, [Data] ReadOnlySpan<double> span, double x) =>
        Normal.LogPdf(x, Centre(data, span), Spread);

    private static double Centre(Mixed data, ReadOnlySpan<double> span) =>
        data.Matrix[1, 0] + data.Jagged[1][1] + data.Pair.Single * data.Pair.Wide + (data.Flags[0] ? Offsets[(int)data.Day] : 0) + span[0];

    internal sealed record Mixed(double[,] Matrix, int[][] Jagged, (float Single, long Wide) Pair, bool[] Flags, DayOfWeek Day);
}
