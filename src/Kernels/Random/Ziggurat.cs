using System.Runtime.CompilerServices;

namespace FastSampling.Randomness;

/// <summary>
/// Single normal variates by the ziggurat of Marsaglia and Tsang (2000): 256 layers of equal area under exp(-x^2 / 2).
/// The layer and the position in it come from separate bits.
/// </summary>
internal static class Ziggurat
{
    private const int Layers = 256;
    private const double TailStart = 3.654152885361009;
    private const double LayerArea = 0.004928673233974655;

    // Layer i spans heights Heights[i] to Heights[i + 1] and has half-width Edges[i]. Layer 0 includes the tail's area.
    private static readonly double[] Edges = FindEdges();
    private static readonly double[] Heights = Array.ConvertAll(Edges, Curve);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextNormal(XoshiroRandom random)
    {
        ulong bits = random.NextUInt64();
        int layer = (byte)bits;
        double x = (((long)bits >> 10) | 1) * (1.0 / (1L << 53)) * Edges[layer];
        return Math.Abs(x) < Edges[layer + 1] ? x : Overhang(random, layer, x);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Overhang(XoshiroRandom random, int layer, double x)
    {
        if (layer > 0)
            return Heights[layer] + random.NextOpenUniform() * (Heights[layer + 1] - Heights[layer]) < Curve(x) ? x : NextNormal(random);

        while (true)
        {
            double excess = -Math.Log(random.NextOpenUniform()) / TailStart;
            if (excess * excess < -2 * Math.Log(random.NextOpenUniform()))
                return Math.CopySign(TailStart + excess, x);
        }
    }

    private static double Curve(double x) => Math.Exp(-0.5 * x * x);

    private static double[] FindEdges()
    {
        double[] edges = new double[Layers + 1];
        edges[0] = LayerArea / Curve(TailStart);
        edges[1] = TailStart;
        for (int i = 2; i < Layers; i++)
            edges[i] = Math.Sqrt(-2 * Math.Log(Curve(edges[i - 1]) + LayerArea / edges[i - 1]));
        return edges;
    }
}
