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
        Moments =
        [
            .. File.ReadLines(ReferenceData.PathOf("posteriors", name, "reference.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(cells => new ReferenceMoments(cells[0], Number(cells[1]), Number(cells[2]), Number(cells[3]), Number(cells[4]))),
        ];
    }

    public static string[] Names =>
        ["eight_schools", "kidiq", "ar5", "garch", "hmm", "gauss_mix", "wells", "radon", "gp_poisson", "diamonds"];

    public string Name { get; }

    public string DataPath => ReferenceData.PathOf("posteriors", Name, "data.json");

    public ReferenceMoments[] Moments { get; }

    /// <summary>Runs the model's constructor on data that are already in memory.</summary>
    public IModel CreateModel() => create();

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
            _ => throw new ArgumentException($"There is no reference posterior '{Name}'."),
        };
}
