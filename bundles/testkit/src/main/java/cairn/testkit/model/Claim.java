package cairn.testkit.model;

import cairn.api.fs.FileName;
import java.util.Locale;

/**
 * A part of the model that an operation relies on, or changes, while it is in flight.
 *
 * <p>The parts of a file are positions: -1 is its existence, owner and mode, and the others are its
 * bytes, or in a directory the hashes of names.
 *
 * @param subject a file's handle, or a volume's id
 */
record Claim(Object subject, long first, long last, boolean changes) {
  static Claim identity(Node node) {
    return new Claim(node.handle, -1, -1, false);
  }

  static Claim whole(Node node, boolean changes) {
    return new Claim(node.handle, -1, Long.MAX_VALUE, changes);
  }

  static Claim bytes(Node file, long offsetBytes, long lengthBytes, boolean changes) {
    return new Claim(file.handle, offsetBytes, offsetBytes + lengthBytes - 1, changes);
  }

  /** A name, in every case. */
  static Claim name(Node directory, FileName name, boolean changes) {
    long hash = Integer.toUnsignedLong(name.toString().toLowerCase(Locale.ROOT).hashCode());
    return new Claim(directory.handle, hash, hash, changes);
  }

  /** That a volume exists and is online. */
  static Claim volume(long volumeId, boolean changes) {
    return new Claim(volumeId, 0, 0, changes);
  }

  /** Which of a volume's directories lie below which. */
  static Claim hierarchy(long volumeId) {
    return new Claim(volumeId, 1, 1, true);
  }

  /** That a snapshot exists, under its name. */
  static Claim snapshot(long volumeId, long id, boolean changes) {
    return new Claim(volumeId, 1 + id, 1 + id, changes);
  }

  boolean isWhole() {
    return first == -1 && last == Long.MAX_VALUE;
  }

  boolean conflicts(Claim other) {
    return (changes || other.changes)
        && first <= other.last
        && other.first <= last
        && subject.equals(other.subject);
  }
}
