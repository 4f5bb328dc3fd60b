using System.Diagnostics;
using FastSampling.Models;
using FastSampling.Simd;
using static FastSampling.Benchmarks.Gradients.DraftSpellings;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>
/// Prints the time of each draft's gradient beside its loop's. Each figure is the best of many short turns, taken alternately.
/// </summary>
internal static class DraftTimes
{
    private const int Rows = 2000;
    private const int Turns = 300;
    private const int GradientsPerTurn = 50;

    public static void Print()
    {
        var random = new Random(1);
        Sale NextSale() =>
            new(
                $"{(char)('A' + random.Next(8))}",
                new DateTime(2024, 1, 1).AddDays(random.Next(365)),
                random.Next(5) == 0 ? null : random.NextDouble(),
                random.NextDouble(),
                random.Next(1000) / 100m
            );

        List<Sale> sales = [.. Enumerable.Range(0, Rows).Select(_ => NextSale())];
        T[] Column<T>(Func<Sale, T> cell) => [.. sales.Select(cell)];
        (double[] y, double[] x) = (Column(sale => sale.Units), Column(sale => sale.Price ?? 0));
        var store = Factor.Of(Column(sale => sale.Store));

        Console.WriteLine($"Nanoseconds for a gradient in all lanes of {VectorWidth.Bits} bits: the draft, its loop, and their ratio");
        Print("Sum over a list", new SumModel([.. y]), new SumLoopModel(y));
        Print("Zip", new ZippedModel(x, y), new ZippedLoopModel(x, y));
        Print("Query over records with gaps", new GapsModel(sales), new GapsLoopModel(Column(sale => sale.Price.HasValue), x, y));
        Print(
            "Text and dates",
            new DatedModel(sales),
            new DatedLoopModel(Column(sale => sale.Store == "A"), Column(sale => sale.Date.DayOfYear), y)
        );
        Print(
            "Factor and decimals",
            new GroupedModel(sales, store),
            new GroupedLoopModel(Column(sale => (double)sale.Amount), Column(sale => sale.Date.Month), [.. store], store.LevelCount)
        );
        Print("Local list", new ListedModel(y), new ListedLoopModel(y));
        Print("TensorPrimitives", new TensorsModel(x), new TensorsLoopModel(x));
    }

    private static void Print(string name, IModel draft, IModel loop)
    {
        double[] point = [.. Enumerable.Repeat(0.01, loop.Dimension)];
        if (Math.Abs(draft.LogDensity(point) / loop.LogDensity(point) - 1) > 1e-10)
            throw new InvalidOperationException($"The two forms of '{name}' differ.");
        double[] times = VectorWidth.Bits switch
        {
            512 => Best<Lanes512>(draft, loop),
            256 => Best<Lanes256>(draft, loop),
            _ => Best<Lanes128>(draft, loop),
        };
        Console.WriteLine(FormattableString.Invariant($"| {name} | {times[0]:N0} | {times[1]:N0} | {times[0] / times[1]:F2} |"));
    }

    private static double[] Best<T>(params IModel[] models)
        where T : unmanaged, ILanes<T>
    {
        Evaluator<T>[] evaluators = [.. models.Select(model => new Evaluator<T>(model.Compiled))];
        AlignedBuffer<T> point = new(models[0].Dimension),
            gradient = new(models[0].Dimension);
        point.Span.Fill(0.01);
        double[] best = [.. models.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < Turns * models.Length; turn++)
        {
            int which = turn % models.Length;
            long start = Stopwatch.GetTimestamp();
            for (int i = 0; i < GradientsPerTurn; i++)
                evaluators[which].NaturalGradient(point.Span, gradient.Span);
            best[which] = Math.Min(best[which], 1e9 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / GradientsPerTurn);
        }

        return best;
    }
}
