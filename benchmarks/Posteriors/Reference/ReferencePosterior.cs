using System.Globalization;
using System.Text.Json;
using FastSampling.Tests.Support;
using static FastSampling.Posteriors.ReferenceModels;

namespace FastSampling.Posteriors;

/// <summary>A real posterior: its data, its model, and the moments that a long Stan run found.</summary>
internal sealed class ReferencePosterior
{
    private readonly JsonElement data;
    private readonly Func<IModel> create;

    public ReferencePosterior(string name)
    {
        Name = name;
        data = JsonElement.Parse(File.ReadAllText(DataPath));
        create = Bind();
        string reference = Path.Combine(Folder, "reference.csv");
        Moments =
        [
            .. (File.Exists(reference) ? File.ReadLines(reference) : [])
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(cells => new ReferenceMoments(
                    cells[0],
                    Number(cells[1]),
                    Number(cells[2]),
                    Number(cells[3]),
                    IsHard ? null : Number(cells[4])
                )),
        ];
    }

    public static string[] Names =>
        ["eight_schools", "kidiq", "ar5", "garch", "hmm", "gauss_mix", "wells", "radon", "gp_poisson", "diamonds"];

    /// <summary>The hard posteriors that have no ODE. Their models are compiled from the reference data's folder, as they are.</summary>
    public static string[] HardNames =>
        ["seeds", "radon_slopes", "pilots", "irt_2pl", "uk_drivers", "accel_gp", "prophet", "bym2", "ovarian"];

    public static string[] AllNames => [.. Names, .. HardNames, "one_comp"];

    public string Name { get; }

    public bool IsHard => !Names.Contains(Name);

    public string DataPath => Path.Combine(Folder, "data.json");

    public ReferenceMoments[] Moments { get; }

    private string Folder => ReferenceData.PathOf(IsHard ? "hard" : "posteriors", Name);

    /// <summary>Runs the model's constructor on data that are already in memory.</summary>
    public IModel CreateModel() => create();

    /// <summary>The same for the non-centred form, or null if none was written.</summary>
    public IModel? CreateNonCentred() =>
        Name switch
        {
            "seeds" => new NonCentredModels.SeedsModel(Read<int[]>("n"), Read<int[]>("N"), Reals("x1"), Reals("x2")),
            "radon_slopes" => new NonCentredModels.RadonSlopesModel(
                Read<int>("J"),
                Indices("county_idx"),
                Reals("floor_measure"),
                Reals("log_radon")
            ),
            "pilots" => new NonCentredModels.PilotsModel(
                Read<int>("n_groups"),
                Read<int>("n_scenarios"),
                Indices("group_id"),
                Indices("scenario_id"),
                Reals("y")
            ),
            "irt_2pl" => new NonCentredModels.IrtModel(Read<int>("I"), Read<int>("J"), Read<int[][]>("y")),
            _ => null,
        };

    public bool IsRight(FitQuality fit) => IsHard ? fit.IsRightIfHard : fit.IsRight;

    public T Read<T>(string key) => data.GetProperty(key).Deserialize<T>()!;

    public double[,] Matrix(string key, int copies = 1)
    {
        double[][] rows = Read<double[][]>(key);
        var matrix = new double[rows.Length * copies, rows[0].Length];
        for (int row = 0; row < matrix.GetLength(0); row++)
        {
            for (int column = 0; column < matrix.GetLength(1); column++)
                matrix[row, column] = rows[row % rows.Length][column];
        }

        return matrix;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Func<IModel> With<T>(T data, Func<T, IModel> construct) => () => construct(data);

    private double[] Reals(string key) => Read<double[]>(key);

    private int[] Indices(string key) => Array.ConvertAll(Read<int[]>(key), fromOne => fromOne - 1);

    private Func<IModel> Bind() =>
        Name switch
        {
            "eight_schools" => With((y: Reals("y"), sigma: Reals("sigma")), d => new EightSchoolsModel(d.y, d.sigma)),
            "kidiq" => With((score: Reals("score"), hs: Reals("hs"), iq: Reals("iq")), d => new KidIqModel(d.score, d.hs, d.iq)),
            "ar5" => With((lags: Read<int>("K"), y: Reals("y")), d => new AutoregressionModel(d.lags, d.y)),
            "garch" => With((y: Reals("y"), sigma1: Read<double>("sigma1")), d => new GarchModel(d.y, d.sigma1)),
            "hmm" => With(Reals("y"), y => new HiddenMarkovModel(y)),
            "gauss_mix" => With(Reals("y"), y => new GaussianMixtureModel(y)),
            "wells" => With((x: Matrix("x"), switched: Read<int[]>("switched")), d => new WellsModel(d.x, d.switched)),
            "radon" => With(
                (count: Read<int>("J"), county: Read<int[]>("county"), floored: Reals("floored"), y: Reals("y")),
                d => new RadonModel(d.count, d.county, d.floored, d.y)
            ),
            "gp_poisson" => With((x: Reals("x"), k: Read<int[]>("k")), d => new GaussianProcessModel(d.x, d.k)),
            "diamonds" => With((x: Matrix("x"), y: Reals("y")), d => new DiamondsModel(d.x, d.y)),
            "one_comp" => OneCompartment.Bind(this),
#if HARD_MODELS
            _ when HardData.Models.TryGetValue(Name, out var bind) => With(data, bind),
#endif
            _ => throw new ArgumentException($"There is no reference posterior '{Name}'."),
        };
}
