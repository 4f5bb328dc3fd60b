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

    /// <summary>The first group's, which warm-up may use between rounds.</summary>
    public TransportedDensity Density => ((IHamiltonianGroup)Groups[0]).Density;

    public override string MethodName => Tuning.Kernel == HamiltonianKernel.NoUTurn ? "nuts" : "hmc";

    public override string Family => "hamiltonian";

    /// <summary>In learned coordinates the mass matrix says nothing of the model's.</summary>
    public override double[]? InverseMetric => Density.Map is null ? Tuning.MassMatrix.Variances() : null;

    public override bool HasExtendedTuning => Tuning.RetryError != HamiltonianTuning.FirstRetryError;

    /// <summary>The chains for a model that has a gradient and at least one continuous unknown.</summary>
    public static Ensemble Create(CompiledModel model, SampleOptions options) => new HamiltonianEnsemble(model, options);

    public override bool Records(int statistic) => statistic != Statistic.TreeDepth || Tuning.Kernel == HamiltonianKernel.NoUTurn;

    public void Use(HamiltonianKernel kernel)
    {
        Tuning.Kernel = kernel;
        for (int group = 0; group < Groups.Length && kernel == HamiltonianKernel.NoUTurn; group++)
            ((IHamiltonianGroup)Groups[group]).PrepareNoUTurn();
    }

    /// <summary>Gives the chains new coordinates, and leaves them at the same points of the model.</summary>
    public void SetMap(TransportMap? map)
    {
        double[] positions = new double[checked(Chains * PositionLength)];
        for (int cell = 0; cell < positions.Length; cell++)
            positions[cell] = this[cell / PositionLength, cell % PositionLength];
        Density.ToModel(positions);
        UseMap(map);
        Density.FromModel(positions);
        for (int cell = 0; cell < positions.Length; cell++)
            this[cell / PositionLength, cell % PositionLength] = positions[cell];
        Refresh();
    }

    /// <summary>Says what coordinates the chains' states are in.</summary>
    public void UseMap(TransportMap? map)
    {
        foreach (ChainGroup group in Groups)
            ((IHamiltonianGroup)group).Density.Map = map;
    }

    public override void ToModel(Span<double> position) => Density.ToModel(position);

    public override void FromModel(Span<double> position) => Density.FromModel(position);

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

    /// <summary>Walls and jumps, for which warm-up left the retries short, are beyond any tuning.</summary>
    public override bool CanAdaptAgain => Tuning.FinestDivision > HamiltonianTuning.LeastDivision;

    public override void Resettle() => resettling!.Run();

    public override void WriteTuning(BinaryWriter writer)
    {
        TuningFormat.Write(writer, Tuning);
        if (HasExtendedTuning)
            TuningFormat.WriteExtension(writer, Tuning, Density.Map);
    }

    public override void ReadTuning(BinaryReader reader)
    {
        TuningFormat.Read(reader, Tuning);
        if (TuningFormat.ReadExtension(reader, Tuning) is { } map)
            UseMap(map);
        Use(Tuning.Kernel);
        resettling = new Resettling(this);
    }

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new HamiltonianGroup<T>(evaluator, Tuning, Slots);
}
