package cairn.testkit.raid;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.api.raid.StripeWrite;
import cairn.raid.format.Buffer;
import cairn.raid.parity.Checksum;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;

/** Uses an array as a file system does, and keeps a ledger of it. */
record Client(RaidArray array, Ledger ledger) {
  record Run(long first, int stripes) {}

  /** Writes noise to those free blocks of a run that the test picks, by column and stripe. */
  CompletableFuture<Void> write(
      int group,
      long first,
      int stripes,
      SplittableRandom random,
      BiPredicate<Integer, Long> pick) {
    return writeAll(group, List.of(new Run(first, stripes)), random, pick);
  }

  /** The same for several runs, in one call. */
  CompletableFuture<Void> writeAll(
      int group, List<Run> runs, SplittableRandom random, BiPredicate<Integer, Long> pick) {
    List<Long> columns = array.geometry().get(group).firstPvbns();
    Buffer memory = Buffer.ofBlocks(columns.size() * runs.stream().mapToInt(Run::stripes).sum());
    List<StripeWrite> writes = new ArrayList<>();
    Map<Long, Integer> checksums = new HashMap<>();
    int usedBlocks = 0;
    for (Run run : runs) {
      long first = run.first();
      int stripes = run.stripes();
      MemorySegment data = memory.blocks(usedBlocks, columns.size() * stripes);
      usedBlocks += columns.size() * stripes;
      BitSet written = new BitSet();
      BitSet partial = new BitSet();
      for (int block = 0; block < columns.size() * stripes; block++) {
        int stripe = block % stripes;
        long pvbn = columns.get(block / stripes) + first + stripe;
        int checksum = Ledger.fill(Buffer.blocks(data, block, 1), random);
        if (ledger.live.contains(pvbn)) {
          partial.set(stripe);
        } else if (pick.test(block / stripes, first + stripe)) {
          written.set(block);
          checksums.put(pvbn, checksum);
        }
      }
      writes.add(new StripeWrite(group, first, stripes, columns.size(), data, written, partial));
    }
    ledger.live.addAll(checksums.keySet());
    ledger.unflushed.addAll(checksums.keySet());
    return array
        .writeAll(writes)
        .thenRun(() -> ledger.checksums.putAll(checksums))
        .whenComplete((_, _) -> memory.close());
  }

  void flush() throws IOException {
    List<Long> covered = ledger.unflushed.stream().filter(ledger.checksums::containsKey).toList();
    array.flush();
    covered.forEach(ledger.unflushed::remove);
  }

  /** The live blocks that cannot be read. None may come back with the wrong bytes. */
  List<Long> unreadable() {
    return unreadable(0, Long.MAX_VALUE);
  }

  List<Long> unreadable(long fromPvbn, long toPvbn) {
    List<Long> lost = new ArrayList<>();
    for (Long first = ledger.checksums.ceilingKey(fromPvbn); first != null && first < toPvbn; ) {
      int count = 1;
      while (count < 300 && first + count < toPvbn && ledger.checksums.containsKey(first + count)) {
        count++;
      }
      int[] checksums =
          ledger.checksums.subMap(first, first + count).values().stream()
              .mapToInt(Integer::intValue)
              .toArray();
      try (Buffer into = Buffer.ofBlocks(count)) {
        BitSet bad = array.read(first, checksums, into.memory());
        for (int i = 0; i < count; i++) {
          if (bad.get(i)) {
            lost.add(first + i);
          } else if (Checksum.of(into.block(i)) != checksums[i]) {
            throw new AssertionError("wrong bytes for pvbn " + (first + i));
          }
        }
      }
      first = ledger.checksums.ceilingKey(first + count);
    }
    return lost;
  }

  /** Parity first, since reading the data would repair it. */
  void assertSound() throws IOException {
    for (int group = 0; group < array.geometry().size(); group++) {
      GroupGeometry shape = array.geometry().get(group);
      for (long first = 0; first < shape.stripes(); first += StripeWrite.MAX_STRIPES) {
        BitSet live = new BitSet();
        for (long column : shape.firstPvbns()) {
          live.or(ledger.live(column + first, StripeWrite.MAX_STRIPES));
        }
        assertThat(array.checkParity(group, first, live).stream())
            .as("bad parity in group %d from stripe %d", group, first)
            .isEmpty();
      }
    }
    assertThat(unreadable()).as("unreadable").isEmpty();
    assertThat(ledger.damaged).as("reported as damaged").isEmpty();
  }
}
