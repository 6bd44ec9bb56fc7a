package cairn.shell.system;

import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import cairn.api.node.Counters;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code sysstat}: the rates of the bundles' {@link Counters}. */
@Component
public final class Sysstat implements CommandSet {
  private static final long MAX_INTERVAL_SECONDS = 86_400;
  private static final String CPU_NANOS = "cpu_nanos";

  private static final Parameter<Long> COUNT =
      Parameter.number("COUNT", "Stop after this many lines, and not at Ctrl-C")
          .after("-c")
          .optional();
  private static final Parameter<Long> SECONDS =
      Parameter.number("SECONDS", "The time between lines; 1 if not given").optional();

  /**
   * @param cacheHitPercent null if nothing was looked up
   * @param cps the consistency points of the whole interval
   */
  private record Row(
      long cpuPercent,
      long nfsOpsPerSecond,
      long smbOpsPerSecond,
      long httpOpsPerSecond,
      long iscsiOpsPerSecond,
      long netInBytesPerSecond,
      long netOutBytesPerSecond,
      long diskReadsPerSecond,
      long diskReadBytesPerSecond,
      long diskWriteBytesPerSecond,
      long logBytesPerSecond,
      @Nullable Long cacheHitPercent,
      long cps) {}

  private record Sample(long nanos, Map<String, Long> totals) {}

  private record Interval(Sample first, Sample last) {
    /** A module that restarts counts from 0 again. */
    long growth(String counter) {
      return Math.max(
          0, last.totals().getOrDefault(counter, 0L) - first.totals().getOrDefault(counter, 0L));
    }

    long rate(String counter) {
      return Math.round(growth(counter) * 1e9 / (last.nanos() - first.nanos()));
    }
  }

  private final List<Counters> sources = new CopyOnWriteArrayList<>();

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addCounters(Counters counters) {
    sources.add(counters);
  }

  void removeCounters(Counters counters) {
    sources.remove(counters);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("sysstat", "Show the load, a line at a time")
            .example("sysstat -c 10 1")
            .takes(COUNT, SECONDS)
            .shows(Row.class, this::watch));
  }

  private String watch(Invocation call) throws CommandException {
    long seconds = call.find(SECONDS).orElse(1L);
    if (seconds < 1 || seconds > MAX_INTERVAL_SECONDS) {
      throw new CommandException("SECONDS is from 1 to " + MAX_INTERVAL_SECONDS);
    }
    long count = call.find(COUNT).orElse(Long.MAX_VALUE);
    Sample previous = sample();
    for (long line = 0; line < count && call.pause(Duration.ofSeconds(seconds)); line++) {
      Sample next = sample();
      call.row(row(new Interval(previous, next)));
      previous = next;
    }
    return "";
  }

  private Sample sample() {
    Map<String, Long> totals = new HashMap<>();
    for (Counters source : sources) {
      source.totals().forEach((counter, total) -> totals.merge(counter, total, Long::sum));
    }
    ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .ifPresent(cpu -> totals.put(CPU_NANOS, cpu.toNanos()));
    return new Sample(System.nanoTime(), totals);
  }

  private static Row row(Interval interval) {
    long hits = interval.growth(Counters.CACHE_HITS);
    long lookups = hits + interval.growth(Counters.CACHE_MISSES);
    int processors = Runtime.getRuntime().availableProcessors();
    return new Row(
        Math.round(interval.rate(CPU_NANOS) / 1e7 / processors),
        interval.rate(Counters.NFS_OPERATIONS),
        interval.rate(Counters.SMB_OPERATIONS),
        interval.rate(Counters.HTTP_OPERATIONS),
        interval.rate(Counters.ISCSI_OPERATIONS),
        interval.rate(Counters.NET_IN_BYTES),
        interval.rate(Counters.NET_OUT_BYTES),
        interval.rate(Counters.DISK_READS),
        interval.rate(Counters.DISK_READ_BYTES),
        interval.rate(Counters.DISK_WRITE_BYTES),
        interval.rate(Counters.LOG_WRITE_BYTES),
        lookups == 0 ? null : 100 * hits / lookups,
        interval.growth(Counters.CONSISTENCY_POINTS));
  }
}
