package cairn.testkit.model;

import static cairn.api.fs.FileError.NOT_FOUND;
import static cairn.api.fs.FileError.READ_ONLY;
import static cairn.api.fs.FileError.STALE;
import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Mismatch.same;
import static cairn.testkit.model.SnapshotOperations.onOne;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.snapshot.InodeChange;
import cairn.api.snapshot.SnapshotStore;
import cairn.testkit.model.SnapshotOperations.Chosen;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The ways of looking at a snapshot. */
final class SnapshotReads {
  private SnapshotReads() {}

  static void addTo(Workload workload) {
    workload.add(3, onOne(SnapshotReads::read));
    workload.add(1, onOne(SnapshotReads::enter));
    workload.add(0.5, onOne(SnapshotReads::refused));
    workload.add(0.5, onOne(SnapshotReads::changes));
    workload.add(0.5, onOne(SnapshotReads::countBytes));
  }

  static Node regularIn(Picker pick, Chosen snapshot) {
    List<Node> all = List.copyOf(snapshot.frozen().files().nodes.values());
    List<Node> regular = all.stream().filter(Node::isRegular).toList();
    return pick.dice.among(regular.isEmpty() ? all : regular);
  }

  private static Operation<?> read(Picker pick, Chosen snapshot) {
    Node file = regularIn(pick, snapshot);
    long offsetBytes = pick.offset(file);
    byte[] into = new byte[pick.length()];
    int expectedBytes = Math.clamp(file.sizeBytes - offsetBytes, 0, into.length);
    Handle handle = snapshot.frozen().handle(file.handle);
    var operation =
        Operation.request(
                Credentials.ROOT, new FileRequest.Read(handle, offsetBytes, ByteBuffer.wrap(into)))
            .claims(snapshot.claim(false))
            .expects(reply -> same("the length read", expectedBytes, reply.lengthBytes()))
            .expects(
                _ ->
                    ReadOperations.checkBytes(
                        file, offsetBytes, expectedBytes, Arrays.copyOf(into, expectedBytes)));
    return DataOperations.onRegular(operation, file);
  }

  /** A directory's {@code .snapshot} has the snapshots in which that directory exists. */
  private static Operation<?> enter(Picker pick, Chosen snapshot) {
    Node directory = pick.node(n -> n.isDirectory() && n.handle.volumeId() == snapshot.volumeId());
    Handle live = directory.handle;
    Handle door =
        new Handle(live.volumeId(), Handle.SNAPSHOT_DIRECTORY, live.inode(), live.generation());
    var request = new FileRequest.Lookup(door, FileName.of(snapshot.name()), false);
    return Operation.request(pick.caller(), request)
        .claims(Claim.identity(directory), snapshot.claim(false))
        .refusedIf(!snapshot.frozen().files().nodes.containsKey(live), NOT_FOUND)
        .expects(reply -> same("the file", snapshot.frozen().handle(live), reply.file().handle()));
  }

  private static Operation<?> refused(Picker pick, Chosen snapshot) {
    Handle live = regularIn(pick, snapshot).handle;
    if (pick.dice.percent(50)) {
      var absent = new Handle(live.volumeId(), 1 << 20, live.inode(), live.generation());
      return Operation.request(Credentials.ROOT, new FileRequest.GetAttributes(absent))
          .refusedIf(true, STALE);
    }
    Handle handle = snapshot.frozen().handle(live);
    return Operation.request(
            Credentials.ROOT, new FileRequest.Write(handle, 0, ByteBuffer.allocate(9), true))
        .claims(snapshot.claim(false))
        .refusedIf(true, READ_ONLY);
  }

  private static Operation<?> changes(Picker pick, Chosen before) {
    Frozen after = pick.dice.among(List.copyOf(before.volume().snapshots.values()));
    return Operation.action(
            "snap diff " + before + " " + after.id(),
            filer -> changedInodes(filer, before.volumeId(), before.frozen().id(), after.id()))
        .expects(changed -> checkChanges(before.frozen().files(), after.files(), changed))
        .expects(changed -> checkChanges(after.files(), before.frozen().files(), changed));
  }

  private static Set<Long> changedInodes(Filer filer, long volumeId, long beforeId, long afterId) {
    List<Long> inodes = new ArrayList<>();
    List<InodeChange> batch;
    do {
      long next = inodes.isEmpty() ? 0 : inodes.getLast() + 1;
      batch = filer.snapshots().changes(volumeId, beforeId, afterId, next);
      batch.forEach(change -> inodes.add(change.inode()));
    } while (!batch.isEmpty());
    return new HashSet<>(inodes);
  }

  private static void checkChanges(Model one, Model other, Set<Long> changed) {
    for (Node node : one.nodes.values()) {
      Node twin = other.nodes.get(node.handle);
      boolean listed = changed.contains(node.handle.inode());
      if (twin == null || !node.looksLike(twin)) {
        require(listed, "the changes lack " + node);
      } else if (node.changed != null && node.changed.equals(twin.changed)) {
        require(!listed, "the changes have " + node + ", which is the same in both");
      }
    }
  }

  /** The model knows no block numbers, so the figures are held to each other. */
  private static Operation<?> countBytes(Picker pick, Chosen snapshot) {
    long volumeId = snapshot.volumeId();
    Set<Long> one = Set.of(snapshot.frozen().id());
    Set<Long> others = new HashSet<>();
    snapshot.volume().snapshots.values().forEach(frozen -> others.add(frozen.id()));
    Set<Long> all = Set.copyOf(others);
    others.removeAll(one);
    return Operation.command(
        "snap delta " + snapshot,
        filer -> {
          SnapshotStore store = filer.snapshots();
          long own = store.countBytes(volumeId, one, others);
          long rest = store.countBytes(volumeId, others, Set.of());
          same("the space of all snapshots", own + rest, store.countBytes(volumeId, all, Set.of()));
          long exclusive = store.exclusiveBytes(volumeId).getOrDefault(snapshot.frozen().id(), -1L);
          require(0 <= exclusive && exclusive <= own, "a snapshot's exclusive space is wrong");
        });
  }
}
