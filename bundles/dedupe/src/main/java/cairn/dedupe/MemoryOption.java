package cairn.dedupe;

import cairn.api.node.Option;
import cairn.api.node.Options;
import cairn.api.shell.Sizes;
import org.osgi.service.component.annotations.Component;

/** The option that bounds a scan's table. */
@Component
public final class MemoryOption implements Option {
  private static final String NAME = "dedupe.memory";
  private static final String DEFAULT = "256m";
  private static final long MIN_BYTES = 1L << 20;
  private static final long MAX_BYTES = 16L << 30;

  /** The value in force. */
  static long bytes(Options options) {
    return Math.clamp(Sizes.parse(options.get(NAME).orElse(DEFAULT)), MIN_BYTES, MAX_BYTES);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String description() {
    return "The most memory that a scan for duplicates takes; applies from the next scan";
  }

  @Override
  public String defaultValue() {
    return DEFAULT;
  }

  @Override
  public void check(String value) {
    long bytes = Sizes.parse(value);
    if (bytes < MIN_BYTES || bytes > MAX_BYTES) {
      throw new IllegalArgumentException(NAME + " is from 1m to 16g");
    }
  }
}
