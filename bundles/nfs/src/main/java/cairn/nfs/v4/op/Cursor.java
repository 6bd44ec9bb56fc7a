package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import org.jspecify.annotations.Nullable;

/** A compound's current and saved file, and the state id of each (RFC 8881 section 16.2.3.1). */
final class Cursor {
  private @Nullable Place current;
  private @Nullable Place saved;
  private StateId currentState = StateId.INVALID;
  private StateId savedState = StateId.INVALID;

  Place current() {
    return present(current);
  }

  Place saved() {
    return present(saved);
  }

  /** The current file, for an operation on data. */
  Place.Exported file() {
    return exported(current(), Status.ISDIR);
  }

  /** The current file, for an operation that changes it. */
  Place.Exported writable() {
    Place.Exported file = exported(current(), Status.ROFS);
    Status.ROFS.unless(file.admission().writable());
    return file;
  }

  /** The saved file, for an operation that takes something from it to the current one. */
  Place.Exported source() {
    Place.Exported source = exported(saved(), Status.XDEV);
    Status.XDEV.unless(source.sharesExportWith(writable()));
    return source;
  }

  /** That of the current file; 0 if there is none. */
  long volumeId() {
    return current == null ? 0 : current.file().volumeId();
  }

  /** Null leaves no current file. */
  void moveTo(@Nullable Place place) {
    current = place;
    currentState = StateId.INVALID;
  }

  void save() {
    saved = current();
    savedState = currentState;
  }

  void restore() {
    current = saved();
    currentState = savedState;
  }

  /** Makes a state id the current one, and writes it as a result. */
  void give(StateId id, XdrWriter out) {
    currentState = id;
    id.write(out);
  }

  StateId resolve(StateId id) {
    return id.equals(StateId.CURRENT) ? currentState : id;
  }

  StateId resolveSaved(StateId id) {
    return id.equals(StateId.CURRENT) ? savedState : id;
  }

  private static Place present(@Nullable Place place) {
    if (place == null) {
      throw Status.NOFILEHANDLE.refusal();
    }
    return place;
  }

  private static Place.Exported exported(Place place, Status otherwise) {
    if (place instanceof Place.Exported exported) {
      return exported;
    }
    throw otherwise.refusal();
  }
}
