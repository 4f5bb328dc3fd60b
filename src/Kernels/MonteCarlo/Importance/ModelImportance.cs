using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using FastSampling.Simd;

namespace FastSampling;

/// <summary>Importance sampling of a model.</summary>
public static class ModelImportance
{
    /// <summary>Weighs draws from a proposal by the model's density, for its means and its evidence.</summary>
    /// <exception cref="ArgumentException">
    /// An option is out of range, the proposal does not fit the unknowns, or the result would pass 2 GiB.
    /// </exception>
    /// <exception cref="InvalidOperationException">
    /// The density is zero at every draw, or it is NaN or infinite at a point that the message gives.
    /// </exception>
    public static ImportanceResult ImportanceSample(this IModel model, ImportanceOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        options ??= new ImportanceOptions();
        long seed = options.Begin();
        int count = options.Draws,
            undefined = 0;
        double[][] columns = WeightedDraws.Allocate(
            compiled.Layout.QuantityCount,
            count,
            "Take fewer, or stream them with CreateImportanceSampler."
        );
        double[] logWeights = GC.AllocateUninitializedArray<double>(Columns.RoundUp(count));
        BlockStream stream = Open(compiled, options, seed);
        for (int done = 0; done < count; done += stream.BlockSize)
        {
            Block block = stream.Next(count - done);
            int part = Math.Min(block.Count, logWeights.Length - done);
            block.Values[..part].CopyTo(logWeights.AsSpan(done));
            for (int column = 0; column < columns.Length; column++)
                block.Points[column][..part].CopyTo(columns[column].AsSpan(done));
            undefined += block.Undefined;
        }

        logWeights.AsSpan(count).Fill(double.NegativeInfinity);
        return new ImportanceResult(compiled, columns, logWeights, count, seed, Math.Min(undefined, count));
    }

    /// <summary>Makes a stream of the draws and weights that <see cref="ImportanceSample"/> would store.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or the proposal does not fit the unknowns.</exception>
    public static ImportanceSampler CreateImportanceSampler(this IModel model, ImportanceOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        options ??= new ImportanceOptions();
        long seed = options.Begin();
        return new ImportanceSampler(compiled.Layout.Names, seed, Open(compiled, options, seed));
    }

    private static BlockStream Open(CompiledModel model, ImportanceOptions options, long seed)
    {
        int size = Block.SizeFor(model.Layout.QuantityCount);
        FittedDensity? fitted = options.Proposal is null ? ProposalFit.FromChains(model, options, seed).Fit() : null;
        return new BlockStream(model.Layout.QuantityCount, seed, options, () =>
            new Maker(fitted is null ? new GivenProposal(options.Proposal!, model, size) : new FittedProposal(fitted, model, size), size)
        );
    }

    private sealed class Maker(Proposal proposal, int size) : IBlockMaker
    {
        private readonly Columns scratch = new(1, size);

        public void Make(long index, XoshiroRandom random, Block block)
        {
            proposal.Weigh(random, block, scratch[0]);
            proposal.Target.Derive(block.Points, block.Count);
        }
    }
}
