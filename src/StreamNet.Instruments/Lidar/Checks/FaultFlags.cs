using StreamNet.Contracts;
using StreamNet.Lidar.Checks;

namespace StreamNet.Instruments.Lidar.Checks;

/// <summary>The flag of each <see cref="LidarFault"/>, which is also the name of its alert.</summary>
internal static class FaultFlags
{
    public static string Of(LidarFault fault) => fault switch
    {
        LidarFault.NoReturn => "no-return",
        LidarFault.DeadChannel => "dead-channel",
        LidarFault.BlindedChannel => "blinded-channel",
        LidarFault.SwappedChannels => "swapped-channels",
        LidarFault.FalseShots => "false-shots",
        LidarFault.Misfire => "misfire",
        LidarFault.GainStep => "gain-step",
        LidarFault.VoltageChanged => "voltage-changed",
        LidarFault.TurnedPolarizer => "turned-polarizer",
        LidarFault.TriggerSlip => "trigger-slip",
        LidarFault.Pickup => "electronic-pickup",
        LidarFault.PositionChanged => "position-changed",
        LidarFault.SensitivityChanged => "sensitivity-changed",
        LidarFault.DepolarizationCalibration => "depolarization-calibration",
        _ => throw new ArgumentOutOfRangeException(nameof(fault)),
    };

    /// <summary>Whether the lidar was at fault in the slot that has these flags, so that nothing may be learned from it.</summary>
    public static bool AnyIn(IReadOnlyList<string> flags)
    {
        for (int i = 0; i < flags.Count; i++)
        {
            if (DisqualifyingFlags.LidarFaults.Contains(flags[i]))
            {
                return true;
            }
        }

        return false;
    }
}
