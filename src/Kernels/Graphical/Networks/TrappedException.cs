namespace FastSampling.Graphical;

/// <summary>Gibbs chains cannot be trusted to mix. It never reaches the user: the catcher tries another method or adds advice.</summary>
internal sealed class TrappedException(string message) : InvalidOperationException(message);
