using FastSampling.CompilerServices;
using FastSampling.Mcmc;
using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling;

/// <content>Following new data.</content>
public partial class Sampler
{
    private EnsembleSnapshot? beforeRefit;

    /// <summary>
    /// Takes a model of the same method with new data of the same shape, and moves the chains to its posterior with the tuning they have.
    /// If the mass has moved to another mode they follow it, or the next results warn. After <see cref="Warmup"/> it allocates nothing. If
    /// it throws, the old model and chains are kept.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The model has another method or shape, or no chain has a finite log density under it.
    /// </exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    protected void Refit(IModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        CompiledModel next = model.Compiled,
            previous = ensemble.Target;
        if (Mismatch(previous, next) is string reason)
            throw new ArgumentException(reason, nameof(model));
        if (!ensemble.IsWarm || beforeRefit is null)
            Warmup();

        Enter();
        beforeRefit!.Take();
        modes?.Mark();
        try
        {
            ensemble.SetModel(next);
            ensemble.Refresh();
            if (!RescueChains())
                throw new ArgumentException(
                    "With the new data the log density is not finite at any chain's position. Check the data, or create a new sampler.",
                    nameof(model)
                );
            ensemble.Findings.Clear();
            modes?.Follow();
            ensemble.Resettle();
        }
        catch
        {
            modes?.Undo();
            ensemble.SetModel(previous);
            beforeRefit.Restore();
            throw;
        }
        finally
        {
            Volatile.Write(ref inUse, 0);
        }
    }

    private static string? Mismatch(CompiledModel previous, CompiledModel next)
    {
        Parameter[] old = previous.Layout.Parameters,
            now = next.Layout.Parameters;
        if (previous.CodeHash != next.CodeHash || old.Length != now.Length)
            return $"A sampler of {previous.Name} cannot be refitted to {next.Name}.";
        for (int i = 0; i < old.Length; i++)
        {
            string? refusal = RefitRules.Levels(old[i], now[i].SizeLevels, now[i].ColumnLevels, now[i].ValueLevels)
                ?? RefitRules.Columns(old[i], now[i].RowLength)
                ?? RefitRules.Bounds(old[i], now[i].Lower, now[i].Upper);
            if (refusal is not null)
                return refusal;
            if (old[i].Length != now[i].Length)
                return Invariant($"The new data give '{now[i].Name}' {now[i].Length} elements, but the sampler has {old[i].Length}. ")
                    + "Create a new sampler for another shape.";
            if (old[i].Kind == ParameterKind.Discrete && old[i].Upper != now[i].Upper)
                return $"The new data give '{now[i].Name}' another range of values. Create a new sampler for another shape.";
        }

        return null;
    }

    /// <summary>New data may rule out where a chain is. It then continues from one that they allow.</summary>
    private bool RescueChains()
    {
        int donor = 0;
        while (donor < Chains && !double.IsFinite(ensemble.LogDensity(donor)))
            donor++;
        for (int chain = 0; chain < Chains && donor < Chains; chain++)
        {
            if (double.IsFinite(ensemble.LogDensity(chain)))
                donor = chain;
            else
                ensemble.CopyChain(donor, chain);
        }

        return donor < Chains;
    }
}
