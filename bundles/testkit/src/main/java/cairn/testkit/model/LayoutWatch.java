package cairn.testkit.model;

import static cairn.testkit.model.Mismatch.require;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.FileLayouts.Block;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Holds marked files to their layout. From one look to the next, whatever happens to the power,
 * each block keeps its pvbn, and one that was overwritten has a new vvbn.
 *
 * <p>It hears of every operation when that is sent, and gives up on a file that may have a right to
 * move. So it need not know which operations a power cut has undone.
 */
final class LayoutWatch {
  /**
   * A file at the last look.
   *
   * @param writes how often each fbn has been written since
   */
  private record Seen(SparseData data, List<Block> blocks, Map<Long, Integer> writes) {}

  private final Filer filer;
  private final Map<Handle, Seen> seen = new LinkedHashMap<>();

  /** The files that were made empty, and have never had a chance to share a block. */
  private final Set<Handle> unshared = new HashSet<>();

  private long policyEra = Filer.NO_ERA;
  private long overwritesSeen;

  LayoutWatch(Filer filer) {
    this.filer = filer;
  }

  /** How many overwritten blocks have been found at their old pvbn. */
  long overwritesSeen() {
    return overwritesSeen;
  }

  void created(Handle file) {
    unshared.add(file);
  }

  /** Hears of a client's request, and of the files that it would change. */
  void sent(FileRequest<?> request, List<Handle> changed) {
    switch (request) {
      case FileRequest.Write write ->
          written(write.handle(), write.offsetBytes(), write.data().remaining());
      case FileRequest.CompareAndWrite write ->
          written(write.handle(), write.offsetBytes(), write.data().remaining());
      case FileRequest.CloneRange clone when isAligned(clone) -> shares(clone.source(), changed);
      case FileRequest.CloneFile clone -> shares(clone.source(), changed);
      case FileRequest.SetFlags flags when flags.clear().contains(FileFlag.WRITE_IN_PLACE) ->
          shares(flags.handle(), changed);
      case FileRequest.SetAttributes set when set.values().sizeBytes() == null -> {}
      case FileRequest.Link _, FileRequest.Rename _, FileRequest.Remove _ -> {}
      default -> changed.forEach(this::mayMove);
    }
  }

  void written(Handle file, long offsetBytes, int lengthBytes) {
    Seen old = seen.get(file);
    long end = Math.ceilDiv(offsetBytes + lengthBytes, SparseData.PAGE_BYTES);
    for (long fbn = offsetBytes / SparseData.PAGE_BYTES; old != null && fbn < end; fbn++) {
      old.writes().merge(fbn, 1, Integer::sum);
    }
  }

  /** Deduplication passes over marked files. */
  void deduplicates(Model model, long volumeId) {
    model.nodes.values().stream()
        .filter(node -> node.handle.volumeId() == volumeId && !node.isMarked())
        .forEach(node -> unshared.remove(node.handle));
  }

  void mayMove(Handle file) {
    seen.remove(file);
  }

  void restores(long volumeId) {
    seen.keySet().removeIf(file -> file.volumeId() == volumeId);
  }

  /** An aggregate snapshot locks every block. */
  void locksAll() {
    seen.clear();
  }

  /** Looks at a filer whose last consistency point holds exactly the model. */
  void look(Model model) {
    Map<Handle, Seen> now = new LinkedHashMap<>();
    for (Node node : model.nodes.values()) {
      if (node.isRegular() && node.isMarked() && unshared.contains(node.handle)) {
        var data = new SparseData();
        data.copyFrom(node.data);
        now.put(node.handle, new Seen(data, blocks(filer, node.handle), new HashMap<>()));
      }
    }
    long era = filer.policyEra();
    if (era != Filer.NO_ERA && era == policyEra) {
      seen.forEach((file, old) -> compare(file, old, now.getOrDefault(file, old)));
    }
    policyEra = era;
    seen.clear();
    if (model.aggregateSnapshots.isEmpty()) {
      seen.putAll(now);
    }
  }

  /** All the blocks of a regular file. */
  static List<Block> blocks(Filer filer, Handle file) {
    List<Block> all = new ArrayList<>();
    List<Block> part;
    do {
      long next = all.isEmpty() ? 0 : all.getLast().fbn() + 1;
      part = filer.layouts().blocks(file, next, FileLayouts.MAX_BLOCKS);
      all.addAll(part);
    } while (part.size() == FileLayouts.MAX_BLOCKS);
    return all;
  }

  private void compare(Handle file, Seen old, Seen now) {
    Map<Long, Block> byFbn = now.blocks().stream().collect(Collectors.toMap(Block::fbn, b -> b));
    for (Block before : old.blocks()) {
      Block after = byFbn.get(before.fbn());
      if (after == null || after.pvbn() != before.pvbn()) {
        throw new Mismatch("in marked #" + file.inode() + ", " + before + " has become " + after);
      }
      int writes = old.writes().getOrDefault(before.fbn(), 0);
      boolean overwritten = !old.data().hasSamePage(now.data(), before.fbn());
      boolean renumbered = after.vvbn() != before.vvbn();
      require(renumbered || !overwritten || writes > 1, "an overwrite has kept its vvbn");
      require(!renumbered || writes > 0, "a block that was not written has a new vvbn");
      overwritesSeen += overwritten ? 1 : 0;
    }
  }

  private static boolean isAligned(FileRequest.CloneRange clone) {
    return (clone.offsetBytes() | clone.sourceOffsetBytes()) % SparseData.PAGE_BYTES == 0;
  }

  private void shares(Handle source, List<Handle> targets) {
    unshared.remove(new Handle(source.volumeId(), 0, source.inode(), source.generation()));
    targets.forEach(unshared::remove);
  }
}
