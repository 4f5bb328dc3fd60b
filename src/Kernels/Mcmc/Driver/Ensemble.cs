using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;

namespace FastSampling.Mcmc;

/// <summary>
/// All the chains of one run. A sampling method derives from this: it makes the groups, tunes them in warm-up and stores
/// that tuning. Whatever it pools must be summed in chain order, so that neither width nor threads change a bit.
/// </summary>
internal abstract partial class Ensemble
{
    /// <summary>Room for the findings of a refit, which must not allocate.</summary>
    public const int SpareFindings = 4;

    private Team team = null!;
    private int laneShift;

    /// <exception cref="ArgumentException">An option is out of range.</exception>
    protected Ensemble(CompiledModel model, SampleOptions options)
    {
        options.Check();
        (Model, Options, Chains) = (model, options, options.Chains);
        Seed = options.ChooseSeed();
        Trace = new WarmupTrace(Chains);
        Progress = new ProgressReporter(this);
        Stop = new StopSignal(options.CancellationToken);
    }

    public CompiledModel Model { get; private set; }

    /// <summary>The user's model, which <see cref="Model"/> may give other coordinates.</summary>
    public CompiledModel Target => (Model as ReparameterisedModel)?.Target ?? Model;

    public SampleOptions Options { get; }

    public long Seed { get; set; }

    public int Chains { get; private set; }

    public ChainGroup[] Groups { get; private set; } = [];

    /// <summary>Where the <see cref="Statistic"/>s start in a state.</summary>
    public int PositionLength => Groups[0].PositionLength;

    /// <summary>How many of the last chains were put in a mode that may prove to hold no mass. Restarting them is no news.</summary>
    public int Scouts { get; set; }

    /// <summary>The posterior's shape, if that is nearly normal and every chain starts at a draw from it.</summary>
    public AffineMap? StartingShape { get; set; }

    /// <summary>Whether warm-up took the necks out of the funnels, and saw for itself that the chains can go down them.</summary>
    public bool HasNoNecks { get; set; }

    /// <summary>What warm-up has to tell the user, in plain words.</summary>
    public List<Finding> Findings { get; } = new(SpareFindings);

    /// <summary>Whether a search has shown that the chains start in all the modes that matter, so that no restart can hide one.</summary>
    public bool CoversModes { get; set; }

    public WarmupTrace Trace { get; set; }

    public ProgressReporter Progress { get; }

    /// <summary>The kernel's name in results, such as "nuts". It may change in warm-up.</summary>
    public abstract string MethodName { get; }

    /// <summary>What a checkpoint must have come from. Warm-up does not change it.</summary>
    public virtual string Family => MethodName;

    /// <summary>Whether the groups hold quantities in place of unconstrained positions.</summary>
    public virtual bool IsOnNaturalScale => false;

    /// <summary>The diagonal of the inverse metric, if the method has one.</summary>
    public virtual double[]? InverseMetric => null;

    /// <summary>Whether <see cref="WriteTuning"/> writes more than release 0.1.0 did.</summary>
    public virtual bool HasExtendedTuning => false;

    /// <summary>One slot of one chain's state.</summary>
    public double this[int chain, int slot]
    {
        get => Groups[chain >> laneShift].Get(chain & ((1 << laneShift) - 1), slot);
        set => Groups[chain >> laneShift].Set(chain & ((1 << laneShift) - 1), slot, value);
    }

    public double StatisticOf(int chain, int statistic) => this[chain, PositionLength + statistic];

    /// <summary>A chain's position in the coordinates of <see cref="Model"/>, which its slots need not be in.</summary>
    public double[] PositionOf(int chain)
    {
        double[] position = new double[PositionLength];
        ReadPosition(chain, position);
        return position;
    }

    /// <inheritdoc cref="PositionOf"/>
    public void ReadPosition(int chain, Span<double> position)
    {
        for (int slot = 0; slot < position.Length; slot++)
            position[slot] = this[chain, slot];
        ToModel(position);
    }

    /// <summary>Turns a position as the slots hold it into one of <see cref="Model"/>. It allocates nothing.</summary>
    public virtual void ToModel(Span<double> position) { }

    /// <summary>The inverse of <see cref="ToModel"/>.</summary>
    public virtual void FromModel(Span<double> position) { }

    public double LogDensity(int chain) => StatisticOf(chain, Statistic.LogDensity);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MeanAcceptance()
    {
        double sum = 0;
        for (int chain = 0; chain < Chains; chain++)
            sum += StatisticOf(chain, Statistic.Acceptance);
        return sum / Chains;
    }

    /// <summary>Whether the kernel has this <see cref="Statistic"/>.</summary>
    public virtual bool Records(int statistic) => statistic < Groups[0].StatisticCount;

    public XoshiroState GetStream(int chain) => Groups[chain >> laneShift].GetStream(chain - Groups[chain >> laneShift].FirstChain);

    public void SetStream(int chain, XoshiroState stream)
    {
        ChainGroup group = Groups[chain >> laneShift];
        int first = chain - group.FirstChain,
            end = chain == Chains - 1 ? group.Lanes : first + 1;
        for (int lane = first; lane < end; lane++)
            group.SetStream(lane, stream);
    }

    /// <summary>Gives a chain another's state. It keeps its own stream, so the two part at once.</summary>
    public void CopyChain(int from, int to)
    {
        for (int slot = 0; slot < Groups[0].StateLength; slot++)
            this[to, slot] = this[from, slot];
    }

    /// <summary>Makes the groups, seeds the streams and finds a start for each chain.</summary>
    public void Start()
    {
        CreateGroups(Chains);
        SeedStreams();
        FindStarts();
    }

    /// <summary>Gives each chain its own part of the seed's stream 0.</summary>
    public void SeedStreams()
    {
        XoshiroState[] streams = RandomStreams.Substreams(XoshiroState.FromSeed(Seed), Chains);
        for (int chain = 0; chain < Chains; chain++)
            SetStream(chain, streams[chain]);
    }

    /// <summary>Makes groups for this many chains, with empty states.</summary>
    public void CreateGroups(int chains)
    {
        int bits = VectorWidth.Bits,
            lanes = bits / 64;
        (Chains, laneShift) = (chains, int.Log2(lanes));
        Groups = new ChainGroup[(chains + lanes - 1) / lanes];
        for (int i = 0; i < Groups.Length; i++)
        {
            Groups[i] =
                bits == 512 ? CreateGroup512()
                : bits == 256 ? CreateGroup256()
                : CreateGroup128();
            (Groups[i].FirstChain, Groups[i].Count) = (i * lanes, Math.Min(lanes, chains - i * lanes));
        }

        (team, beforeRound) = (new Team(Math.Min(Options.Threads, Groups.Length)), null);
    }

    /// <summary>Calls <see cref="ChainGroup.Refresh"/> on every group.</summary>
    public void Refresh()
    {
        foreach (ChainGroup group in Groups)
            group.Refresh();
    }

    /// <summary>Takes a model of the same method and layout, and leaves the chains where they are.</summary>
    public void SetModel(CompiledModel model)
    {
        if (Model is ReparameterisedModel reparameterised)
        {
            reparameterised.Target = model;
            return;
        }

        Model = model;
        foreach (ChainGroup group in Groups)
            group.SetModel(model);
    }

    /// <summary>Warms the chains up by calls of <see cref="Burn"/>, and tunes the kernel between them.</summary>
    public virtual void Adapt() => Burn(Options.Warmup ?? 1000);

    /// <summary>Whether a second <see cref="Adapt"/> could improve a tuning that the draws showed to be poor.</summary>
    public virtual bool CanAdaptAgain => false;

    /// <summary>How many runs of draws have been given up for more warm-up.</summary>
    public int Attempts { get; private set; }

    /// <summary>Forgets the draws so far, so that warm-up can go on.</summary>
    public void GiveUpDraws()
    {
        (IsWarm, Attempts, warmupProgress) = (false, Attempts + 1, 0);
        foreach (ChainGroup group in Groups)
            group.Divergences = 0;
    }

    /// <summary>
    /// Moves the chains to the posterior of new data by calls of <see cref="Burn"/>. It keeps the tuning and allocates nothing.
    /// </summary>
    public virtual void Resettle() => Burn(Options.Warmup ?? 1000);

    /// <summary>Writes the tuning that the chains share. What differs between them belongs in their state.</summary>
    public virtual void WriteTuning(BinaryWriter writer) { }

    /// <summary>Reads what <see cref="WriteTuning"/> wrote, in place of <see cref="Adapt"/>. The groups exist.</summary>
    public virtual void ReadTuning(BinaryReader reader) { }

    /// <summary>Puts each chain at a position of finite log density.</summary>
    protected virtual void FindStarts() => new StartFinder(this).Find();

    protected abstract ChainGroup CreateGroup<T>(Evaluator<T> evaluator)
        where T : unmanaged, ILanes<T>;

    // One method for each width, since naming a lane type loads it, which takes milliseconds.
    private ChainGroup CreateGroup512() => CreateGroup(new Evaluator<Lanes512>(Model));

    private ChainGroup CreateGroup256() => CreateGroup(new Evaluator<Lanes256>(Model));

    private ChainGroup CreateGroup128() => CreateGroup(new Evaluator<Lanes128>(Model));
}
