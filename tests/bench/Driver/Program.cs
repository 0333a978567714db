using AuthServer.Bench;

Dictionary<string, Func<Task>> parts = new()
{
    ["compare"] = Throughput.CompareAsync,
    ["paths"] = Paths.MeasureAsync,
    ["tls"] = Throughput.TlsAsync,
    ["cluster"] = Throughput.ClusterAsync,
    ["scale"] = Scale.MeasureAsync,
    ["bulk"] = Scale.BulkGrantAsync,
    ["memory"] = Endurance.MemoryAsync,
    ["restart"] = Endurance.RestartAsync,
    ["flood"] = Endurance.FloodAsync,
    ["return"] = Returning.MeasureAsync,
    ["soak"] = Endurance.SoakAsync,
};
string[] slowParts = ["flood", "return", "soak"];

Load.IsQuick = args.Contains("--quick");
string[] chosen = [.. args.Where(argument => argument != "--quick")];
if (chosen.Except(parts.Keys).Any())
{
    Console.Error.WriteLine($"Choose among: {string.Join(", ", parts.Keys)}. --quick makes the rounds shorter.");
    return 2;
}

foreach (var name in chosen.Length > 0 ? chosen : parts.Keys.Except(Load.IsQuick ? slowParts : []))
{
    Console.WriteLine($"\n## {name}\n");
    await parts[name]();
    Hypervisor.Report();
}

return 0;
