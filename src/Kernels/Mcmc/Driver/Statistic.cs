namespace FastSampling.Mcmc;

/// <summary>What a chain's state holds after its position. Every kernel has the first two, Hamiltonian ones all.</summary>
internal static class Statistic
{
    public const int LogDensity = 0;
    public const int Acceptance = 1;
    public const int BasicCount = 2;

    public const int StepSize = 2;
    public const int TreeDepth = 3;
    public const int Leapfrogs = 4;
    public const int Divergent = 5;
    public const int Energy = 6;
    public const int HamiltonianCount = 7;
}
