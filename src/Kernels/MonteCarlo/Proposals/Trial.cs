namespace FastSampling.MonteCarlo;

/// <summary>What importance sampling found from one proposal.</summary>
/// <param name="LogEvidence">The log of the mean weight.</param>
/// <param name="Mcse">Its standard error.</param>
/// <param name="Efficiency">The effective sample size, as a share of the draws.</param>
/// <param name="Mean">The mean of the coordinate that was watched.</param>
internal readonly record struct Trial(double LogEvidence, double Mcse, double Efficiency, double Mean)
{
    /// <summary>By how many standard errors it finds more mass than a result does.</summary>
    public double Excess(EvidenceResult result) => (LogEvidence - result.LogEvidence) / double.Hypot(Mcse, result.LogEvidenceMcse);
}
