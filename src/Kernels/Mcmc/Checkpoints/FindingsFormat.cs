using FastSampling.Results;

namespace FastSampling.Mcmc;

/// <summary>
/// The part of a checkpoint that holds the findings of warm-up: their number, then the message of each. From version 4 on a message is
/// followed by its code, a byte for its severity, and its quantities after their number.
/// </summary>
internal static class FindingsFormat
{
    public static void Write(BinaryWriter writer, List<Finding> findings)
    {
        writer.Write(findings.Count);
        foreach (Finding finding in findings)
        {
            writer.Write(finding.Message);
            writer.Write(finding.Code);
            writer.Write((byte)finding.Severity);
            writer.Write(finding.Quantities.Count);
            foreach (string quantity in finding.Quantities)
                writer.Write(quantity);
        }
    }

    /// <exception cref="InvalidDataException">A finding has no code, or an unknown severity.</exception>
    public static List<Finding> Read(BinaryReader reader, int version)
    {
        var findings = new List<Finding>();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string message = reader.ReadString();
            findings.Add(version < CheckpointFile.VersionWithFindings ? StoredWarnings.ToFinding(message) : ReadRest(reader, message));
        }

        return findings;
    }

    private static Finding ReadRest(BinaryReader reader, string message)
    {
        (string code, var severity) = (reader.ReadString(), (FindingSeverity)reader.ReadByte());
        if (string.IsNullOrWhiteSpace(code) || !Enum.IsDefined(severity))
            throw new InvalidDataException("its findings are damaged");

        var quantities = new List<string>();
        for (int left = reader.ReadInt32(); left > 0; left--)
            quantities.Add(reader.ReadString());
        return new Finding(code, severity, message, quantities);
    }
}
