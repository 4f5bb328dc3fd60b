using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>The chains of an HMC or NUTS run.</summary>
internal sealed class HamiltonianEnsemble : Ensemble
{
    private Resettling? resettling;

    private HamiltonianEnsemble(CompiledModel model, SampleOptions options)
        : base(model, options)
    {
        Slots = new HamiltonianSlots(model.Layout);
        Tuning = new HamiltonianTuning(Slots.Dimension) { MaxDepth = options.MaxTreeDepth };
    }

    public HamiltonianSlots Slots { get; }

    public HamiltonianTuning Tuning { get; }

    public override string MethodName => Tuning.Kernel == HamiltonianKernel.NoUTurn ? "nuts" : "hmc";

    public override string Family => "hamiltonian";

    public override double[] InverseMetric => Tuning.MassMatrix.Variances();

    /// <summary>The chains for a model that has a gradient and at least one continuous unknown.</summary>
    public static Ensemble Create(CompiledModel model, SampleOptions options) => new HamiltonianEnsemble(model, options);

    public override bool Records(int statistic) => statistic != Statistic.TreeDepth || Tuning.Kernel == HamiltonianKernel.NoUTurn;

    public void Use(HamiltonianKernel kernel)
    {
        Tuning.Kernel = kernel;
        for (int group = 0; group < Groups.Length && kernel == HamiltonianKernel.NoUTurn; group++)
            ((IHamiltonianGroup)Groups[group]).PrepareNoUTurn();
    }

    public void SetStepFactors(double factor)
    {
        for (int chain = 0; chain < Chains; chain++)
            this[chain, Slots.StepFactor] = factor;
    }

    public override void Adapt()
    {
        new HamiltonianWarmup(this).Run();
        resettling = new Resettling(this);
    }

    public override void Resettle() => resettling!.Run();

    public override void WriteTuning(BinaryWriter writer) => TuningFormat.Write(writer, Tuning);

    public override void ReadTuning(BinaryReader reader)
    {
        TuningFormat.Read(reader, Tuning);
        Use(Tuning.Kernel);
        resettling = new Resettling(this);
    }

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new HamiltonianGroup<T>(evaluator, Tuning, Slots);
}
