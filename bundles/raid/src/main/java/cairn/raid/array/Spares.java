package cairn.raid.array;

import cairn.api.disk.Disk;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where an array gets disks. One that is reserved is offered to nobody else until released. */
public interface Spares {
  /**
   * Reserves the disk that last held a place if it has come back, or else the smallest spare that
   * is large enough.
   *
   * @param lastHolder null if the place still has its disk
   */
  Optional<Disk> reserveFor(UUID array, @Nullable UUID lastHolder, long minBytes);

  /** Reserves all these spares, or refuses. */
  List<Disk> reserve(List<String> names, boolean force) throws IOException;

  /** Ends a reservation, whether or not the disk is now in an array. */
  void release(Disk disk);

  /** Erases the superblocks of a disk that has left its array, if it is a spare now. */
  void relieve(Disk disk);

  /** Takes a disk that failed before it joined any array out of the spares. */
  void condemn(Disk disk, String reason);
}
