package cairn.raid.array;

import cairn.raid.format.Buffer;
import cairn.raid.format.Layout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes that one thread gathers, and that then go to their disks in parallel. */
final class Batch {
  private record Extent(long offsetBytes, MemorySegment data) {}

  private final Membership membership;
  private final Map<Drive, List<Extent>> extents = new LinkedHashMap<>();

  Batch(Membership membership) {
    this.membership = membership;
  }

  void add(Drive drive, long offsetBytes, MemorySegment data) {
    extents.computeIfAbsent(drive, _ -> new ArrayList<>()).add(new Extent(offsetBytes, data));
  }

  /** Adds the chosen blocks of a column that starts at {@code firstStripe}, in the fewest runs. */
  void add(Place place, long firstStripe, MemorySegment column, BitSet chosen) {
    for (int start = chosen.nextSetBit(0); start >= 0; ) {
      int end = chosen.nextClearBit(start);
      for (Drive drive : place.drives()) {
        add(
            drive,
            Layout.offsetBytes(firstStripe + start),
            Buffer.blocks(column, start, end - start));
      }
      start = chosen.nextSetBit(end);
    }
  }

  boolean isEmpty() {
    return extents.isEmpty();
  }

  void write() throws IOException {
    membership.onEach(List.copyOf(extents.keySet()), this::writeTo);
  }

  void writeAndFlush() throws IOException {
    membership.onEach(
        List.copyOf(extents.keySet()),
        drive -> {
          writeTo(drive);
          drive.flush();
        });
  }

  private void writeTo(Drive drive) throws IOException {
    for (Extent extent : extents.getOrDefault(drive, List.of())) {
      drive.write(extent.offsetBytes(), extent.data());
    }
  }
}
