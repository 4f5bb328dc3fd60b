namespace FastSampling.Results.Stan;

/// <summary>
/// Writes findings as comments, and reads them back. Each is a line of percent-encoded words (its code, severity and quantities) and then
/// a line with its message. Version 1 of the format has only the second.
/// </summary>
internal sealed class StanFindings
{
    public const string KindKey = "fastsampling_finding";
    public const string MessageKey = "fastsampling_warning";

    private const string Notice = "notice",
        Warning = "warning";

    private readonly List<Finding> findings = [];
    private string[] kind = [];

    public IReadOnlyList<Finding> All => findings;

    public static void Write(TextWriter text, Finding finding)
    {
        string[] words = [finding.Code, finding.Severity == FindingSeverity.Notice ? Notice : Warning, .. finding.Quantities];
        text.WriteLine($"# {KindKey} = {string.Join(' ', words.Select(Uri.EscapeDataString))}");
        text.WriteLine($"# {MessageKey} = {StanComments.Escape(finding.Message)}");
    }

    public void AddKind(string line) =>
        kind = Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Uri.UnescapeDataString);

    /// <summary>A message whose first line is missing or damaged is still kept.</summary>
    public void AddMessage(string line)
    {
        string message = Uri.UnescapeDataString(line);
        findings.Add(
            kind is [var code, Notice or Warning, .. var quantities] && !string.IsNullOrWhiteSpace(code)
                ? new Finding(code, kind[1] == Notice ? FindingSeverity.Notice : FindingSeverity.Warning, message, quantities)
                : StoredWarnings.ToFinding(message)
        );
        kind = [];
    }
}
