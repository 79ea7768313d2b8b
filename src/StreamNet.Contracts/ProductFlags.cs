namespace StreamNet.Contracts;

/// <summary>Sets a product's flags.</summary>
internal static class ProductFlags
{
    public static void FlagIf(this IProduct product, bool holds, string flag)
    {
        if (holds)
        {
            product.Flags.Add(flag);
        }
    }
}
