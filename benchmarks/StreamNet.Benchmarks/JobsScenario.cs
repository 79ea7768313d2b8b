using static System.FormattableString;

namespace StreamNet.Benchmarks;

/// <summary>The jobs that people run, from start to exit, by a released program and by the one under test in turn.</summary>
internal sealed class JobsScenario : IScenario
{
    public string Name => "jobs";

    public Task RunAsync(string scratch) => RunAsync(scratch, []);

    public async Task RunAsync(string scratch, string[] arguments)
    {
        if (arguments is not [var released, var tested, .. var chosen] || !File.Exists(released) || !File.Exists(tested)
            || chosen.Except(["short", "langley", "long", "replay", "ratio"]).Any())
        {
            throw new ArgumentException("Give the paths of two programs: jobs RELEASED TESTED [short] [langley] [long] [replay] [ratio]");
        }

        Contest contest = new(Path.GetFullPath(released), Path.GetFullPath(tested), scratch);
        bool IsChosen(string group) => chosen.Length == 0 || chosen.Contains(group);
        Console.WriteLine($"{"Job",-46}{"Released",18}{"Tested",18}{"Speed-up",10}{"Target",8}");
        await (IsChosen("short") ? ShortJobsAsync(contest) : Task.CompletedTask);
        await (IsChosen("langley") ? LangleyAsync(contest) : Task.CompletedTask);
        await (IsChosen("long") ? LongRunAsync(contest) : Task.CompletedTask);
        await (IsChosen("replay") ? ReplayAsync(contest) : Task.CompletedTask);
        await (IsChosen("ratio") ? ConstraintAsync(contest) : Task.CompletedTask);
    }

    private static async Task ShortJobsAsync(Contest contest)
    {
        await contest.ProcessAsync("A day of one lidar", target: 2, runs: 3, await contest.SimulateAsync(1, "toyama"));
        await contest.ProcessAsync("24 days of one lidar", target: null, runs: 3, await contest.SimulateAsync(24, "toyama"));
        await contest.ProcessAsync("60 days of one lidar", target: 3, runs: 3, await contest.SimulateAsync(60, "toyama"));
        if (Shared("data/sky/prede-skyrad-examples/example2") is { } ship)
        {
            string network = contest.Write("ship.yaml", $$"""
                sites:
                - id: ship
                  latitude: 35.49
                  longitude: 139.69
                  instruments:
                  - {id: pom, kind: sky-radiometer, files: '{{ship}}/DAT/*', ins_para: '{{ship}}/ins.para.SHIRASE'}
                """);
            await contest.ProcessAsync("Three ship scans", target: 2, runs: 3, network);
        }
    }

    /// <summary>The release knows no polarization, so its one run stands against both.</summary>
    private static async Task LangleyAsync(Contest contest)
    {
        if (Shared("stations/synthetic-langley.yaml") is not { } station)
        {
            return;
        }

        string text = File.ReadAllText(station).Replace("files: ..", $"files: {Shared("")}", StringComparison.Ordinal);
        string scalar = contest.Write("scalar.yaml", $"{text.TrimEnd()}\n        inversion: {{polarization: false}}\n");
        ToolRun released = await contest.ProcessOnceAsync(contest.Released, station);
        Report("The Langley station, polarization off", 2, released, await contest.ProcessOnceAsync(contest.Tested, scalar));
        Report("The Langley station, polarization on", 1, released, await contest.ProcessOnceAsync(contest.Tested, station));
    }

    private static async Task LongRunAsync(Contest contest)
    {
        List<long> peaks = [];
        foreach (int days in (int[])[20, 200])
        {
            string network = await contest.SimulateAsync(days, "sainshand", "toyama");
            ToolRun run = await contest.ProcessAsync(
                Invariant($"{days} days of two lidars, live calibration"), target: 1, runs: 1, network, "--calibration", "live");
            peaks.Add(run.PeakBytes);
        }

        Console.WriteLine(Invariant($"  Ten times the days take {(double)peaks[1] / peaks[0]:0.00} times the memory"));
    }

    /// <summary>Each program replays a log that it has just filled, so that neither works beside the other's products.</summary>
    private static async Task ReplayAsync(Contest contest)
    {
        const int Days = 120, Profiles = 2 * Days * LidarNetwork.SlotsADay;
        string network = await contest.SimulateAsync(Days, "sainshand", "toyama");
        (ToolRun released, ToolRun tested) = await contest.MediansAsync(runs: 3, program => contest.ReplayOnceAsync(program, network));
        Report(Invariant($"Replay of {Profiles} profiles, final calibration"), 2500 / 1760.0, released, tested);
        Console.WriteLine(
            Invariant($"  {Profiles / released.Elapsed.TotalSeconds:0} and {Profiles / tested.Elapsed.TotalSeconds:0} profiles a second"));
    }

    /// <summary>The release has no constraint, so the tested program stands against itself, on a lidar beside a photometer.</summary>
    private static async Task ConstraintAsync(Contest contest)
    {
        const string Kind = "kind: mie-lidar\n";
        string assumed = await contest.SimulateAsync(60, "beijing");
        string text = File.ReadAllText(assumed).Replace(Kind, $"{Kind}        constrain_with: sun-photometer\n", StringComparison.Ordinal);
        string constrained = contest.Write("files/constrained.yaml", text);
        foreach (string calibration in (string[])["live", "final"])
        {
            List<double> added = [];
            for (int i = 0; i < 3; i++)
            {
                ToolRun without = await contest.ProcessOnceAsync(contest.Tested, assumed, "--calibration", calibration);
                ToolRun with = await contest.ProcessOnceAsync(contest.Tested, constrained, "--calibration", calibration);
                added.Add((with.Elapsed / without.Elapsed) - 1);
            }

            Console.WriteLine(
                Invariant($"A photometer's constraint on 60 days, {calibration} calibration: {added.Order().ElementAt(1):+0%;-0%} time"));
        }
    }

    /// <summary>A path in the reference data beside the current folder; null, with a note, if it is absent.</summary>
    private static string? Shared(string relative)
    {
        string path = Path.GetFullPath(Path.Join("..", "shared", relative));
        if (!Path.Exists(path))
        {
            Console.WriteLine($"Skipped: {path} is not there");
            return null;
        }

        return path;
    }

    private static void Report(string job, double? target, ToolRun released, ToolRun tested)
    {
        static string Cost(ToolRun run) => Invariant($"{run.Elapsed.TotalSeconds:0.00} s, {run.PeakBytes / 1e6:0} MB");
        double speedUp = released.Elapsed / tested.Elapsed;
        Console.WriteLine(Invariant($"{job,-46}{Cost(released),18}{Cost(tested),18}{speedUp,10:0.00}{target,8:0.##}"));
    }

    /// <summary>The two programs, and the folder that they work in.</summary>
    private sealed record Contest(string Released, string Tested, string Scratch)
    {
        public string PathOf(string name) => Path.Join(Scratch, name);

        public string Write(string name, string text)
        {
            File.WriteAllText(PathOf(name), text);
            return PathOf(name);
        }

        /// <summary>Replaces the last simulation, and gives the network file. The release writes it, so that both can read it.</summary>
        public async Task<string> SimulateAsync(int days, params string[] sites)
        {
            await ToolRun.OfProgramAsync(
                Released,
                [
                    "simulate", "--out", Emptied("files"), "--days", Invariant($"{days}"), "--to", "2024-12-01",
                    .. sites.SelectMany(site => (string[])["--site", site]),
                ]);
            return PathOf("files/network.yaml");
        }

        public Task<ToolRun> ProcessOnceAsync(string program, string network, params string[] options) =>
            ToolRun.OfProgramAsync(program, ["process", "--config", network, "--out", Emptied("out"), "--format", "netcdf", .. options]);

        public async Task<ToolRun> ReplayOnceAsync(string program, string network)
        {
            string[] where = ["--config", network, "--data", Emptied("data")];
            await ToolRun.OfProgramAsync(program, ["ingest", .. where]);
            return await ToolRun.OfProgramAsync(program, ["replay", "--run", "trial", .. where]);
        }

        /// <summary>Reports the median run of each program, and gives that of the tested one.</summary>
        public async Task<ToolRun> ProcessAsync(string job, double? target, int runs, string network, params string[] options)
        {
            (ToolRun released, ToolRun tested) = await MediansAsync(runs, program => ProcessOnceAsync(program, network, options));
            Report(job, target, released, tested);
            return tested;
        }

        /// <summary>The programs take turns, since the machine's speed may drift.</summary>
        public async Task<(ToolRun Released, ToolRun Tested)> MediansAsync(int runs, Func<string, Task<ToolRun>> run)
        {
            List<ToolRun> released = [], tested = [];
            for (int i = 0; i < runs; i++)
            {
                released.Add(await run(Released));
                tested.Add(await run(Tested));
            }

            ToolRun Median(List<ToolRun> all) => all.OrderBy(run => run.Elapsed).ElementAt(runs / 2);
            return (Median(released), Median(tested));
        }

        private string Emptied(string name)
        {
            Directory.CreateDirectory(PathOf(name)).Delete(recursive: true);
            return PathOf(name);
        }
    }
}
