package cairn.mirror.archive;

import cairn.api.storage.StorageException;
import cairn.mirror.destination.Destination;
import cairn.mirror.destination.Progress;
import cairn.mirror.peer.Keyring;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Place;
import cairn.mirror.state.Policy;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Relationship.State;
import cairn.mirror.state.Slot;
import java.io.IOException;
import java.util.Optional;

/** Applies a stored transfer. */
public record Retriever(Destination destination) {
  /** The relationship that a file continues, or for a baseline a new one. */
  public Slot place(Place place, Manifest manifest) {
    Optional<Slot> known = destination.find(place);
    if (known.isEmpty() && manifest.base() == null) {
      Address source = manifest.catalog().source();
      return destination.create(place, Keyring.BY_KEY + manifest.key(), source, Policy.NONE);
    }
    Slot slot = known.orElseThrow(() -> wrongBase(place));
    requireFit(slot, manifest);
    return slot;
  }

  /** If it fails, nothing is left owed: there is no link to try again. */
  public void retrieve(Slot slot, Archive archive, Progress progress) throws IOException {
    destination.doChores(slot);
    requireFit(slot, archive.manifest());
    destination.abort(slot);
    destination.request(slot);
    try {
      destination.resume(slot, archive, progress);
    } catch (IOException | RuntimeException failure) {
      destination.abort(slot);
      throw failure;
    }
  }

  private static void requireFit(Slot slot, Manifest manifest) {
    Relationship relationship = slot.get();
    Address source = manifest.catalog().source();
    Copy copy = relationship.copy();
    if (relationship.state() == State.BROKEN_OFF) {
      throw new StorageException(slot.place() + " is broken off; see 'snapmirror resync'");
    }
    if (!relationship.ends().source().isAt(source.volumeId(), source.qtree())) {
      throw new StorageException(slot.place() + " is a mirror of another source than the file has");
    }
    if (manifest.base() == null && relationship.state() != State.UNINITIALIZED) {
      throw new StorageException(
          slot.place()
              + " has a copy already, and the file is a baseline; use an empty destination");
    }
    if (manifest.base() != null
        && (copy == null
            || !copy.snapshot().equals(manifest.base())
            || (relationship.isQtree() && copy.remap()))) {
      throw wrongBase(slot.place());
    }
  }

  private static StorageException wrongBase(Place place) {
    return new StorageException(
        "the file has the changes since a snapshot that " + place + " does not show");
  }
}
