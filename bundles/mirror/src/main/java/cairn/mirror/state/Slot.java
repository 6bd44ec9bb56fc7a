package cairn.mirror.state;

import cairn.api.snapshot.Snapshot;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Subject;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Where one relationship is stored: its destination volume, and its id. */
public record Slot(Host host, long volumeId, String id) {
  /** Those of a volume and its qtrees. */
  public static List<Slot> in(Host host, long volumeId) {
    return Relationship.table(host.settings()).list(volumeId).stream()
        .map(relationship -> new Slot(host, volumeId, relationship.id()))
        .toList();
  }

  public Optional<Relationship> find() {
    return Relationship.table(host.settings()).find(volumeId, id);
  }

  public Relationship get() {
    return find().orElseThrow(Table::gone);
  }

  public void put(Relationship relationship) {
    Relationship.table(host.settings()).put(volumeId, id, relationship);
  }

  public void change(UnaryOperator<Relationship> change) {
    Relationship.table(host.settings()).change(volumeId, id, change);
  }

  public void changeWork(UnaryOperator<Work> change) {
    change(old -> old.with(change.apply(old.work())));
  }

  public void remove() {
    Relationship.table(host.settings()).remove(volumeId, id);
  }

  public VolumeInfo volume() {
    return host.volumes().find(volumeId).orElseThrow(Table::gone);
  }

  public Place place() {
    return new Place(volume().name(), get().ends().qtreeName());
  }

  public Subject subject() {
    Relationship relationship = get();
    return new Subject(
        id, relationship.ends().source(), place(), relationship.policy().alertSeconds());
  }

  /** The volume's, the oldest first. */
  public List<Snapshot> snapshots() {
    return host.snapshots().list(volumeId);
  }

  public Optional<Snapshot> snapshot(@Nullable UUID uuid) {
    return snapshots().stream().filter(snapshot -> snapshot.uuid().equals(uuid)).findFirst();
  }
}
