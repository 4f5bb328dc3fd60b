using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>
/// The part of a checkpoint that says which coordinates its chains are in: a byte for their kind, then what defines them.
/// </summary>
internal static class CoordinatesFormat
{
    private const byte Own = 0,
        Charts = 1,
        Scales = 2;

    public static int VersionFor(Ensemble ensemble) =>
        ensemble.Findings.Count > 0 ? CheckpointFile.VersionWithFindings
        : ensemble.HasExtendedTuning ? CheckpointFile.VersionWithTransport
        : ensemble.Model is ReparameterisedModel ? CheckpointFile.VersionWithCoordinates
        : CheckpointFile.FirstVersion;

    public static void Write(BinaryWriter writer, Ensemble ensemble)
    {
        if (VersionFor(ensemble) == CheckpointFile.FirstVersion)
            return;

        writer.Write(
            ensemble.Model is ModeCharts ? Charts
            : ensemble.Model is GovernedScales ? Scales
            : Own
        );
        (ensemble.Model as ReparameterisedModel)?.Write(writer);
    }

    /// <summary>The model that the chains ran on.</summary>
    /// <exception cref="InvalidDataException">The coordinates do not fit the target.</exception>
    public static CompiledModel Read(BinaryReader reader, int version, CompiledModel target) =>
        version == CheckpointFile.FirstVersion
            ? target
            : reader.ReadByte() switch
            {
                Own => target,
                Charts => ModeCharts.Read(reader, target),
                Scales => GovernedScales.Read(reader, target),
                _ => throw new InvalidDataException("its coordinates are of an unknown kind"),
            };
}
