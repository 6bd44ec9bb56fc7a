package cairn.fs.check;

import cairn.fs.format.Inode;
import cairn.fs.format.Usage;
import cairn.fs.format.UsageKey;
import cairn.fs.tree.Key;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Adds up an image's inodes by qtree, user and group, and holds its usage file to the sums. */
final class UsageCheck {
  /** Owners beyond so many, in the order of inodes, are not checked. */
  private static final int MOST_KEYS = 200_000;

  private final VolumeImage image;
  private final Findings findings;
  private final Map<Long, Usage> counted = new HashMap<>();
  private boolean overflowed;

  UsageCheck(VolumeImage image, Findings findings) {
    this.image = image;
    this.findings = findings;
  }

  void count(Inode inode) {
    for (long key : UsageKey.of(inode)) {
      if (counted.size() < MOST_KEYS || counted.containsKey(key)) {
        counted.merge(key, new Usage(inode.get(Inode.Field.BLOCKS), 1), Usage::plus);
      } else {
        overflowed = true;
      }
    }
  }

  void finish() {
    long nodes = new KeyFile(new MapFile(image.info.usage(), image), 0).walk(this::compare);
    findings.compare(
        image.part("the usage file"), "its length", Math.max(1, image.info.usageNodes()), nodes);
    counted.keySet().forEach(key -> findings.report(name(key), "is not in the usage file"));
  }

  private void compare(Key stored) {
    Usage usage = counted.remove(stored.first());
    if (usage != null || !overflowed) {
      usage = usage == null ? Usage.NONE : usage;
      findings.compare(
          name(stored.first()), "the count of blocks", stored.second(), usage.blocks());
      findings.compare(name(stored.first()), "the count of files", stored.third(), usage.files());
    }
  }

  private Supplier<String> name(long key) {
    return () -> image.name() + ", the usage of " + UsageKey.target(key);
  }
}
