package cairn.appliance.nfs;

import static cairn.appliance.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What no kernel does on demand: bad compounds, silence, and a retry across a restart. */
class Version4IT {
  private static final int NOENT = 2;
  private static final int DENIED = 10_010;
  private static final int GRACE = 10_013;
  private static final int NO_GRACE = 10_033;
  private static final int BADSESSION = 10_052;

  private static Filer filer;

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
  }

  @AfterAll
  static void stop() {
    filer.close();
  }

  @Test
  void aCompoundHasLimits() throws Exception {
    try (var client = new SessionClient(filer, "limits")) {
      client.ok(SessionClient.RECLAIM_COMPLETE);
      List<Object> putRoot = List.of(24);

      assertThat(client.status(Collections.nCopies(63, putRoot).toArray())).isZero();
      assertThat(client.status(List.of(15, "n".repeat(2000)))).as("NAMETOOLONG").isEqualTo(63);
      assertThat(client.status(putRoot, List.of(9, 1000))).as("BADXDR").isEqualTo(10_036);
      assertThat(client.status(List.of(22, new byte[56]))).as("BADHANDLE").isEqualTo(10_001);
      assertThat(client.status(List.of(50))).as("NOTSUPP, for a layout").isEqualTo(10_004);
      assertThat(client.status(Collections.nCopies(64, putRoot).toArray()))
          .as("TOO_MANY_OPS")
          .isEqualTo(10_070);
    }
  }

  @Test
  void aRestartHoldsLocksForTheirOwnersAndAnswersARetry() throws Exception {
    try (var owner = new SessionClient(filer, "owner");
        var other = new SessionClient(filer, "other");
        var old = new Wire(filer)) {
      byte[] top = old.mount("/vol/vol0");
      byte[] file = old.create(top, "locked");
      old.create(top, "doomed");
      old.create(top, "doomed too");
      owner.ok(SessionClient.RECLAIM_COMPLETE);
      assertThat(owner.openAndLock(file, false)).isZero();
      Object[] remove = {List.of(22, top), List.of(28, "doomed")};
      owner.ok(remove);
      byte[] oldRemove = Wire.message(Wire.NFS, Wire.REMOVE, top, "doomed too");
      assertThat(old.call(oldRemove).getInt()).isZero();
      old.create(top, "doomed");

      filer.kill();
      filer.start();

      try (var again = new Wire(filer)) {
        assertThat(again.call(oldRemove).getInt()).isZero();
        assertThat(again.status(Wire.REMOVE, top, "doomed too")).isEqualTo(NOENT);
      }
      assertThat(owner.repeatOnNewConnection()).isZero();
      try (var again = new Wire(filer)) {
        assertThat(again.status(Wire.REMOVE, top, "doomed")).as("the new file is spared").isZero();
      }
      assertThat(owner.status(remove)).isEqualTo(BADSESSION);
      other.connect();
      assertThat(other.openAndLock(file, true)).isEqualTo(NO_GRACE);
      other.ok(SessionClient.RECLAIM_COMPLETE);
      assertThat(other.openAndLock(file, false)).isEqualTo(GRACE);
      owner.connect();
      assertThat(owner.openAndLock(file, true)).isZero();
      owner.ok(SessionClient.RECLAIM_COMPLETE);
      assertThat(other.openAndLock(file, false)).isEqualTo(DENIED);
    }
  }

  @Test
  @Tag("long")
  void aSilentClientLosesItsLockAndCannotReclaimItLater(@TempDir Path folder) throws Exception {
    try (Filer own = Filer.boot(folder)) {
      own.cmd("options nfs.lease_seconds 3");
      own.halt();
      own.start();
      try (var silent = new SessionClient(own, "silent");
          var other = new SessionClient(own, "other");
          var old = new Wire(own)) {
        byte[] file = old.create(old.mount("/vol/vol0"), "locked");
        silent.ok(SessionClient.RECLAIM_COMPLETE);
        other.ok(SessionClient.RECLAIM_COMPLETE);
        assertThat(silent.openAndLock(file, false)).isZero();

        eventually(() -> assertThat(other.openAndLock(file, false)).isZero());

        own.kill();
        own.start();
        silent.connect();
        assertThat(silent.openAndLock(file, true)).isEqualTo(NO_GRACE);
      }
    }
  }
}
