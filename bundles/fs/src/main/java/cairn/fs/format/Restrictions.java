package cairn.fs.format;

import cairn.api.mirror.QtreeFence;
import cairn.api.storage.FileGuard;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Those of a volume's settings that limit changes: quotas, guarded files and read-only qtrees. */
public final class Restrictions {
  private static final Pattern GUARD =
      Pattern.compile(Pattern.quote(FileGuard.PREFIX) + "([0-9]{1,18})\\.([0-9]{1,18})");
  private static final Pattern READ_ONLY =
      Pattern.compile(Pattern.quote(QtreeFence.READ_ONLY_PREFIX) + "([1-9][0-9]{0,9})");

  private record File(long inode, long generation) {}

  private final Map<Long, Usage> limits;
  private final Map<File, String> guards = new HashMap<>();
  private final Set<Long> readOnlyQtrees = new HashSet<>();

  public Restrictions(Map<String, String> settings) {
    limits = Usage.limits(settings);
    settings.forEach(
        (key, value) -> {
          Matcher guard = GUARD.matcher(key);
          if (guard.matches()) {
            guards.put(
                new File(Long.parseLong(guard.group(1)), Long.parseLong(guard.group(2))), value);
          }
          Matcher readOnly = READ_ONLY.matcher(key);
          if (readOnly.matches()) {
            readOnlyQtrees.add(Long.parseLong(readOnly.group(1)));
          }
        });
  }

  /** The quotas, by usage key. */
  public Map<Long, Usage> limits() {
    return limits;
  }

  /** Whether no file is guarded and no qtree is read-only. */
  public boolean isEmpty() {
    return guards.isEmpty() && readOnlyQtrees.isEmpty();
  }

  /** Why a file is guarded; null if it is not. */
  public @Nullable String guard(Inode inode) {
    return guards.get(new File(inode.number(), inode.get(Inode.Field.GENERATION)));
  }

  /** Like {@link #guard}, for an inode whose generation cannot be read. */
  public @Nullable String guardOfLost(long inode) {
    return guards.entrySet().stream()
        .filter(guard -> guard.getKey().inode() == inode)
        .map(Map.Entry::getValue)
        .findAny()
        .orElse(null);
  }

  public boolean isReadOnly(int qtree) {
    return readOnlyQtrees.contains((long) qtree);
  }
}
