package cairn.mirror.state;

import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What mirrors call their snapshots and their holds. They delete no snapshot of another name. */
public final class SnapshotNames {
  private static final Pattern OF_A_MIRROR = Pattern.compile("mirror\\.[0-9a-f]{12}\\..+");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

  private SnapshotNames() {}

  /** Begins the names of those that a source takes. */
  public static String sentPrefix(String id) {
    return "mirror." + id + ".at-";
  }

  /** Begins the names of those that a qtree's destination takes. */
  public static String copyPrefix(String id) {
    return "mirror." + id + ".copy-";
  }

  public static String sourceHolder(String id) {
    return "mirror.to." + id;
  }

  public static String destinationHolder(String id) {
    return "mirror.from." + id;
  }

  public static boolean isMirrorHolder(String holder) {
    return holder.startsWith("mirror.to.") || holder.startsWith("mirror.from.");
  }

  public static boolean isOfAMirror(Snapshot snapshot) {
    return OF_A_MIRROR.matcher(snapshot.name()).matches();
  }

  /** Whether its name begins with the {@link #sentPrefix} of any mirror. */
  public static boolean isOfASource(Snapshot snapshot) {
    return isOfAMirror(snapshot) && snapshot.name().contains(".at-");
  }

  /** Takes a snapshot whose name is the prefix and the time. */
  public static Snapshot take(SnapshotStore store, long volumeId, String prefix, Instant now) {
    Set<String> taken =
        store.list(volumeId).stream().map(Snapshot::name).collect(Collectors.toSet());
    Instant time = now;
    while (taken.contains(prefix + TIME.format(time))) {
      time = time.plusMillis(1);
    }
    return store.create(volumeId, prefix + TIME.format(time));
  }
}
