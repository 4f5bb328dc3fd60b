using System.Runtime.ExceptionServices;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>Up to about a thousand points: the unit of work, of random streams and of summation.</summary>
internal sealed class Block(int columns)
{
    public Columns Points { get; } = new(columns, SizeFor(columns));

    /// <summary>One number for each point: its log weight, or the value of a function.</summary>
    public Span<double> Values => Extra[0];

    /// <summary>The largest of <see cref="Values"/>, where the maker says so.</summary>
    public double Largest { get; set; }

    /// <summary>How many of the points, from the first on, are kept.</summary>
    public int Count { get; set; }

    /// <summary>How many points had a NaN density that was taken as zero.</summary>
    public int Undefined { get; set; }

    public ExceptionDispatchInfo? Failure { get; set; }

    private Columns Extra { get; } = new(1, SizeFor(columns));

    /// <summary>Small enough to stay in cache. It depends on the model alone, since it decides which stream a draw comes from.</summary>
    public static int SizeFor(int columns) => columns <= 2 ? 1024 : Math.Clamp(65_536 / columns / 16 * 16, 16, 512);
}

/// <summary>Makes blocks on one thread. A block must depend on nothing but its index and the random stream that comes with it.</summary>
internal interface IBlockMaker
{
    void Make(long index, XoshiroRandom random, Block block);
}
