package cairn.fs.cp;

import cairn.fs.format.FsInfo;
import cairn.fs.format.History;
import cairn.fs.format.SnapshotLabel;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.SnapshotTable;
import cairn.fs.tree.TreeEditor;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** A volume's snapshots, and their groups, in one consistency point. */
final class Lineage {
  private final History before;
  private final SnapshotTable tableBefore;
  private final Set<Long> edited = new TreeSet<>();
  private NavigableMap<Long, SnapshotRecord> snapshots;
  private long lastId;
  private long group;
  private long changed;
  private long restoreStamp;
  private long stampBase;
  private long scatterings;

  Lineage(History before, SnapshotTable table) {
    this.before = before;
    tableBefore = table;
    snapshots = table.byId();
    lastId = before.lastId();
    group = before.group();
    changed = before.changed();
    restoreStamp = before.restoreStamp();
    stampBase = before.stampBase();
    scatterings = before.scatterings();
  }

  /** The newest first. */
  Collection<SnapshotRecord> all() {
    return snapshots.descendingMap().values();
  }

  /** If any snapshot has a live block, one of these has. The newest first. */
  List<SnapshotRecord> neighbours() {
    return all().stream().filter(snapshot -> snapshot.isIn(group)).toList();
  }

  /** The live file system takes blocks back from a snapshot, so they become neighbours. */
  void borrowFrom(long id) {
    merge(get(id).newerGroup(), group);
  }

  void create(SnapshotLabel label, FsInfo image) {
    lastId++;
    put(new SnapshotRecord(lastId, group, lastId, image, label));
    group = lastId;
    touch(label.created());
  }

  void relabel(SnapshotEdit.Relabel edit) {
    SnapshotRecord old = get(edit.id());
    put(new SnapshotRecord(old.id(), old.olderGroup(), old.newerGroup(), old.info(), edit.label()));
    touch(edit.now());
  }

  void delete(SnapshotEdit.Delete edit) {
    for (long id : new TreeSet<>(edit.ids())) {
      SnapshotRecord old = get(id);
      edit(id).remove(id);
      merge(old.newerGroup(), old.olderGroup());
    }
    touch(edit.now());
  }

  /** Returns the image that is live from now on. */
  FsInfo restore(SnapshotEdit.Restore edit) {
    SnapshotRecord snapshot = get(edit.id());
    group = snapshot.newerGroup();
    restoreStamp = stampBase + edit.stamp();
    if (snapshot.info().flagged().markedFiles() > 0) {
      noteScattering();
    }
    return snapshot.info();
  }

  /** Returns the image that is live from now on. */
  FsInfo arrive(SnapshotEdit.Arrive edit) {
    Set<Long> gone = new TreeSet<>(snapshots.keySet());
    for (SnapshotRecord snapshot : edit.table()) {
      gone.remove(snapshot.id());
      if (!snapshot.equals(snapshots.get(snapshot.id()))) {
        put(snapshot);
      }
    }
    gone.forEach(id -> edit(id).remove(id));
    lastId = edit.table().getLast().id();
    stampBase = edit.stampBase();
    touch(edit.now());
    return restore(edit.shown());
  }

  void noteScattering() {
    scatterings++;
  }

  SnapshotTable table() {
    return edited.isEmpty() ? tableBefore : new SnapshotTable(snapshots.values());
  }

  History finish(TreeEditor table) {
    for (long id : edited) {
      SnapshotRecord snapshot = snapshots.get(id);
      if (snapshot == null) {
        table.edit(id).fill((byte) 0);
      } else {
        snapshot.write(table.edit(id));
      }
    }
    return new History(
        table.finish(),
        lastId,
        group,
        changed,
        restoreStamp,
        before.parentId(),
        before.baseId(),
        stampBase,
        scatterings);
  }

  private void merge(long from, long into) {
    for (SnapshotRecord old : all().stream().filter(s -> from != into && s.isIn(from)).toList()) {
      long older = old.olderGroup() == from ? into : old.olderGroup();
      long newer = old.newerGroup() == from ? into : old.newerGroup();
      put(new SnapshotRecord(old.id(), older, newer, old.info(), old.label()));
    }
    group = group == from ? into : group;
  }

  /** Clients notice a change to {@code .snapshot} by its time, so that never stands still. */
  private void touch(long now) {
    changed = Math.max(now, changed + 1);
  }

  private SnapshotRecord get(long id) {
    SnapshotRecord snapshot = snapshots.get(id);
    if (snapshot == null) {
      throw new IllegalStateException("there is no snapshot " + id);
    }
    return snapshot;
  }

  private void put(SnapshotRecord snapshot) {
    edit(snapshot.id()).put(snapshot.id(), snapshot);
  }

  private NavigableMap<Long, SnapshotRecord> edit(long id) {
    if (edited.isEmpty()) {
      snapshots = new TreeMap<>(snapshots);
    }
    edited.add(id);
    return snapshots;
  }
}
