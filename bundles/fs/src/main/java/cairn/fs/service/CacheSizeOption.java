package cairn.fs.service;

import cairn.api.node.Option;
import cairn.api.node.Options;
import cairn.api.shell.Sizes;
import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import org.osgi.service.component.annotations.Component;

/** The size of the block cache. */
@Component
public final class CacheSizeOption implements Option {
  private static final long MIN_MIB = 16;

  /** The size in force. A stored one is cut down if this machine has less memory. */
  static long bytes(Options options) {
    var option = new CacheSizeOption();
    long mib = Sizes.parse(options.get(option.name()).orElseGet(option::defaultValue)) >> 20;
    return Math.clamp(mib, MIN_MIB, maxMib()) << 20;
  }

  @Override
  public String name() {
    return "fs.cache_size";
  }

  @Override
  public String description() {
    return "Memory for the block cache; takes effect at the next boot";
  }

  @Override
  public String defaultValue() {
    return Math.max(MIN_MIB, memoryMib() / 4) + "m";
  }

  @Override
  public void check(String value) {
    long mib = Sizes.parse(value) >> 20;
    if (mib < MIN_MIB || mib > maxMib()) {
      throw new IllegalArgumentException(name() + " is from " + MIN_MIB + "m to " + maxMib() + "m");
    }
  }

  private static long maxMib() {
    return Math.max(MIN_MIB, memoryMib() * 3 / 4);
  }

  private static long memoryMib() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize()
        >> 20;
  }
}
