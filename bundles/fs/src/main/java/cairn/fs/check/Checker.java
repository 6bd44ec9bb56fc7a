package cairn.fs.check;

import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.format.RootRecord;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Checks one aggregate that is not being served. */
public final class Checker {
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

  /**
   * How much memory and time to spend.
   *
   * @param windowBlocks the addresses in each pass, a multiple of {@link Blocks#BITS}
   * @param wholeSnapshots so many of a volume's newest snapshots are checked as its live files are;
   *     of an older one, only the blocks that the next lacks
   */
  public record Limits(int windowBlocks, int wholeSnapshots) {
    /** A tebibyte in each pass, for 32 MiB of memory. */
    public static final Limits STANDARD = new Limits(1 << 28, 4);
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
    return check(array, logs, findings, Limits.STANDARD);
  }

  /** The same, within other limits. */
  public static Summary check(
      RaidArray array, LogService logs, Consumer<String> lines, Limits limits) throws IOException {
    RootRecord root = RootRecord.decode(array.root());
    var findings = new Findings(lines);
    try (var blocks = new BlockReader(array)) {
      List<VolumeImage> volumes =
          new AggregateCheck(root.maps(), root.provisionedStripes(), blocks, findings).run(limits);
      List<MapFile> activeMaps = new ArrayList<>();
      activeMaps.add(new MapFile(root.maps().activeMap(), blocks));
      for (AggregateSnapshot snapshot : snapshots(root.maps(), blocks, findings).reversed()) {
        Findings within = findings.within("aggregate snapshot " + snapshot.label().name());
        blocks.skip(activeMaps.getLast());
        new AggregateCheck(snapshot.maps(), root.provisionedStripes(), blocks, within).run(limits);
        activeMaps.add(new MapFile(snapshot.maps().activeMap(), blocks));
      }
      blocks.skip(null);
      var inUse = new MapUnion(activeMaps);
      findings.attempt(
          () -> "the root",
          () ->
              findings.compare(
                  () -> "the root",
                  "the count of blocks in aggregate snapshots alone",
                  root.maps().snapshotBlocks(),
                  inUse.countBeyondFirst()));
      long logRecords = LogCheck.run(array.id(), root, logs, inUse, blocks, findings);
      blocks.finishVerifying();
      long before = findings.count();
      ParityCheck.run(array, inUse, findings);
      return new Summary(
          root.consistencyPoint(),
          volumes.size(),
          volumes.stream().mapToLong(volume -> volume.info.files()).sum(),
          root.maps().usedBlocks(),
          logRecords,
          findings.count(),
          findings.count() - before);
    }
  }

  private static List<AggregateSnapshot> snapshots(
      AggregateMaps maps, BlockReader blocks, Findings findings) {
    return new MapFile(maps.snapshotTable(), blocks)
        .records(
            findings,
            () -> "the snapshot table",
            (_, block) -> AggregateSnapshot.read(MemorySegment.ofArray(block)));
  }
}
