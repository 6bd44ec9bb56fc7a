package cairn.appliance.nfs;

import static cairn.appliance.Eventually.eventually;
import static cairn.appliance.nfs.LockingClient.BLOCKED;
import static cairn.appliance.nfs.LockingClient.DENIED;
import static cairn.appliance.nfs.LockingClient.GRACE;
import static cairn.appliance.nfs.LockingClient.GRANTED;
import static cairn.appliance.nfs.LockingClient.NLM;
import static cairn.appliance.nfs.LockingClient.NSM;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** The lock manager and the status monitor. */
class LockManagerIT extends OneFiler {
  private static final int TEST = 1;
  private static final int LOCK = 2;
  private static final int CANCEL = 3;
  private static final int GRANT = 5;
  private static final int NOTIFY = 6;
  private static final int SHARE = 20;
  private static final int UNSHARE = 21;

  private LockingClient client;

  @BeforeEach
  void makeFile(TestInfo test) throws Exception {
    String name = test.getTestMethod().orElseThrow().getName() + ".db";
    wire.create(wire.mount("/vol/vol0"), name);
    client = new LockingClient(filer, name);
  }

  @AfterEach
  void releaseAll() throws Exception {
    try (LockingClient leaving = client) {
      leaving.call(NLM, 23, "laptop", 0);
      assertThat(filer.json("lock status").getAsJsonArray()).isEmpty();
    }
  }

  @Test
  void processesExcludeEachOtherAndLearnWhoIsInTheWay() throws Exception {
    assertThat(client.lock(1, 100, 0)).isEqualTo(GRANTED);
    assertThat(client.lock(2, 1L << 40, 1)).isEqualTo(DENIED);
    assertThat(client.unlock(1, 0, 200)).isEqualTo(GRANTED);

    ByteBuffer holder = client.result(TEST, 0, client.range(2, 0, 0));
    assertThat(List.of(holder.getInt(), holder.getInt(), holder.getInt()))
        .containsExactly(DENIED, 1, 1);
    Wire.opaque(holder);
    assertThat(List.of(holder.getLong(), holder.getLong())).containsExactly(200L, 0L);
    assertThat(client.lock(2, 150, 50)).isEqualTo(GRANTED);
    assertThat(filer.cmd("lock status vol0")).contains(".db", "nlm", "exclusive 150+50");
  }

  @Test
  void waitersAreCalledBackInTurnUnlessTheyCancelOrDecline() throws Exception {
    client.lock(1, 0, 10);
    for (int process : List.of(2, 3, 3, 4)) {
      assertThat(client.status(LOCK, 1, 1, client.range(process, 0, 10), 0, 1)).isEqualTo(BLOCKED);
    }
    assertThat(client.status(CANCEL, 1, 1, client.range(2, 0, 10))).isEqualTo(GRANTED);

    client.unlock(1, 0, 10);
    assertThat(grantedProcess()).isEqualTo(3);
    assertThat(client.lock(1, 0, 10)).isEqualTo(DENIED);

    client.verdict = DENIED;
    client.unlock(3, 0, 10);
    eventually(() -> assertThat(client.lock(1, 0, 10)).isEqualTo(GRANTED));
  }

  @Test
  void aLostAnswerToAGrantCostsNoLock() throws Exception {
    client.lock(1, 0, 10);
    assertThat(client.status(LOCK, 1, 1, client.range(2, 0, 10), 0, 1)).isEqualTo(BLOCKED);
    client.losesAnswer = true;
    client.unlock(1, 0, 10);
    assertThat(grantedProcess()).isEqualTo(2);

    client.verdict = DENIED;
    assertThat(grantedProcess()).isEqualTo(2);

    filer.cmd("sync");
    assertThat(client.lock(3, 0, 10)).isEqualTo(DENIED);
  }

  @Test
  void aClientThatRestartsLosesOnlyWhatItHeldBefore() throws Exception {
    client.lock(1, 0, 10);
    client.status(LOCK, 0, 1, client.range(2, 10, 10), 0, 3);

    client.call(NSM, NOTIFY, "desktop", 3);
    assertThat(client.lock(3, 0, 10)).isEqualTo(DENIED);
    client.call(NSM, NOTIFY, "LAPTOP", 3);
    assertThat(client.lock(3, 0, 10)).isEqualTo(GRANTED);
    assertThat(client.lock(3, 10, 10)).isEqualTo(DENIED);
  }

  @Test
  void aMessageIsAnsweredByACallback() throws Exception {
    client.call(NLM, 7, "mine", 0, 1, client.range(1, 0, 10), 0, 1);
    ByteBuffer result = client.called(NLM, 12);
    assertThat(Wire.opaque(result)).asString().isEqualTo("mine");
    assertThat(result.getInt()).isEqualTo(GRANTED);
  }

  @Test
  void aShareBindsOtherSharesButNotItsOwnWrites() throws Exception {
    assertThat(client.status(SHARE, "laptop", client.file, "a", 2, 3, 0)).isEqualTo(GRANTED);
    assertThat(client.status(SHARE, "laptop", client.file, "b", 0, 2, 0)).isEqualTo(DENIED);
    wire.write(client.file, 0, new byte[1]);
    client.status(UNSHARE, "laptop", client.file, "a", 2, 3, 0);
    assertThat(client.status(SHARE, "laptop", client.file, "b", 0, 2, 0)).isEqualTo(GRANTED);
  }

  @Test
  void badRequestsAreRefused() throws Exception {
    assertThat(client.lock(1, -5, 10)).isEqualTo(LockingClient.TOO_BIG);
    assertThat(client.status(LOCK, 0, 1, client.range(1, 0, 1), 1, 1))
        .as("a late reclaim")
        .isEqualTo(GRACE);
    assertThat(client.status(SHARE, "laptop", client.file, "a", 2, 3, 1)).isEqualTo(GRACE);

    filer.cmd("exportfs -p ro=127.0.0.1 " + path);
    wire.create(top, "f");
    client.file = wire.lookUp(wire.mount(path), "f");
    assertThat(client.lock(1, 0, 1)).isEqualTo(LockingClient.ROFS);
    client.file[20] ^= 1;
    assertThat(client.lock(1, 0, 1)).isEqualTo(LockingClient.STALE);
  }

  @Test
  @Tag("long")
  void afterACrashAClientIsToldAndOnlyReclaimsAreGranted(@TempDir Path folder) throws Exception {
    try (Filer crashing = Filer.boot(folder)) {
      try (var other = new Mount(crashing, "/vol/vol0")) {
        other.put("/f", new byte[1]);
      }
      try (var holder = new LockingClient(crashing, "f")) {
        crashing.cmd("options nfs.grace_seconds 600");
        assertThat(holder.lock(1, 0, 10)).isEqualTo(GRANTED);
        crashing.kill();
        crashing.start();

        ByteBuffer notice = holder.called(NSM, NOTIFY);
        assertThat(Wire.opaque(notice)).asString().isEqualTo("127.0.0.1");
        assertThat(notice.getInt()).isEqualTo(3);
        assertThat(holder.lock(2, 0, 10)).isEqualTo(GRACE);
        assertThat(holder.status(LOCK, 0, 1, holder.range(1, 0, 10), 1, 1)).isEqualTo(GRANTED);

        crashing.cmd("options nfs.grace_seconds 1");
        crashing.cmd("module stop lock");
        crashing.cmd("module start lock");
        eventually(() -> assertThat(holder.lock(2, 0, 10)).isEqualTo(GRANTED));
      }
    }
  }

  private int grantedProcess() throws InterruptedException {
    ByteBuffer grant = client.called(NLM, GRANT);
    Wire.opaque(grant);
    Wire.opaque(Wire.skip(grant, 4));
    assertThat(Wire.opaque(grant)).isEqualTo(client.file);
    Wire.opaque(grant);
    return grant.getInt();
  }
}
