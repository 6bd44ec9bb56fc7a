package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One initiator port's way to the logical units that it may see. For one thread at a time. */
public final class Nexus {
  /** The highest LUN. */
  public static final int MAX_LUN = 4095;

  private static final int FLAT_ADDRESSING = 0x4000;

  private final String initiatorPort;
  private final Port port;
  private final Supplier<Map<Integer, LogicalUnit>> visible;
  private final Map<LogicalUnit, Attachment> attachments = new HashMap<>();
  private Map<Integer, LogicalUnit> units;

  /**
   * Begins a nexus.
   *
   * @param visible gives the units by LUN, as the same object for as long as they are the same
   */
  public Nexus(String initiatorPort, Port port, Supplier<Map<Integer, LogicalUnit>> visible) {
    this.initiatorPort = initiatorPort;
    this.port = port;
    this.visible = visible;
    units = visible.get();
  }

  /**
   * Takes a command.
   *
   * @param lun the eight-byte address
   * @param cdb 16 bytes, which are not changed afterwards
   * @param offeredBytes how much data the initiator has said that it will send
   */
  public ScsiTask accept(long lun, ByteBuffer cdb, long offeredBytes) {
    LogicalUnit unit = unit(lun);
    return new ScsiTask(new Request(this, unit == null ? null : attach(unit), cdb, offeredBytes));
  }

  /** The unit at an eight-byte address: a single level, with peripheral or flat addressing. */
  public @Nullable LogicalUnit unit(long lun) {
    return lun << Short.SIZE == 0 ? units().get((int) (lun >>> 48) & ~FLAT_ADDRESSING) : null;
  }

  /** Resets every unit that it sees. The future completes when their tasks have ended. */
  public CompletableFuture<?> resetAll() {
    return CompletableFuture.allOf(
        units().values().stream().map(LogicalUnit::reset).toArray(CompletableFuture<?>[]::new));
  }

  /** Ends the nexus, and with it what it held by RESERVE. None of its tasks may be running. */
  public void close() {
    attachments.forEach(LogicalUnit::detach);
    attachments.clear();
  }

  static long address(int lun) {
    return (long) (lun < 256 ? lun : FLAT_ADDRESSING | lun) << 48;
  }

  Port port() {
    return port;
  }

  Map<Integer, LogicalUnit> units() {
    Map<Integer, LogicalUnit> now = visible.get();
    if (now != units) {
      units = now;
      attachments.values().removeIf(this::detachIfHidden);
      attachments().forEach(attachment -> attachment.raise(Sense.REPORTED_LUNS_CHANGED));
    }
    return now;
  }

  Collection<Attachment> attachments() {
    return attachments.values();
  }

  Attachment attach(LogicalUnit unit) {
    return attachments.computeIfAbsent(unit, _ -> unit.attach(initiatorPort));
  }

  /** Whether the unit is still mapped. */
  boolean sees(Attachment attachment) {
    Map<Integer, LogicalUnit> now = visible.get();
    return attachments.get(attachment.unit()) == attachment
        && (now == units || now.containsValue(attachment.unit()));
  }

  /**
   * A check for each later step of a command, which any thread may run. It refuses once the unit
   * has been unmapped, or the command aborted.
   */
  Runnable fence(Attachment attachment) {
    long aborts = attachment.aborts();
    return () -> {
      Request.require(
          visible.get().containsValue(attachment.unit()), Sense.LOGICAL_UNIT_NOT_SUPPORTED);
      if (attachment.aborts() != aborts) {
        throw Refusal.aborted();
      }
    };
  }

  private boolean detachIfHidden(Attachment attachment) {
    boolean hidden = !units.containsValue(attachment.unit());
    if (hidden) {
      attachment.unit().detach(attachment);
    }
    return hidden;
  }
}
