package cairn.fs.cp;

import cairn.fs.format.Blocks;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Owner;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.VolumeLabel;
import cairn.fs.format.VolumeRecord;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.policy.Outcomes;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One volume's part of a consistency point. */
final class VolumeWriter {
  private final AggregateWriter aggregate;
  private final int slot;
  private final StoredVolume before;
  private final VolumeChanges changes;
  private final Lineage lineage;
  private final VvbnWriter vvbns;
  private final VirtualStore blocks;
  private final ReceiptWriter receipt;
  private final ImageWriter image;
  private final LayoutPlanner layout;
  private final Outcomes outcomes;

  VolumeWriter(Workplace place, int slot, StoredVolume before, VolumeChanges changes) {
    aggregate = place.aggregate();
    outcomes = place.path().advice().outcomes();
    this.slot = slot;
    this.before = before;
    this.changes = changes;
    lineage = new Lineage(before.record().history(), before.snapshots());
    vvbns = new VvbnWriter(aggregate, slot, before.record().space());
    FsInfo start = before.record().info();
    VolumeChanges files = changes;
    if (changes.snapshotEdit() instanceof SnapshotEdit.Restore restore) {
      start = lineage.restore(restore);
      files = new VolumeChanges();
      vvbns.startSweep();
    }
    if (changes.snapshotEdit() instanceof SnapshotEdit.Arrive arrival) {
      start = lineage.arrive(arrival);
      vvbns.startSweep();
    }
    receipt = new ReceiptWriter(aggregate, vvbns, slot, before.record().receipt(), changes);
    files.lenders().forEach(lineage::borrowFrom);
    if (changes.snapshotEdit() instanceof SnapshotEdit.Delete delete) {
      lineage.delete(delete);
      vvbns.startSweep();
    }
    blocks = new VirtualStore(aggregate, vvbns, before, start, lineage);
    image = new ImageWriter(start, files, blocks, aggregate.arena());
    var homes = new Homes(place, vvbns, blocks::isLive);
    layout = new LayoutPlanner(place, before, homes, image.writes(), changes.reallocation());
  }

  int slot() {
    return slot;
  }

  /** Does a little of what must be done. Returns false if nothing was left. */
  boolean writeNext() {
    return receipt.writeNext() || image.writeNext();
  }

  /**
   * Does a little freeing, and returns its size in blocks: 0 if nothing was left. A mirror's image
   * must stay as it came, and one that is arriving cannot be read before the next consistency
   * point.
   */
  int freeNext() {
    if (layout.hasBegun() || changes.snapshotEdit() instanceof SnapshotEdit.Arrive) {
      return 0;
    }
    if (!image.freeQueue().isEmpty() && !receipt.isMirror()) {
      image.freeQueue().freeOne();
      return 1;
    }
    return vvbns.isSweeping() ? 1 + lineage.all().size() + vvbns.sweepNext(this::spare) : 0;
  }

  private void spare(BitSet bits, long fbn) {
    receipt.spare(bits, fbn);
    blocks.spareUsed(bits, fbn);
  }

  /** After the freeing, which may have made room: see {@link LayoutPlanner#next}. */
  @Nullable CompletableFuture<?> planNext() {
    return layout.next();
  }

  StoredVolume finish() {
    outcomes.countUnoffered(before.label().id(), image.unoffered());
    if (image.scatters()) {
      lineage.noteScattering();
    }
    VolumeRecord old = before.record();
    FsInfo info = image.finish();
    switch (changes.snapshotEdit()) {
      case SnapshotEdit.Create create -> lineage.create(create.label(), info);
      case SnapshotEdit.Relabel relabel -> lineage.relabel(relabel);
      case null, default -> {}
    }
    VolumeLabel label = changes.label();
    Map<String, String> settings = changes.settings();
    var record =
        new VolumeRecord(
            label == null ? old.label() : label,
            info,
            vvbns.finish(),
            lineage.finish(
                aggregate.editor(old.history().table(), Owner.Part.SNAPSHOT_TABLE.of(slot))),
            settings == null
                ? old.settings()
                : aggregate.writeSettings(old.settings(), Owner.Part.SETTINGS.of(slot), settings),
            nextInode(),
            receipt.finish());
    record.write(aggregate.volumeTable().edit(slot));
    return new StoredVolume(
        record, settings == null ? before.settings() : settings, lineage.table());
  }

  /** Empties a volume's slot, and leaves its container to the aggregate's free queue. */
  static void destroy(AggregateWriter aggregate, int slot, VolumeRecord record) {
    for (Owner.Part part : Owner.Part.values()) {
      if (part == Owner.Part.CONTAINER || part == Owner.Part.SHADOW) {
        aggregate
            .editor(record.tree(part), part.of(slot))
            .punch(0, Blocks.END, aggregate.freeQueue()::add);
      } else {
        aggregate.freeTree(record.tree(part), part.of(slot));
      }
    }
    aggregate.volumeTable().edit(slot).fill((byte) 0);
  }

  private long nextInode() {
    if (changes.snapshotEdit() instanceof SnapshotEdit.Arrive arrival) {
      return arrival.nextInode();
    }
    return changes.nextInode() < ReservedInodes.FIRST_ORDINARY
        ? before.record().nextInode()
        : changes.nextInode();
  }
}
