package cairn.fs.service;

import cairn.api.disk.Disks;
import cairn.api.raid.RaidLevel;
import cairn.api.storage.VolumeSettings;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Gives a new home its disks, an aggregate and a volume. A marker is there from the first step to
 * the last, so a boot that is cut short goes on, and what an administrator destroys stays gone.
 */
final class FirstBoot {
  private static final List<String> MEMBERS = List.of("d0", "d1", "d2", "d3", "d4", "d5");
  private static final String SPARE = "d6";
  private static final long DISK_BYTES = 16L << 30;
  private static final String AGGREGATE = "aggr0";
  private static final String VOLUME = "vol0";

  private FirstBoot() {}

  static void runIfDue(Path home, Disks disks, Mounts mounts) throws IOException {
    Path marker = home.resolve("first-boot-unfinished");
    if (!Files.exists(marker)) {
      if (!disks.names().isEmpty() || !mounts.all().isEmpty()) {
        return;
      }
      Files.createFile(marker);
      flush(home);
    }
    if (!mounts.allServing()) {
      return;
    }
    if (mounts.all().isEmpty()) {
      for (String name : MEMBERS) {
        createDisk(disks, name);
      }
      createDisk(disks, SPARE);
      new AggregateAdmin(mounts).create(AGGREGATE, RaidLevel.RAID_DP, MEMBERS, false);
    }
    var volumes = new VolumeAdmin(mounts);
    if (volumes.list().isEmpty()) {
      long size = mounts.serving(AGGREGATE).info(AGGREGATE).totalBytes();
      volumes.create(VOLUME, AGGREGATE, size, Map.of(VolumeSettings.FIRST_BOOT, "true"));
    }
    Files.delete(marker);
    flush(home);
  }

  private static void flush(Path folder) throws IOException {
    try (FileChannel channel = FileChannel.open(folder)) {
      channel.force(true);
    }
  }

  private static void createDisk(Disks disks, String name) throws IOException {
    if (!disks.names().contains(name)) {
      disks.create(name, DISK_BYTES);
    }
  }
}
