namespace StreamNet.Atmosphere;

/// <summary>
/// Averages observations into one for a model. Their own errors come mostly from calibration and the lidar ratio, which averaging
/// does not reduce, so the mean of the errors is kept whole. The default value holds no observation.
/// </summary>
internal readonly record struct ObservationMean(int Count, double Sum, double SumOfSquares, double SumOfErrors)
{
    /// <summary>Of the bins from one up to another that are usable and have a value. An error that is missing counts as none.</summary>
    public static ObservationMean Of(ReadOnlySpan<float> values, ReadOnlySpan<float> errors, ReadOnlySpan<bool> usable, int from, int to)
    {
        (int count, double sum, double squares, double sumOfErrors) = (0, 0, 0, 0);
        for (int bin = from, end = Math.Min(to, values.Length); bin < end; bin++)
        {
            if (usable[bin] && float.IsFinite(values[bin]))
            {
                double value = values[bin];
                count++;
                sum += value;
                squares += value * value;
                sumOfErrors += bin < errors.Length && float.IsFinite(errors[bin]) ? errors[bin] : 0;
            }
        }

        return new(count, sum, squares, sumOfErrors);
    }

    public ObservationMean With(double value, double error) =>
        new(Count + 1, Sum + value, SumOfSquares + (value * value), SumOfErrors + error);

    /// <summary>For the samples of a window: the standard error of their scatter is added in quadrature.</summary>
    public (double Value, double Error) OverTime()
    {
        double varianceOfMean = Count > 1 ? Math.Max(0, SumOfSquares - (Sum * Sum / Count)) / (Count - 1) / Count : 0;
        double error = SumOfErrors / Count;
        return Count == 0 ? (double.NaN, double.NaN) : (Sum / Count, Math.Sqrt((error * error) + varianceOfMean));
    }

    /// <summary>For the bins of a layer, whose scatter is the profile's shape and no error. NaN where too few have a value.</summary>
    /// <param name="binsInLayer">With a value or without.</param>
    /// <param name="minimumCoverage">The share of them that must have one.</param>
    /// <param name="minimumRelativeError">A floor on the error.</param>
    public (double Value, double Error) OverLayer(double binsInLayer, double minimumCoverage, double minimumRelativeError) =>
        Count > 0 && Count >= minimumCoverage * binsInLayer
            ? (Sum / Count, Math.Max(SumOfErrors, minimumRelativeError * Math.Abs(Sum)) / Count)
            : (double.NaN, double.NaN);
}
