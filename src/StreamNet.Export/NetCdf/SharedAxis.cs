using System.Collections;
using Google.Protobuf.Collections;
using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>The union of the heights, wavelengths or radii of a file's products, and where each product's own values fall on it.</summary>
internal sealed class SharedAxis
{
    private readonly Grid[] gridsByRecord;

    /// <param name="lists">Each product's coordinates; null for none.</param>
    public SharedAxis(IList?[] lists)
    {
        // Neighbours nearly always share their coordinates, and then share one grid here.
        gridsByRecord = new Grid[lists.Length];
        List<Grid> grids = [];
        for (int record = 0; record < lists.Length; record++)
        {
            if (record == 0 || !AreEqual(lists[record], lists[record - 1]))
            {
                grids.Add(new Grid(lists[record]));
            }

            gridsByRecord[record] = grids[^1];
        }

        Values = [];
        foreach (Grid grid in grids)
        {
            Values = Union(Values, grid.Sorted());
        }

        grids.ForEach(grid => grid.PlaceOn(Values));
    }

    /// <summary>
    /// Rising. A coordinate that one product gives twice, as for two channels of one wavelength, is here twice, so that neither is lost.
    /// </summary>
    public double[] Values { get; }

    /// <summary>How many coordinates a product has.</summary>
    public int LengthIn(int record) => gridsByRecord[record].Length;

    /// <summary>The place on the axis of each of a product's values; null where they are simply its first places.</summary>
    public int[]? PlacesOf(int record) => gridsByRecord[record].Places;

    private static bool AreEqual(IList? list, IList? other) =>
        (list, other) is (RepeatedField<float> heights, RepeatedField<float> before)
            ? heights.View().SequenceEqual(before.View())
            : Equals(list, other);

    /// <summary>Merges two rising lists. A value comes as often as in the one that has more of it.</summary>
    private static double[] Union(double[] a, double[] b)
    {
        double[] union = new double[a.Length + b.Length];
        int count = 0;
        for (int inA = 0, inB = 0; inA < a.Length || inB < b.Length;)
        {
            int order = inA == a.Length ? 1 : inB == b.Length ? -1 : a[inA].CompareTo(b[inB]);
            union[count++] = order <= 0 ? a[inA] : b[inB];
            (inA, inB) = (order <= 0 ? inA + 1 : inA, order >= 0 ? inB + 1 : inB);
        }

        return union[..count];
    }

    /// <summary>One product's coordinates, in its own order.</summary>
    private sealed class Grid
    {
        private readonly double[] values;

        public Grid(IList? list)
        {
            values = new double[list?.Count ?? 0];
            for (int index = 0; index < values.Length; index++)
            {
                values[index] = ProductField.Number(list!, index);
            }
        }

        public int Length => values.Length;

        public int[]? Places { get; private set; }

        public double[] Sorted()
        {
            double[] sorted = [.. values];
            Array.Sort(sorted);
            return sorted;
        }

        /// <summary>Gives each value the first place of the axis that holds it and is still free.</summary>
        public void PlaceOn(double[] axis)
        {
            if (axis.AsSpan().StartsWith(values))
            {
                return;
            }

            Places = new int[values.Length];
            bool[] taken = new bool[axis.Length];
            for (int index = 0; index < values.Length; index++)
            {
                int place = Array.BinarySearch(axis, values[index]);
                while (place > 0 && axis[place - 1].Equals(values[index]))
                {
                    place--;
                }

                place = Array.IndexOf(taken, false, place);
                (Places[index], taken[place]) = (place, true);
            }
        }
    }
}
