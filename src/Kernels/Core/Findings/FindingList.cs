using System.Collections.ObjectModel;

namespace FastSampling;

/// <summary>A result's findings, from which its <c>Warnings</c> and <c>IsReliable</c> follow. It never changes.</summary>
internal sealed class FindingList : ReadOnlyCollection<Finding>
{
    public FindingList(params IEnumerable<Finding> findings)
        : base([.. findings])
    {
        var messages = new string[Count];
        for (int i = 0; i < messages.Length; i++)
        {
            messages[i] = this[i].Message;
            IsReliable &= this[i].Severity != FindingSeverity.Warning;
        }

        Messages = new ReadOnlyCollection<string>(messages);
    }

    public static FindingList None { get; } = new();

    public IReadOnlyList<string> Messages { get; }

    public bool IsReliable { get; } = true;

    /// <summary>These and one more, unless that is null.</summary>
    public FindingList With(Finding? finding) => finding is null ? this : new FindingList([.. this, finding]);
}
