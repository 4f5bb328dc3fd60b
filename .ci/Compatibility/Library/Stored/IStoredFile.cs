namespace Compatibility.Stored;

/// <summary>Something that a release stores and the current version must open. Each has a folder of its own.</summary>
internal interface IStoredFile
{
    string Name { get; }

    /// <summary>Runs on the release: stores the thing, and beside it what the reader should find.</summary>
    void Write(string folder);

    /// <summary>Runs on the current version, and throws unless it finds that.</summary>
    void Read(string folder);
}
