package cairn.fs.operation;

import cairn.fs.format.Inode;
import cairn.fs.format.Usage;
import cairn.fs.format.UsageKey;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;
import cairn.fs.volume.VolumeView;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Holds a transaction to the volume's quotas.
 *
 * <p>Between consistency points only additions are counted, and no indirect blocks. So a limit can
 * be passed by those, and a refusal is final only after a consistency point has counted what was
 * given back.
 */
public final class QuotaCheck {
  private QuotaCheck() {}

  /** What a transaction adds under each usage key that has a limit. */
  public static Map<Long, Usage> added(Transaction transaction) {
    Map<Long, Usage> limits = transaction.view().stored().limits();
    if (limits.isEmpty()) {
      return Map.of();
    }
    Map<Long, Usage> added = new HashMap<>();
    for (StagedFile file : transaction.files()) {
      for (long key : file.isChanged() ? UsageKey.of(file.inode()) : new long[0]) {
        if (limits.containsKey(key)) {
          added.merge(key, addedUnder(key, file), Usage::plus);
        }
      }
    }
    added.values().removeIf(Usage.NONE::equals);
    return added;
  }

  public static boolean allows(VolumeView view, Map<Long, Usage> added) {
    for (Map.Entry<Long, Usage> entry : added.entrySet()) {
      long key = entry.getKey();
      Usage more = entry.getValue();
      Usage limit = view.stored().limits().getOrDefault(key, Usage.NONE);
      Usage total = view.storedUsage(key).plus(view.pendingUsage(key)).plus(more);
      if (exceeds(more.blocks(), total.blocks(), limit.blocks())
          || exceeds(more.files(), total.files(), limit.files())) {
        return false;
      }
    }
    return true;
  }

  private static boolean exceeds(long more, long total, long limit) {
    return more > 0 && limit > 0 && total > limit;
  }

  private static Usage addedUnder(long key, StagedFile file) {
    Inode before = file.original();
    boolean counted = Arrays.stream(UsageKey.of(before)).anyMatch(other -> other == key);
    return counted
        ? new Usage(file.addedBlocks(), 0)
        : new Usage(before.get(Inode.Field.BLOCKS) + file.addedBlocks(), 1);
  }
}
