namespace StreamNet.Engine.Settings;

/// <summary>A network file, read and checked.</summary>
/// <param name="Folder">What its relative paths start from.</param>
/// <param name="Settings">Everything but the sites.</param>
/// <param name="Sites">In the file's order.</param>
internal sealed record Network(string Folder, NetworkSettings Settings, IReadOnlyList<Site> Sites)
{
    /// <summary>The network file and those that its settings name.</summary>
    public NamedFiles Files { get; init; } = new();

    public IEnumerable<Instrument> Instruments => Sites.SelectMany(site => site.Instruments);
}

internal sealed record Site(SiteSettings Settings, IReadOnlyList<Instrument> Instruments)
{
    public string Id => Settings.Id;

    public Instrument? Find(string instrumentId) => Instruments.FirstOrDefault(instrument => instrument.Id == instrumentId);
}
