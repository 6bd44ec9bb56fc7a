package cairn.fs.check;

import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.fs.format.Blocks;
import cairn.fs.format.RootRecord;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Checks one aggregate that is not being served. */
public final class Checker {
  /** A tebibyte of blocks in each pass, for 32 MiB of memory. */
  private static final int WINDOW_BLOCKS = 1 << 28;

  /**
   * What was checked, and how it went.
   *
   * @param files those of the last consistency point; the log may add to them
   * @param logRecords the changes that the next start will replay
   * @param parityFindings those of the findings that a scrub can mend
   */
  public record Summary(
      long consistencyPoint,
      int volumes,
      long files,
      long usedBlocks,
      long logRecords,
      long findings,
      long parityFindings) {
    public boolean isConsistent() {
      return findings == 0;
    }
  }

  private Checker() {}

  /**
   * Checks everything.
   *
   * @param array opened read-only
   * @param findings receives one line for each fault, which names the object
   * @throws IOException if the disks were written by a later release, or fail during the check
   */
  public static Summary check(RaidArray array, LogService logs, Consumer<String> findings)
      throws IOException {
    return check(array, logs, findings, WINDOW_BLOCKS);
  }

  /** The same, with so many addresses in each pass: a multiple of {@link Blocks#BITS}. */
  public static Summary check(
      RaidArray array, LogService logs, Consumer<String> lines, int windowBlocks)
      throws IOException {
    RootRecord root = RootRecord.decode(array.root());
    var findings = new Findings(lines);
    try (var blocks = new BlockReader(array, findings)) {
      var aggregate = new AggregateCheck(root, blocks, findings);
      List<VolumeImage> volumes = aggregate.volumes();
      aggregate.run(volumes, windowBlocks);
      checkLabels(volumes, findings);
      long files = 0;
      for (VolumeImage volume : volumes) {
        new VolumeBlocksCheck(volume, blocks, findings).run(windowBlocks);
        new InodeCheck(volume, findings).run();
        files += volume.record.info().files();
      }
      long logRecords = LogCheck.run(array.id(), root, logs, blocks, findings);
      blocks.finishVerifying();
      long before = findings.count();
      ParityCheck.run(array, root, blocks, findings);
      return new Summary(
          root.consistencyPoint(),
          volumes.size(),
          files,
          root.maps().usedBlocks(),
          logRecords,
          findings.count(),
          findings.count() - before);
    }
  }

  private static void checkLabels(List<VolumeImage> volumes, Findings findings) {
    Set<String> names = new HashSet<>();
    Set<Long> ids = new HashSet<>();
    for (VolumeImage volume : volumes) {
      boolean ownName = names.add(volume.record.label().name());
      if (!ids.add(volume.record.label().id()) || !ownName) {
        findings.report(volume::name, "has the name or the id of another volume");
      }
    }
  }
}
