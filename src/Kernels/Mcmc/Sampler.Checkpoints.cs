using FastSampling.CompilerServices;
using FastSampling.Mcmc;
using FastSampling.Randomness;
using static System.FormattableString;

namespace FastSampling;

/// <content>Saving the chains and continuing them, in this process or others.</content>
public partial class Sampler
{
    /// <summary>
    /// Saves the chains, their random streams and the tuning, warming up first if need be. It saves no draws. The file is replaced
    /// atomically: if the process dies meanwhile, the path still holds the previous checkpoint.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled before warm-up ended.</exception>
    public void SaveCheckpoint(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        Exclusively(_ =>
        {
            WarmUpOnce();
            CheckpointFile.Write(path, CoordinatesFormat.VersionFor(ensemble), WriteChains);
            return 0;
        });
    }

    /// <summary>
    /// Continues the chains of a checkpoint in place of this sampler's own. The next draws are, bit for bit, those that the
    /// saving sampler would have made. The seed and the number of chains come from the file.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The file is damaged or truncated, or is from another model, other data or other kernel options. The sampler is unchanged.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public void LoadCheckpoint(string path) => Load(path, null);

    /// <summary>As <see cref="LoadCheckpoint(string)"/>, for some of the chains, so that processes can share a run.</summary>
    /// <param name="path">The checkpoint.</param>
    /// <param name="firstChain">The number of the first chain to continue, counted from 0 in the whole run.</param>
    /// <param name="chains">How many chains to continue.</param>
    /// <exception cref="ArgumentOutOfRangeException">The checkpoint does not have all those chains.</exception>
    /// <exception cref="InvalidDataException">
    /// The file is damaged, or is from another model, other data or other kernel options.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public void LoadCheckpoint(string path, int firstChain, int chains) => Load(path, (firstChain, chains));

    private void Load(string path, (int First, int Count)? wanted)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        Exclusively(_ =>
        {
            try
            {
                using BinaryReader reader = CheckpointFile.Read(path, out int version);
                ReadChains(reader, version, ReadHeader(reader, version), wanted);
                return 0;
            }
            catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException or FormatException)
            {
                string reason = exception is InvalidDataException ? exception.Message.TrimEnd('.') : "its contents are damaged";
                throw new InvalidDataException($"The checkpoint '{path}' cannot be loaded: {reason}.", exception);
            }
        });
    }

    private void WriteChains(BinaryWriter writer)
    {
        CheckpointHeader.Write(writer, ensemble);
        CoordinatesFormat.Write(writer, ensemble);
        writer.Write(ensemble.Groups[0].StateLength);
        writer.Write(firstChain);
        writer.Write(Chains);
        writer.Write(ensemble.Seed);
        writer.Write(ensemble.Transitions);
        writer.Write(ensemble.WarmupTransitions);
        writer.Write(DrawsPerChain);
        FindingsFormat.Write(writer, ensemble.Findings);
        for (int chain = 0; chain < Chains; chain++)
        {
            XoshiroState stream = ensemble.GetStream(chain);
            foreach (ulong word in (ReadOnlySpan<ulong>)[stream.S0, stream.S1, stream.S2, stream.S3])
                writer.Write(word);
            for (int slot = 0; slot < ensemble.Groups[0].StateLength; slot++)
                writer.Write(ensemble[chain, slot]);
        }

        ensemble.WriteTuning(writer);
    }

    /// <summary>Returns chains in the checkpoint's coordinates: this sampler's own, or new ones.</summary>
    private Ensemble ReadHeader(BinaryReader reader, int version)
    {
        // An earlier release may have had no gradient for the same source, and then chose slice sampling. Those chains go on as they were.
        bool choseByGradient = ensemble is HamiltonianEnsemble { Options.Method: SamplingMethod.Auto };
        bool hadNoGradient = CheckpointHeader.Check(reader, ensemble, choseByGradient ? SliceEnsemble.Name : null);
        CompiledModel model = CoordinatesFormat.Read(reader, version, ensemble.Target);
        Ensemble next = ensemble;
        if (model != ensemble.Model || hadNoGradient)
        {
            next = hadNoGradient ? new SliceEnsemble(model, ensemble.Options) : Methods.Create(model, ensemble.Options);
            next.CreateGroups(1);
        }

        return reader.ReadInt32() == next.Groups[0].StateLength ? next : throw new InvalidDataException("its chains have another shape");
    }

    private void ReadChains(BinaryReader reader, int version, Ensemble next, (int First, int Count)? wanted)
    {
        (int savedFirst, int savedCount) = (reader.ReadInt32(), reader.ReadInt32());
        (long seed, long transitions, int warmup, long draws) = (
            reader.ReadInt64(),
            reader.ReadInt64(),
            reader.ReadInt32(),
            reader.ReadInt64()
        );
        List<Finding> findings = FindingsFormat.Read(reader, version);

        int stateLength = next.Groups[0].StateLength;
        long chainBytes = (4L + stateLength) * sizeof(double),
            chainsStart = reader.BaseStream.Position;
        if (
            savedFirst < 0
            || savedCount < 1
            || (long)savedFirst + savedCount > SampleOptions.MostChains
            || chainsStart + savedCount * chainBytes > reader.BaseStream.Length
        )
            throw new InvalidDataException("its chains are damaged");
        (int first, int count) = wanted ?? (savedFirst, savedCount);
        CheckRange(first, count, savedFirst, savedCount);

        // Past this point only a file with a true checksum over false contents can fail, and that ends the sampler.
        ensemble = next;
        ensemble.IsMidRound = true;
        ensemble.CreateGroups(count);
        reader.BaseStream.Position = chainsStart + savedCount * chainBytes;
        ensemble.ReadTuning(reader);
        reader.BaseStream.Position = chainsStart + (first - savedFirst) * chainBytes;
        for (int chain = 0; chain < count; chain++)
        {
            ensemble.SetStream(chain, new XoshiroState(reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64()));
            for (int slot = 0; slot < stateLength; slot++)
                ensemble[chain, slot] = reader.ReadDouble();
        }

        (ensemble.Seed, ensemble.Transitions, ensemble.WarmupTransitions, ensemble.Trace) = (
            seed,
            transitions,
            warmup,
            new WarmupTrace(count)
        );
        ensemble.Findings.Clear();
        ensemble.Findings.AddRange(findings);
        (firstChain, DrawsPerChain, warmupSeconds, spanSink, beforeRefit) = (first, draws, 0, new SpanSink(count, kept), null);
        (ensemble.IsWarm, ensemble.IsMidRound) = (true, false);
        modes = ModeTracker.Suits(ensemble) ? new ModeTracker(ensemble) : null;
        ensemble.StartThreads();
        PrepareToStream();
    }

    private static void CheckRange(int firstChain, int chains, int savedFirst, int savedCount)
    {
        string has = Invariant($"The checkpoint has chains {savedFirst} to {savedFirst + savedCount - 1}");
        if (firstChain < savedFirst || firstChain >= savedFirst + savedCount)
            throw new ArgumentOutOfRangeException(nameof(firstChain), Invariant($"{has}, so not chain {firstChain}."));
        if (chains < 1 || chains > savedFirst + savedCount - firstChain)
            throw new ArgumentOutOfRangeException(
                nameof(chains),
                Invariant($"{has}, so {chains} cannot be taken from chain {firstChain} on.")
            );
    }
}
