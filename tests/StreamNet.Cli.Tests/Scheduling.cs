using StreamNet.Cli.Tests;
using Xunit.Sdk;
using Xunit.v3;

// Many of these tests wait for a time-out or a slow link, so more of them run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 7)]
[assembly: TestCollectionOrderer(typeof(LongTestsFirst))]

namespace StreamNet.Cli.Tests;

/// <summary>Marks a class that takes long however fast the machine is, and so must not be left to the end.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class StartsFirstAttribute : Attribute;

internal sealed class LongTestsFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<TTestCollection> OrderTestCollections<TTestCollection>(IReadOnlyCollection<TTestCollection> testCollections)
        where TTestCollection : ITestCollection
    {
        // xunit makes a collection of each class, and names it after that.
        string[] first =
        [
            .. typeof(LongTestsFirst).Assembly.GetTypes().Where(type => type.IsDefined(typeof(StartsFirstAttribute), inherit: false))
                .Select(type => type.FullName!),
        ];
        return [.. testCollections.OrderByDescending(collection => collection.TestCollectionDisplayName.Split(' ').Any(first.Contains))];
    }
}
