namespace StreamNet.Sky.Scattering;

/// <summary>
/// The optical depths of a size distribution of spheres and spheroids at one wavelength, as rows laid out by
/// <see cref="KernelGrid"/>. It keeps working space, so one thread uses it at a time.
/// </summary>
internal sealed class ParticleOptics
{
    private readonly IndexedKernels spheres, spheroids;

    // For each table row within the range of radii: its spline weights, the wavenumber times the share of it that is in range,
    // and that times dV/dln r.
    private readonly double[][] splines;
    private readonly double[] scales;
    private readonly double[] amounts;

    // The two shapes mixed, and what they were mixed for.
    private readonly float[] rows;
    private (double Real, double Imaginary, double SphericalFraction) kind = (double.NaN, double.NaN, double.NaN);

    public ParticleOptics(double wavelengthNm)
    {
        if (!Covers(wavelengthNm))
        {
            throw new ArgumentOutOfRangeException(nameof(wavelengthNm), wavelengthNm, "The kernels cover 330 to 2300 nm.");
        }

        double wavenumber = 2000 * Math.PI / wavelengthNm;
        double RadiusAt(int row) => KernelGrid.SizeAt(row) / wavenumber;
        double ShareOf(int row) => Math.Min(1, 0.5 + (Math.Log(Math.Min(
            RadiusAt(row) / SizeDistribution.SmallestRadiusUm, SizeDistribution.LargestRadiusUm / RadiusAt(row))) / KernelGrid.LnSizeStep));
        int[] inRange = [.. Enumerable.Range(0, KernelGrid.SizeCount).Where(row => ShareOf(row) > 0)];
        spheres = new IndexedKernels(KernelTable.Spheres, inRange[0], inRange.Length);
        spheroids = new IndexedKernels(KernelTable.Spheroids, inRange[0], inRange.Length);
        splines = [.. inRange.Select(row => SizeDistribution.WeightsAt(RadiusAt(row)))];
        scales = [.. inRange.Select(row => wavenumber * ShareOf(row))];
        amounts = new double[inRange.Length];
        rows = new float[inRange.Length * KernelGrid.RowLength];
    }

    /// <summary>The optical depths of the particles last given to <see cref="Set"/>.</summary>
    public float[] Total { get; } = new float[KernelGrid.RowLength];

    public static bool Covers(double wavelengthNm) =>
        wavelengthNm is >= KernelGrid.ShortestWavelengthNm and <= KernelGrid.LongestWavelengthNm;

    /// <summary>
    /// Takes the coefficients of a <see cref="SizeDistribution"/>, a refractive index, and the share of the volume in spheres.
    /// </summary>
    public void Set(ReadOnlySpan<double> coefficients, double real, double imaginary, double sphericalFraction)
    {
        if (kind != (real, imaginary, sphericalFraction))
        {
            kind = (real, imaginary, sphericalFraction);
            Array.Clear(rows);
            foreach ((IndexedKernels shape, double share) in Shapes())
            {
                Lanes.AddScaled(shape.At(real, imaginary), (float)share, rows);
            }
        }

        Array.Clear(Total);
        for (int row = 0; row < amounts.Length; row++)
        {
            double logarithm = 0;
            for (int i = 0; i < SizeDistribution.Count; i++)
            {
                logarithm += splines[row][i] * coefficients[i];
            }

            amounts[row] = scales[row] * Math.Exp(logarithm);
            Lanes.AddScaled(rows.AsSpan(row * KernelGrid.RowLength), (float)amounts[row], Total);
        }
    }

    /// <summary>The derivative of <see cref="Total"/> by one coefficient of the size distribution.</summary>
    public void DifferentiateBySize(int coefficient, Span<float> derivative)
    {
        derivative.Clear();
        for (int row = 0; row < amounts.Length; row++)
        {
            if (splines[row][coefficient] != 0)
            {
                Lanes.AddScaled(rows.AsSpan(row * KernelGrid.RowLength), (float)(amounts[row] * splines[row][coefficient]), derivative);
            }
        }
    }

    /// <summary>The derivatives of <see cref="Total"/> by the real index and by the logarithm of the imaginary index.</summary>
    public void DifferentiateByIndex(Span<float> byReal, Span<float> byLnImaginary)
    {
        byReal.Clear();
        byLnImaginary.Clear();
        foreach ((IndexedKernels shape, double share) in Shapes())
        {
            shape.AddSlopes(kind.Real, kind.Imaginary, amounts, share, byReal, byLnImaginary);
        }
    }

    /// <summary>The derivative of <see cref="Total"/> by the spherical fraction.</summary>
    public void DifferentiateByShape(Span<float> derivative)
    {
        derivative.Clear();
        IndexedKernels.AddRows(spheres.At(kind.Real, kind.Imaginary), amounts, 1, derivative);
        IndexedKernels.AddRows(spheroids.At(kind.Real, kind.Imaginary), amounts, -1, derivative);
    }

    /// <summary>Those that have a share of the volume.</summary>
    private (IndexedKernels Shape, double Share)[] Shapes() => kind.SphericalFraction switch
    {
        1 => [(spheres, 1)],
        0 => [(spheroids, 1)],
        double fraction => [(spheres, fraction), (spheroids, 1 - fraction)],
    };
}
