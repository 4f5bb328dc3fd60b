using System.Diagnostics;
using System.Reflection;
using FastSampling.CompilerServices;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>The findings that cannot be read from the draws.</summary>
internal static class RunWarnings
{
    private const string DebugBuild =
        "The model was built without optimisation, as a Debug build is, which makes sampling about 20 times slower. Build with -c Release.";

    public static List<Finding> Of(Ensemble ensemble)
    {
        var findings = new List<Finding>(ensemble.Findings);
        findings.AddRange(BoundWarning.Of(ensemble));
        if (IsUnoptimised(ensemble.Target.GetType().Assembly))
            findings.Add(Finding.Of(FindingCodes.DebugBuild, DebugBuild));
        if (ensemble.Target is LaneByLaneModel)
            findings.Add(
                Finding.Of(
                    FindingCodes.NoGradient,
                    $"{ensemble.Target.Name} has no gradient and ran as plain C#, which is far slower. The build's warning FSM012 says why."
                )
            );
        return findings;
    }

    /// <summary>Why a run has fewer draws than it was to have. Reaching a time limit is no fault if that was the only goal.</summary>
    public static Finding[] Stopped(Ensemble ensemble, long draws)
    {
        bool cancelled = ensemble.Options.CancellationToken.IsCancellationRequested;
        if (!ensemble.IsWarm)
            return
            [
                cancelled
                    ? Finding.Of(FindingCodes.Cancelled, "The run was cancelled during warm-up, so it has no draws.")
                    : Finding.Of(FindingCodes.TimeLimit, "The TimeLimit passed during warm-up, so the run has no draws. Allow more time."),
            ];
        if (cancelled)
            return [Finding.Of(FindingCodes.Cancelled, Invariant($"The run was cancelled after {draws:N0} draws a chain."))];
        return ensemble.Options is { TargetEss: null, DrawLimit: null } && draws > 0
            ? []
            :
            [
                Finding.Of(
                    FindingCodes.TimeLimit,
                    Invariant($"The TimeLimit ended the run early, after {draws:N0} draws a chain. Allow more time to finish it.")
                ),
            ];
    }

    internal static bool IsUnoptimised(Assembly assembly) =>
        assembly.GetCustomAttribute<DebuggableAttribute>() is { IsJITOptimizerDisabled: true };
}
