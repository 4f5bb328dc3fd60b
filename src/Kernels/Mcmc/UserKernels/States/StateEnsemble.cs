using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Runs <see cref="StateChain{TState}"/>s in the shared driver, whose lanes hold only what they record.</summary>
internal sealed class StateEnsemble<TState> : Ensemble
{
    private readonly IStateSpace<TState> space;
    private readonly StateChain<TState>[] chains;

    public StateEnsemble(IStateSpace<TState> space, SampleOptions options)
        : base(ModelOf(space), options)
    {
        CustomEnsemble.RequireUntuned(options);
        if (options.Starts is not null)
            throw new ArgumentException(
                "Starts holds numbers, so it cannot give a state of your own type. Return the start from IStateSpace.Start.",
                nameof(options)
            );
        (this.space, chains) = (space, new StateChain<TState>[options.Chains]);
    }

    public override string MethodName => "metropolis-hastings";

    public static FlatModel ModelOf(IStateSpace<TState> space)
    {
        ArgumentNullException.ThrowIfNull(space);
        return new FlatModel(space.GetType().Name, space.Names ?? [], [], nameof(space));
    }

    public TState Current(int chain) => chains[chain].Current;

    public override void WriteTuning(BinaryWriter writer) => throw NoCheckpoint();

    public override void ReadTuning(BinaryReader reader) => throw NoCheckpoint();

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new Group<T>(evaluator, this);

    protected override void FindStarts()
    {
        for (int chain = 0; chain < chains.Length; chain++)
        {
            chains[chain] = new StateChain<TState>(space, new XoshiroRandom(Seed, chain), chain);
            chains[chain].FindStart();
        }
    }

    private static NotSupportedException NoCheckpoint() => new("A checkpoint cannot hold states of your own type.");

    private sealed class Group<T>(Evaluator<T> evaluator, StateEnsemble<TState> owner) : ChainGroup<T>(evaluator, Statistic.BasicCount, 0)
        where T : unmanaged, ILanes<T>
    {
        private readonly double[] row = new double[evaluator.Model.Layout.QuantityCount + Statistic.BasicCount];

        public override void Refresh() { }

        protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
        {
            Span<double> cells = LaneSpan.Doubles(rows);
            for (int lane = 0; lane < Count; lane++)
            {
                StateChain<TState> chain = owner.chains[FirstChain + lane];
                for (int draw = 0; draw < count; draw++)
                {
                    for (int step = 0; step < thin; step++)
                        row[PositionLength + Statistic.Acceptance] = chain.Step() ? 1 : 0;
                    row[PositionLength + Statistic.LogDensity] = chain.LogDensity;

                    // A number that Record leaves out must not keep another chain's value.
                    row.AsSpan(0, PositionLength).Clear();
                    owner.space.Record(chain.Current, row.AsSpan(0, PositionLength));
                    for (int i = 0; i < row.Length; i++)
                        cells[(draw * row.Length + i) * T.Count + lane] = row[i];
                }
            }
        }
    }
}
