using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>The Hamiltonian tuning in a checkpoint.</summary>
internal static class TuningFormat
{
    public static void Write(BinaryWriter writer, HamiltonianTuning tuning)
    {
        writer.Write(tuning.Kernel == HamiltonianKernel.NoUTurn);
        writer.Write(tuning.IsWhitened);
        writer.Write(tuning.StepSize);
        writer.Write(tuning.Length);
        writer.Write(tuning.Jitter);
        writer.Write(tuning.Reach);
        writer.Write(tuning.Steps);
        writer.Write(tuning.Repeats);
        foreach (
            double[] values in (double[][])
                [tuning.MassMatrix.Scales, tuning.MassMatrix.Corrections, tuning.MassMatrix.Directions, tuning.MassMatrix.Triangle]
        )
        {
            writer.Write(values.Length);
            writer.WriteDoubles(values);
        }
    }

    /// <exception cref="InvalidDataException">The values cannot be a tuning for this model.</exception>
    public static void Read(BinaryReader reader, HamiltonianTuning tuning)
    {
        tuning.Kernel = reader.ReadBoolean() ? HamiltonianKernel.NoUTurn : HamiltonianKernel.Hmc;
        tuning.IsWhitened = reader.ReadBoolean();
        (tuning.StepSize, tuning.Length, tuning.Jitter, tuning.Reach) = (
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );
        (tuning.Steps, tuning.Repeats) = (reader.ReadInt32(), reader.ReadInt32());
        double[] scales = ReadArray(reader),
            corrections = ReadArray(reader),
            directions = ReadArray(reader),
            triangle = ReadArray(reader);

        long size = tuning.MassMatrix.Scales.Length;
        bool fits =
            scales.Length == size
            && corrections.Length <= size
            && directions.Length == size * corrections.Length
            && (triangle.Length == 0 || triangle.Length == size * size);
        bool timesAreValid = tuning is { StepSize: > 0, Length: > 0, Reach: > 0, Jitter: >= 0 and <= 1 };
        bool countsAreValid = tuning is { Steps: >= 0 and <= 1 << 20, Repeats: >= 1 and <= KernelChoice.MostRepeats };
        if (!fits || !timesAreValid || !countsAreValid)
            throw new InvalidDataException("its tuning does not fit the model");
        tuning.MassMatrix = new Preconditioner(scales, directions, corrections, triangle);
    }

    /// <summary>What follows that from format version 3 on, to the end of the file.</summary>
    public static void WriteExtension(BinaryWriter writer, HamiltonianTuning tuning, TransportMap? map)
    {
        writer.Write(tuning.RetryError);
        writer.Write(tuning.FinestDivision);
        writer.Write(map is not null);
        if (map is not null)
            TransportFormat.Write(writer, map);
    }

    /// <summary>Returns the map of the chains' coordinates, if they have one.</summary>
    /// <exception cref="InvalidDataException">The values cannot be a tuning for this model.</exception>
    public static TransportMap? ReadExtension(BinaryReader reader, HamiltonianTuning tuning)
    {
        (tuning.RetryError, tuning.FinestDivision) = (HamiltonianTuning.FirstRetryError, HamiltonianTuning.LeastDivision);
        if (reader.BaseStream.Position == reader.BaseStream.Length)
            return null;

        (tuning.RetryError, tuning.FinestDivision) = (reader.ReadDouble(), reader.ReadInt32());
        if (tuning is not { RetryError: > 0, FinestDivision: >= HamiltonianTuning.LeastDivision and <= HamiltonianTuning.MostDivision })
            throw new InvalidDataException("its tuning is damaged");
        return reader.ReadBoolean() ? TransportFormat.Read(reader, tuning.MassMatrix.Scales.Length) : null;
    }

    private static double[] ReadArray(BinaryReader reader)
    {
        int length = reader.ReadInt32();
        if (length < 0 || length > reader.BaseStream.Length / sizeof(double))
            throw new InvalidDataException("its tuning is damaged");

        double[] values = new double[length];
        for (int i = 0; i < length; i++)
            values[i] = double.IsFinite(values[i] = reader.ReadDouble())
                ? values[i]
                : throw new InvalidDataException("its metric is not finite");
        return values;
    }
}
