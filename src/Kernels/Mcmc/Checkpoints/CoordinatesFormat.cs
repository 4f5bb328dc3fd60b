using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>
/// The part of a checkpoint that says which coordinates its chains are in: a byte for their kind, then what defines them.
/// </summary>
internal static class CoordinatesFormat
{
    private const byte Charts = 1,
        Scales = 2;

    public static int VersionFor(CompiledModel model) =>
        model is ReparameterisedModel ? CheckpointFile.VersionWithCoordinates : CheckpointFile.FirstVersion;

    public static void Write(BinaryWriter writer, CompiledModel model)
    {
        if (model is not ReparameterisedModel reparameterised)
            return;

        writer.Write(model is ModeCharts ? Charts : Scales);
        reparameterised.Write(writer);
    }

    /// <summary>The model that the chains ran on.</summary>
    /// <exception cref="InvalidDataException">The coordinates do not fit the target.</exception>
    public static CompiledModel Read(BinaryReader reader, int version, CompiledModel target) =>
        version == CheckpointFile.FirstVersion
            ? target
            : reader.ReadByte() switch
            {
                Charts => ModeCharts.Read(reader, target),
                Scales => GovernedScales.Read(reader, target),
                _ => throw new InvalidDataException("its coordinates are of an unknown kind"),
            };
}
