package cairn.testkit.model;

import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.NewFile;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.VolumeInfo;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Fills a filer until it refuses, and empties it again. Each step is held to the model. */
public final class Filling {
  private static final FileName BALLAST = FileName.of("ballast");
  private static final int FIRST_WRITE_BYTES = 256 * 1024;
  private static final long MOST_BYTES = 256L << 20;
  private static final int MOST_CONSISTENCY_POINTS = 20_000;

  /** What an empty volume may keep: its root, its maps, and the generations of free inodes. */
  private static final long EMPTY_VOLUME_BYTES = 64 * 1024;

  private static final long BYTES_PER_FILE_EVER = 1024;

  /** What an empty aggregate may keep: its own maps, and the room to write them again. */
  private static final long EMPTY_AGGREGATE_BYTES = 64 * 1024;

  private static final long BYTES_PER_DISK = 32 * 1024;

  private final Client client;
  private final Filer filer;

  public Filling(Client client, Filer filer) {
    this.client = client;
    this.filer = filer;
  }

  /** Makes a volume, if there is none. */
  public void ensureVolume(long sizeBytes) {
    client.drain();
    if (client.picker().model.volumes.isEmpty()) {
      client.complete(VolumeOperations.create(client.picker(), "vol0", sizeBytes));
    }
  }

  /** Has every file that will be made in the present volumes written in place. */
  public void markVolumes() {
    Model model = client.picker().model;
    for (Volume volume : model.volumes.values()) {
      Set<FileFlag> mark = Set.of(FileFlag.WRITE_IN_PLACE);
      client.complete(
          FlagOperations.set(Credentials.ROOT, model.node(volume.root), mark, Set.of()));
    }
  }

  /** Appends to a file in the smallest volume, in ever smaller writes, until none fits. */
  public void fill() {
    client.drain();
    Picker pick = client.picker();
    Volume volume =
        pick.model.volumes.values().stream()
            .min((one, other) -> Long.compare(one.sizeBytes, other.sizeBytes))
            .orElse(null);
    if (volume == null || client.isStopped()) {
      return;
    }
    Node root = pick.model.node(volume.root);
    if (!root.entries.containsKey(BALLAST)) {
      var regular = new NewFile.Regular(false);
      client.complete(
          CreateOperations.create(pick.dice, Credentials.ROOT, root, BALLAST, regular, 0644));
    }
    Node file = pick.model.child(root, BALLAST);
    // The workload may have renamed something else to that name.
    if (file == null || !file.isRegular() || pick.model.isGuarded(file)) {
      return;
    }
    int lengthBytes = FIRST_WRITE_BYTES;
    while (lengthBytes >= SparseData.PAGE_BYTES && !client.isStopped()) {
      Mismatch.require(file.data.storedBytes() < MOST_BYTES, "the filer never fills up");
      long refusals = client.refusalsForSpace();
      byte[] data = pick.dice.bytes(lengthBytes);
      client.complete(
          DataOperations.write(Credentials.ROOT, file, firstGap(file), data, pick.dice.percent(50))
              .claims(Claim.whole(file, true)));
      lengthBytes /= client.refusalsForSpace() == refusals ? 1 : 4;
    }
  }

  private static long firstGap(Node file) {
    return file.data.firstMissingPage() * SparseData.PAGE_BYTES;
  }

  /** Removes every snapshot, file and volume, and requires that their space comes back. */
  public void empty() {
    client.drain();
    Model model = client.picker().model;
    filer.skipTo(Frozen.LOCKED_UNTIL.plusSeconds(1));
    for (String name : List.copyOf(model.aggregateSnapshots.keySet())) {
      client.complete(SnapshotOperations.deleteOnAggregate(name));
    }
    while (!SnapshotOperations.all(model).isEmpty()) {
      removeSnapshotsAndClones(model);
    }
    for (Volume volume : List.copyOf(model.volumes.values())) {
      for (String key : volume.settings.keySet()) {
        client.complete(VolumeOperations.setting(model, model.nameOf(volume), key, null));
      }
      removeAll(model, model.node(volume.root));
      strip(model.node(volume.root));
    }
    long volumeBytes = EMPTY_VOLUME_BYTES + BYTES_PER_FILE_EVER * client.filesEver();
    settle(
        () -> filer.volumes().list().stream().allMatch(info -> info.usedBytes() <= volumeBytes),
        "an emptied volume");
    for (VolumeInfo info : filer.volumes().list()) {
      long files = model.node(info.root()).countedFiles();
      Mismatch.same("the number of files in an emptied volume", files, info.files());
      client.complete(VolumeOperations.destroy(model, info.name()));
    }
    settle(
        () -> filer.aggregates().list().stream().allMatch(Filling::isEmpty),
        "an emptied aggregate");
  }

  /** One round: those that nothing else depends on. */
  private void removeSnapshotsAndClones(Model model) {
    for (SnapshotOperations.Chosen snapshot : SnapshotOperations.all(model)) {
      String holder = snapshot.frozen().holds().stream().min(String::compareTo).orElse(null);
      client.complete(
          holder == null
              ? SnapshotOperations.delete(model, List.of(snapshot))
              : SnapshotOperations.toggleHold(snapshot, holder));
    }
    for (String name : List.copyOf(model.volumes.keySet())) {
      if (model.volume(name).parentId != 0) {
        client.complete(VolumeOperations.destroy(model, name));
      }
    }
  }

  /** The owner map keeps 8 bytes for each block that was ever used. */
  private static boolean isEmpty(AggregateInfo info) {
    int disks = Objects.requireNonNull(info.raid()).members().size();
    return info.usedBytes()
        <= EMPTY_AGGREGATE_BYTES + disks * BYTES_PER_DISK + info.totalBytes() / 128;
  }

  /** Takes the ACL and the streams from a root, which cannot be removed. */
  private void strip(Node root) {
    client.complete(AclOperations.set(Credentials.ROOT, root, Acl.ABSENT));
    for (FileName name : List.copyOf(root.streamsByName().keySet())) {
      client.complete(StreamOperations.remove(Credentials.ROOT, root, name));
    }
  }

  private void removeAll(Model model, Node directory) {
    for (FileName name : List.copyOf(directory.entries.keySet())) {
      Node file = model.child(directory, name);
      boolean isDirectory = file != null && file.isDirectory();
      if (file != null && isDirectory) {
        removeAll(model, file);
      }
      client.complete(NameOperations.remove(model, Credentials.ROOT, directory, name, isDirectory));
    }
  }

  private void settle(BooleanSupplier freed, String what) {
    for (int round = 0; round < MOST_CONSISTENCY_POINTS; round++) {
      client.complete(VolumeOperations.sync(client.picker().history));
      if (freed.getAsBoolean()) {
        return;
      }
    }
    throw new Mismatch(
        what + " keeps its space: " + filer.volumes().list() + filer.aggregates().list());
  }
}
