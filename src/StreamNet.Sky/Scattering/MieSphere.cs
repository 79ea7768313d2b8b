using System.Numerics;

namespace StreamNet.Sky.Scattering;

/// <summary>Scattering of light by one homogeneous sphere, from the Mie series.</summary>
public sealed class MieSphere
{
    private readonly Complex[] electric;
    private readonly Complex[] magnetic;

    /// <summary>Sums the series for a sphere of refractive index n + ik.</summary>
    /// <param name="sizeParameter">Circumference over wavelength, from 0.001 to 100,000.</param>
    /// <param name="real">The real part n, above 0 and up to 100.</param>
    /// <param name="imaginary">The imaginary part k, from 0 to 100; positive for absorption.</param>
    /// <exception cref="ArgumentOutOfRangeException">An argument is outside its range.</exception>
    public MieSphere(double sizeParameter, double real, double imaginary)
    {
        double x = sizeParameter is >= 1e-3 and <= 1e5 ? sizeParameter : throw new ArgumentOutOfRangeException(nameof(sizeParameter));
        Complex index = new(
            real is > 0 and <= 100 ? real : throw new ArgumentOutOfRangeException(nameof(real)),
            imaginary is >= 0 and <= 100 ? imaginary : throw new ArgumentOutOfRangeException(nameof(imaginary)));
        int terms = TermsFor(x);
        (electric, magnetic) = (new Complex[terms], new Complex[terms]);
        FillLogarithmicDerivatives(index * x, electric);

        // The Riccati-Bessel function xi = psi - i chi of orders n - 1 and n. Rising recurrence holds as far as the series goes.
        (double sin, double cos) = Math.SinCos(x);
        Complex below = new(sin, -cos);
        Complex xi = new((sin / x) - cos, (-cos / x) - sin);
        Complex inverseIndex = Over(Complex.One, index);
        double extinction = 0, scattering = 0, skew = 0;
        for (int n = 1; n <= terms; n++)
        {
            Complex e = (electric[n - 1] * inverseIndex) + (n / x);
            Complex m = (electric[n - 1] * index) + (n / x);
            Complex a = electric[n - 1] = Over((e * xi.Real) - below.Real, (e * xi) - below);
            Complex b = magnetic[n - 1] = Over((m * xi.Real) - below.Real, (m * xi) - below);
            double weight = (2 * n) + 1;
            extinction += weight * (a.Real + b.Real);
            scattering += weight * (Inner(a, a) + Inner(b, b));
            skew += weight / (n * (n + 1.0)) * Inner(a, b);
            if (n > 1)
            {
                skew += (n - (1.0 / n)) * (Inner(electric[n - 2], a) + Inner(magnetic[n - 2], b));
            }

            (below, xi) = (xi, (weight / x * xi) - below);
        }

        ExtinctionEfficiency = 2 * extinction / (x * x);
        ScatteringEfficiency = 2 * scattering / (x * x);
        Asymmetry = scattering > 0 ? 2 * skew / scattering : 0;
    }

    /// <summary>Extinction cross-section over geometric cross-section.</summary>
    public double ExtinctionEfficiency { get; }

    /// <summary>Scattering cross-section over geometric cross-section.</summary>
    public double ScatteringEfficiency { get; }

    /// <summary>The mean cosine of the scattering angle.</summary>
    public double Asymmetry { get; }

    /// <summary>The coefficients a(n), from n = 1.</summary>
    internal ReadOnlySpan<Complex> Electric => electric;

    /// <summary>The coefficients b(n), from n = 1.</summary>
    internal ReadOnlySpan<Complex> Magnetic => magnetic;

    /// <summary>
    /// The amplitudes scattered perpendicular (S1) and parallel (S2) to the scattering plane, under the convention n + ik.
    /// </summary>
    public (Complex S1, Complex S2) Amplitudes(double scatteringAngleDeg)
    {
        Complex s1 = 0, s2 = 0;
        int n = 1;
        foreach ((double pi, double tau) in AngularFunctions(double.CosPi(scatteringAngleDeg / 180)).Take(electric.Length))
        {
            double weight = ((2 * n) + 1) / (n * (n + 1.0));
            s1 += weight * ((electric[n - 1] * pi) + (magnetic[n - 1] * tau));
            s2 += weight * ((electric[n - 1] * tau) + (magnetic[n - 1] * pi));
            n++;
        }

        return (s1, s2);
    }

    /// <summary>Beyond x the terms die off over a width that grows as its cube root.</summary>
    internal static int TermsFor(double sizeParameter) => (int)(sizeParameter + (4.05 * Math.Cbrt(sizeParameter)) + 2);

    /// <summary>The endless series of pi(n) and tau(n), from n = 1.</summary>
    internal static IEnumerable<(double Pi, double Tau)> AngularFunctions(double cosine)
    {
        double below = 0, pi = 1;
        for (int n = 1; ; n++)
        {
            yield return (pi, (n * cosine * pi) - ((n + 1) * below));
            (below, pi) = (pi, ((((2 * n) + 1) * cosine * pi) - ((n + 1) * below)) / n);
        }
    }

    /// <summary>Falling recurrence forgets its start, provided that it starts well above the turning point at |z|.</summary>
    private static void FillLogarithmicDerivatives(Complex z, Span<Complex> derivatives)
    {
        Complex inverse = Over(Complex.One, z);
        Complex derivative = 0;
        for (int n = (int)Math.Max(derivatives.Length, z.Magnitude + (8 * Math.Cbrt(z.Magnitude))) + 16; n > 1; n--)
        {
            derivative = (n * inverse) - Over(Complex.One, derivative + (n * inverse));
            if (n - 2 < derivatives.Length)
            {
                derivatives[n - 2] = derivative;
            }
        }
    }

    private static double Inner(Complex a, Complex b) => (a.Real * b.Real) + (a.Imaginary * b.Imaginary);

    /// <summary>Division without the built-in guard against overflow, which these magnitudes do not need and which is slow.</summary>
    private static Complex Over(Complex a, Complex b) => a * Complex.Conjugate(b) * (1 / Inner(b, b));
}
