package cairn.mirror.verify;

import java.util.List;

/**
 * What a comparison found.
 *
 * @param files those of the source, with its directories
 * @param readBytes what the destination read
 * @param differing how many names differ
 * @param differences the first {@link #MAX_NAMED} of them
 */
public record Verdict(long files, long readBytes, long differing, List<Difference> differences) {
  public static final int MAX_NAMED = 1000;

  /** One name, by its path at the destination. */
  public record Difference(String path, String difference) {}
}
