using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace StreamNet.Sky.Scattering;

/// <summary>Legendre functions and their quadrature.</summary>
internal static class Legendre
{
    private static readonly ConcurrentDictionary<int, (double[] Nodes, double[] Weights)> Rules = new();

    /// <summary>The Gauss rule on [-1, 1]. The arrays are shared, and must not be changed.</summary>
    public static (double[] Nodes, double[] Weights) GaussRule(int order) => Rules.GetOrAdd(order, static count =>
    {
        GaussLegendreRule rule = new(-1, 1, count);
        return (rule.Abscissas, rule.Weights);
    });

    /// <summary>
    /// The positive half of the rule of twice the order, which integrates an even function over [0, 1]. It is refined to the last digit,
    /// since the T-matrix's integrals cancel to that.
    /// </summary>
    public static (double[] Nodes, double[] Weights) UpperHalfRule(int count)
    {
        int order = 2 * count;
        double[] nodes = [.. GaussRule(order).Nodes.Where(node => node > 0)], weights = new double[count];
        double[] values = new double[order + 1];
        for (int i = 0; i < count; i++)
        {
            for (int step = 0; step < 2; step++)
            {
                Polynomials(nodes[i], values);
                double sineSquared = (1 - nodes[i]) * (1 + nodes[i]);
                double slope = order * (values[^2] - (nodes[i] * values[^1])) / sineSquared;
                (nodes[i], weights[i]) = (nodes[i] - (values[^1] / slope), 2 / (sineSquared * slope * slope));
            }
        }

        return (nodes, weights);
    }

    /// <summary>P(l) for l = 0, 1, ...</summary>
    public static void Polynomials(double cosine, Span<double> values)
    {
        double below = 0, value = 1;
        for (int l = 0; l < values.Length; l++)
        {
            values[l] = value;
            double share = l / (l + 1.0);
            (below, value) = (value, ((1 + share) * cosine * value) - (share * below));
        }
    }
}
