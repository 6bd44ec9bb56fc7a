package cairn.testkit.model;

import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compares what the filer should hold with what it was found to hold. */
final class Comparison {
  private final Model expected;
  private final Model actual;
  private final Set<Handle> compared = new HashSet<>();

  private Comparison(Model expected, Model actual) {
    this.expected = expected;
    this.actual = actual;
  }

  /** The first difference; null if there is none. */
  static @Nullable String difference(Model expected, Model actual) {
    String difference = new Comparison(expected, actual).volumes();
    return difference == null ? null : Descriptions.shorten(difference);
  }

  private @Nullable String volumes() {
    if (!expected.volumes.keySet().equals(actual.volumes.keySet())) {
      return "volumes are " + actual.volumes.keySet() + ", not " + expected.volumes.keySet();
    }
    if (!expected.aggregateSnapshots.keySet().equals(actual.aggregateSnapshots.keySet())) {
      return "the aggregate's snapshots are " + actual.aggregateSnapshots.keySet();
    }
    for (String name : expected.volumes.keySet()) {
      String difference = volume(expected.volume(name), actual.volume(name));
      if (difference != null) {
        return "/vol/" + name + difference;
      }
    }
    return null;
  }

  private @Nullable String volume(Volume wanted, Volume found) {
    if (!wanted.summary().equals(found.summary())) {
      return " is " + found.summary() + ", and should be " + wanted.summary();
    }
    String difference = file(expected.node(wanted.root), actual.node(found.root));
    if (difference != null) {
      return difference;
    }
    for (Map.Entry<String, Frozen> entry : wanted.snapshots.entrySet()) {
      difference =
          snapshot(
              entry.getValue(),
              Objects.requireNonNull(found.snapshots.get(entry.getKey())),
              found.root);
      if (difference != null) {
        return "/.snapshot/" + entry.getKey() + difference;
      }
    }
    return null;
  }

  private static @Nullable String snapshot(Frozen wanted, Frozen found, Handle root) {
    if ((wanted.id() != Frozen.UNKNOWN_ID && wanted.id() != found.id())
        || !Objects.equals(wanted.lockedUntil(), found.lockedUntil())
        || !wanted.holds().equals(found.holds())) {
      return " has the wrong id, lock or holds";
    }
    return new Comparison(wanted.files(), found.files())
        .file(wanted.files().node(root), found.files().node(root));
  }

  /** The rest of the path to a difference, and the difference. */
  private @Nullable String file(Node wanted, Node found) {
    if (Model.isKnown(wanted.handle) && !wanted.handle.equals(found.handle)) {
      return " is " + found.handle + ", and should be " + wanted.handle;
    }
    if (!compared.add(wanted.handle)) {
      return null;
    }
    if (wanted.qtree != found.qtree && Math.min(wanted.qtree, found.qtree) != Node.UNKNOWN_QTREE) {
      return " is in qtree " + found.qtree + ", and should be in " + wanted.qtree;
    }
    String below = entries(wanted, found);
    if (below != null) {
      return below;
    }
    long offsetBytes = wanted.data.difference(found.data);
    if (offsetBytes >= 0) {
      return " (%s): byte %d is %d, and should be %d"
          .formatted(
              found,
              offsetBytes,
              found.data.read(offsetBytes, 1)[0],
              wanted.data.read(offsetBytes, 1)[0]);
    }
    if (!Objects.equals(wanted.acl, found.acl)) {
      return " has the ACL " + found.acl + ", and should have " + wanted.acl;
    }
    String inStreams =
        wanted.streams == null || found.streams == null
            ? null
            : wanted.streams.difference(found.streams);
    if (inStreams != null) {
      return inStreams;
    }
    String difference = wanted.difference(found);
    return difference == null ? null : " (" + found + "): " + difference;
  }

  private @Nullable String entries(Node wanted, Node found) {
    for (Map.Entry<FileName, Handle> entry : wanted.entries.entrySet()) {
      Node child = actual.child(found, entry.getKey());
      String difference =
          child == null ? " is missing" : file(expected.node(entry.getValue()), child);
      if (difference != null) {
        return "/" + entry.getKey() + difference;
      }
      Long cookie = wanted.cookies.get(entry.getKey());
      if (cookie != null && !cookie.equals(found.cookies.get(entry.getKey()))) {
        return "/" + entry.getKey() + " has another cookie than before";
      }
    }
    if (found.entries.size() != wanted.entries.size()) {
      for (FileName name : found.entries.keySet()) {
        if (!wanted.entries.containsKey(name)) {
          return "/" + name + " should not exist";
        }
      }
    }
    return null;
  }
}
