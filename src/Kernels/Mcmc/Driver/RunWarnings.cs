using System.Diagnostics;
using System.Reflection;
using FastSampling.CompilerServices;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>The warnings that cannot be read from the draws.</summary>
internal static class RunWarnings
{
    private const string DebugBuild =
        "The model was built without optimisation, as a Debug build is, which makes sampling about 20 times slower. Build with -c Release.";

    public static List<string> Of(Ensemble ensemble)
    {
        var warnings = new List<string>(ensemble.Warnings);
        warnings.AddRange(BoundWarning.Of(ensemble));
        if (IsUnoptimised(ensemble.Target.GetType().Assembly))
            warnings.Add(DebugBuild);
        if (ensemble.Target is LaneByLaneModel)
            warnings.Add(
                $"{ensemble.Target.Name} has no gradient and ran as plain C#, which is far slower. The build's warning FSM012 says why."
            );
        return warnings;
    }

    /// <summary>Why a run has fewer draws than it was to have. Reaching a time limit is no fault if that was the only goal.</summary>
    public static string[] Stopped(Ensemble ensemble, long draws)
    {
        bool cancelled = ensemble.Options.CancellationToken.IsCancellationRequested;
        if (!ensemble.IsWarm)
            return
            [
                cancelled
                    ? "The run was cancelled during warm-up, so it has no draws."
                    : "The TimeLimit passed during warm-up, so the run has no draws. Allow more time.",
            ];
        if (cancelled)
            return [Invariant($"The run was cancelled after {draws:N0} draws a chain.")];
        return ensemble.Options is { TargetEss: null, DrawLimit: null } && draws > 0
            ? []
            : [Invariant($"The TimeLimit ended the run early, after {draws:N0} draws a chain. Allow more time to finish it.")];
    }

    internal static bool IsUnoptimised(Assembly assembly) =>
        assembly.GetCustomAttribute<DebuggableAttribute>() is { IsJITOptimizerDisabled: true };
}
