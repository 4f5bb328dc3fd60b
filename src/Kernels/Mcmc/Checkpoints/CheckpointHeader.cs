using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>What a checkpoint's chains were drawn for. A sampler can continue them only if it agrees on all of it.</summary>
internal static class CheckpointHeader
{
    private const string Kernel = "the kernel";

    public static void Write(BinaryWriter writer, Ensemble ensemble)
    {
        writer.Write(ensemble.Target.Name);
        writer.Write(ensemble.Target.CodeHash);
        writer.Write(ensemble.Target.DataHash);
        foreach ((_, string value) in Settings(ensemble))
            writer.Write(value);
    }

    /// <exception cref="InvalidDataException">They disagree. The message is a clause that says how.</exception>
    /// <returns>Whether the checkpoint has <paramref name="otherKernel"/>, which is accepted in place of the sampler's own.</returns>
    public static bool Check(BinaryReader reader, Ensemble ensemble, string? otherKernel)
    {
        bool hasOtherKernel = false;
        string name = reader.ReadString();
        if (name != ensemble.Target.Name)
            throw new InvalidDataException($"it is from another model, {name}, and this is {ensemble.Target.Name}");
        if (reader.ReadUInt64() != ensemble.Target.CodeHash)
            throw new InvalidDataException($"it is from another model: the code of {name} has changed since");
        ulong data = reader.ReadUInt64();
        if (data != ensemble.Target.DataHash && data != ensemble.Target.Heap.NumericDataHash)
            throw new InvalidDataException("it was made with other data");
        foreach ((string setting, string value) in Settings(ensemble))
        {
            string saved = reader.ReadString();
            if (setting == Kernel && saved == otherKernel)
                hasOtherKernel = true;
            else if (saved != value)
                throw new InvalidDataException($"it was made with {setting} {saved}, and this sampler has {value}");
        }

        return hasOtherKernel;
    }

    private static (string Name, string Value)[] Settings(Ensemble ensemble)
    {
        static string Show(object? value) => Invariant($"{value ?? "unset"}");

        SampleOptions options = ensemble.Options;
        return
        [
            (nameof(options.Method), Show(options.Method)),
            (Kernel, ensemble.Family),
            (nameof(options.Thin), Show(options.Thin)),
            (nameof(options.StepSize), Show(options.StepSize)),
            (nameof(options.LeapfrogSteps), Show(options.LeapfrogSteps)),
            (nameof(options.MaxTreeDepth), Show(options.MaxTreeDepth)),
        ];
    }
}
