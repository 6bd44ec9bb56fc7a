package cairn.appliance.iscsi;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.Library;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A session of libiscsi, with header digests. Every session of one name has the same ISID. */
final class LibiscsiDisk extends Disk {
  private static final Library LIBRARY = new Library("libiscsi.so");
  private static final int NORMAL_SESSION = 2;
  private static final int ONLY_CRC32C = 3;
  private static final int TIMEOUT_SECONDS = 120;
  private static final int READS = 1;
  private static final int WRITES = 2;

  // Offsets in struct scsi_task.
  private static final int STATUS = 0;
  private static final int SENSE_KEY = 52;
  private static final int SENSE_CODE = 56;
  private static final int DATA_BYTES = 64;
  private static final int DATA = 72;

  private final long context;

  /** Logs in, and takes the unit attention of LUN 0 if there is one. */
  LibiscsiDisk(Filer filer, String name, String target) throws IOException {
    context = LIBRARY.call("iscsi_create_context", name);
    LIBRARY.call("iscsi_set_noautoreconnect", context, 1);
    require("iscsi_set_timeout", context, TIMEOUT_SECONDS);
    require("iscsi_set_isid_random", context, 1, 0);
    require("iscsi_set_targetname", context, target);
    require("iscsi_set_session_type", context, NORMAL_SESSION);
    require("iscsi_set_header_digest", context, ONLY_CRC32C);
    require("iscsi_connect_sync", context, "127.0.0.1:" + filer.port(3260));
    require("iscsi_login_sync", context);
    testReady();
  }

  @Override
  Result run(String cdb, byte[] out, int inBytes) {
    try (Arena arena = Arena.ofConfined()) {
      int direction = out.length > 0 ? WRITES : inBytes > 0 ? READS : 0;
      MemorySegment command = arena.allocateFrom(JAVA_BYTE, parse(cdb));
      long task = LIBRARY.call("scsi_create_task", 16, command, direction, out.length + inBytes);
      MemorySegment data =
          arena.allocateFrom(JAVA_LONG, out.length, arena.allocateFrom(JAVA_BYTE, out).address());
      assertThat(
              LIBRARY.call(
                  "iscsi_scsi_command_sync", context, lun, task, out.length > 0 ? data : 0))
          .as("the answer to %s", cdb)
          .isEqualTo(task);
      Result result = result(MemorySegment.ofAddress(task).reinterpret(DATA + Long.BYTES));
      LIBRARY.call("scsi_free_scsi_task", task);
      return result;
    }
  }

  @Override
  public void close() {
    LIBRARY.call("iscsi_destroy_context", context);
  }

  private static Result result(MemorySegment task) {
    int code = task.get(JAVA_INT, SENSE_CODE);
    return new Result(
        outcome(task.get(JAVA_INT, STATUS), task.get(JAVA_INT, SENSE_KEY), code >> 8, code & 0xff),
        task.get(ADDRESS, DATA).reinterpret(task.get(JAVA_INT, DATA_BYTES)).toArray(JAVA_BYTE));
  }

  private void require(String function, Object... arguments) {
    assertThat((int) LIBRARY.call(function, arguments))
        .as(
            () ->
                MemorySegment.ofAddress(LIBRARY.call("iscsi_get_error", context))
                    .reinterpret(1 << 16)
                    .getString(0))
        .isZero();
  }
}
