package cairn.raid.array;

import cairn.api.disk.Extent;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes that one thread gathers, and that then go to their disks in parallel. */
final class Batch {
  private final Membership membership;
  private final Map<Drive, List<Extent>> extents = new LinkedHashMap<>();

  Batch(Membership membership) {
    this.membership = membership;
  }

  void add(Drive drive, long offsetBytes, MemorySegment data) {
    extents.computeIfAbsent(drive, _ -> new ArrayList<>()).add(new Extent(offsetBytes, data));
  }

  /** Adds the chosen blocks of a column, which has one for each of the stripes. */
  void add(Place place, Stripes stripes, MemorySegment column, BitSet chosen) {
    for (Extent extent : stripes.extents(column, chosen)) {
      place.drives().forEach(drive -> add(drive, extent.offsetBytes(), extent.memory()));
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
    drive.writeAll(extents.getOrDefault(drive, List.of()));
  }
}
