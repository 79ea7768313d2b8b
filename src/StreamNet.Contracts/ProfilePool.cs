using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;

namespace StreamNet.Contracts;

/// <summary>
/// Lidar profiles to be used again. Each has 60 kB of arrays, which a cleared message keeps. As with an array pool, a profile need not
/// be returned; only the export of files and a replay do that, once nothing else holds it.
/// </summary>
internal static class ProfilePool
{
    private const int MostKept = 1024;

    private static readonly IFieldAccessor[] Fields =
        [.. LidarProfile.Descriptor.Fields.InFieldNumberOrder().Select(field => field.Accessor)];

    private static readonly ConcurrentQueue<LidarProfile> Spare = [];

    /// <summary>An empty profile.</summary>
    public static LidarProfile Rent() => Spare.TryDequeue(out LidarProfile? profile) ? profile : new LidarProfile();

    /// <summary>Parses a product, into a rented message if it is a lidar profile.</summary>
    public static IProduct Parse(ProductType type, ReadOnlySpan<byte> bytes)
    {
        if (type.Descriptor != LidarProfile.Descriptor)
        {
            return type.Parse(bytes);
        }

        LidarProfile profile = Rent();
        profile.MergeFrom(bytes);
        return profile;
    }

    /// <summary>Takes back the profiles among products that nothing will look at again.</summary>
    public static void Return(IEnumerable<IProduct> products)
    {
        foreach (LidarProfile profile in products.OfType<LidarProfile>().Take(MostKept - Spare.Count))
        {
            foreach (IFieldAccessor field in Fields)
            {
                // Clearing an array would also overwrite its numbers, which by now have left the processor's cache.
                if (field.Descriptor.IsRepeated && field.GetValue(profile) is RepeatedField<float> numbers)
                {
                    UnsafeCollectionOperations.SetCount(numbers, 0);
                }
                else
                {
                    field.Clear(profile);
                }
            }

            Spare.Enqueue(profile);
        }
    }
}
