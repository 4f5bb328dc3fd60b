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
        var plan = new ImportancePlan(compiled, options, seed);
        BlockStream stream = plan.Open();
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
        return new ImportanceResult(compiled, columns, logWeights, count, seed, Math.Min(undefined, count), plan);
    }

    /// <summary>Makes a stream of the draws and weights that <see cref="ImportanceSample"/> would store.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or the proposal does not fit the unknowns.</exception>
    public static ImportanceSampler CreateImportanceSampler(this IModel model, ImportanceOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        options ??= new ImportanceOptions();
        long seed = options.Begin();
        return new ImportanceSampler(compiled.Layout.Names, seed, new ImportancePlan(compiled, options, seed).Open());
    }
}
