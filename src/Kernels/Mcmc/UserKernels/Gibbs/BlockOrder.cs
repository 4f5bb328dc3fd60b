using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The blocks of one Gibbs transition, in the order of its scan.</summary>
internal readonly struct BlockOrder<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostBlocks = 10_000_000;

    private readonly ChainLanes<T> chains;
    private readonly int[]? order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BlockOrder(ChainLanes<T> chains, int blocks, GibbsScan scan)
    {
        if (blocks is < 1 or > MostBlocks || scan is < GibbsScan.Systematic or > GibbsScan.RandomOrder)
            throw Invalid(blocks, scan);
        (this.chains, Length, order) = (chains, blocks, scan == GibbsScan.Systematic ? null : chains.DrawOrder(blocks, scan));
    }

    public int Length { get; }

    public int this[int step] => order is null ? step : order[step];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Finish()
    {
        if (order is not null)
            chains.ReturnOrder(order);
    }

    private static InvalidOperationException Invalid(int blocks, GibbsScan scan) =>
        new(
            Enum.IsDefined(scan)
                ? FormattableString.Invariant($"The conditionals have {blocks} Blocks, but they must have from 1 to {MostBlocks:N0}.")
                : FormattableString.Invariant($"{scan} is not a GibbsScan.")
        );
}
