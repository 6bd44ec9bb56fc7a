package cairn.iscsi.scsi;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Commands that are overtaken by a reset, a preemption or an unmap, on a medium that is slow. */
class FencingTest {
  private static final String GOOD = "good";
  private static final String ABORTED = "40 NONE";
  private static final String UNMAPPED = "02 LOGICAL_UNIT_NOT_SUPPORTED";

  private final CompletableFuture<Void> slow = new CompletableFuture<>();
  private final List<String> changes = new ArrayList<>();
  private final LogicalUnit unit =
      new LogicalUnit(new UUID(1, 2), medium(), Reservations.NONE, _ -> completedFuture(null));
  private final AtomicReference<Map<Integer, LogicalUnit>> viewOfX =
      new AtomicReference<>(Map.of(0, unit));
  private final Map<Integer, LogicalUnit> viewOfY = Map.of(0, unit);
  private final Nexus x = ready(new Nexus("x", unusedPort(), viewOfX::get));
  private final Nexus y = ready(new Nexus("y", unusedPort(), () -> viewOfY));

  @Test
  void aCopyStopsAtAnUnmap() {
    ByteBuffer list = ByteBuffer.allocate(76).putInt(0x0018_0020).putInt(8, 28).position(16);
    list.putInt(0xe400_0000).putInt(0x0103_0010).put(unit.identifier().naa()).putLong(512);
    list.putInt(0x0200_0018).putLong(8192).putLong(0).putLong(8192);
    CompletableFuture<String> copy = run(x, "83 00 0000000000000000 0000004c", list.array());

    viewOfX.set(Map.of());
    slow.complete(null);

    assertThat(copy.join()).isEqualTo(UNMAPPED);
    assertThat(changes).containsExactly("copy");
  }

  @Test
  void aQueuedReserveDoesNotOutlastAReset() {
    holdUpReservations();
    CompletableFuture<String> reserve = run(x, "16", new byte[0]);

    CompletableFuture<?> reset = unit.reset();
    slow.complete(null);
    reset.join();

    assertThat(reserve.join()).isEqualTo(ABORTED);
    assertThat(unit.reserver()).isNull();
  }

  @Test
  void aQueuedRegistrationDoesNotOutlastAnUnmap() {
    holdUpReservations();
    CompletableFuture<String> register = reserveOut(x, 6, 0, 0xa);

    viewOfX.set(Map.of());
    slow.complete(null);

    assertThat(register.join()).isEqualTo(UNMAPPED);
    assertThat(unit.reservations().keys()).isEmpty();
  }

  @Test
  void aQueuedRegistrationDoesNotOutlastPreemptAndAbort() {
    assertThat(reserveOut(x, 6, 0, 0xa).join()).isEqualTo(GOOD);
    assertThat(reserveOut(y, 6, 0, 0xb).join()).isEqualTo(GOOD);
    List<CompletableFuture<String>> queued =
        List.of(
            run(y, "2a 00 00000000 00 0001", new byte[512]),
            reserveOut(y, 6, 0, 0xb),
            reserveOut(y, 5, 0xb, 0xa),
            reserveOut(x, 6, 0, 0xa));

    slow.complete(null);

    assertThat(queued).map(CompletableFuture::join).containsExactly(GOOD, GOOD, GOOD, ABORTED);
    assertThat(unit.reservations().keys()).containsOnlyKeys("y");
  }

  @Test
  void halfOfAnAtomicWriteIsRefused() {
    assertThat(run(x, "9c 00 0000000000000000 0000 0002", new byte[512]).join())
        .isEqualTo("02 INVALID_FIELD_IN_CDB");
    assertThat(changes).isEmpty();
  }

  @Test
  void anOrWriteThatIsAlwaysOvertakenGivesUp() {
    assertThat(run(x, "8b 00 0000000000000000 00000001", new byte[512]).join())
        .isEqualTo("08 NONE");
  }

  /** A change that leaves nothing behind, but has to wait for a write. */
  private void holdUpReservations() {
    assertThat(run(y, "2a 00 00000000 00 0001", new byte[512])).isNotDone();
    assertThat(reserveOut(y, 6, 0, 0)).isNotDone();
  }

  private static CompletableFuture<String> reserveOut(
      Nexus from, int action, long key, long actionKey) {
    byte[] list = ByteBuffer.allocate(24).putLong(key).putLong(actionKey).array();
    return run(from, "5f %02x 01 0000 00000018".formatted(action), list);
  }

  private static CompletableFuture<String> run(Nexus from, String cdb, byte[] out) {
    byte[] bytes = Arrays.copyOf(HexFormat.of().parseHex(cdb.replace(" ", "")), 16);
    ScsiTask task = from.accept(0, ByteBuffer.wrap(bytes), out.length);
    Refusal refusal = task.refusal();
    return refusal != null
        ? completedFuture(describe(refusal))
        : task.run(ByteBuffer.wrap(out), ByteBuffer.allocate(task.scratchBytes()))
            .handle((_, failure) -> failure == null ? GOOD : describe(ScsiTask.explain(failure)));
  }

  private static String describe(Refusal refusal) {
    return "%02x %s".formatted(refusal.status(), refusal.sense());
  }

  private static Nexus ready(Nexus nexus) {
    assertThat(run(nexus, "00", new byte[0]).join()).isEqualTo("02 POWER_ON_OR_RESET");
    return nexus;
  }

  /** Its writes and copies end when {@link #slow} does, and its contents never compare equal. */
  private Medium medium() {
    return (Medium)
        Proxy.newProxyInstance(
            Medium.class.getClassLoader(),
            new Class<?>[] {Medium.class},
            (_, method, _) ->
                switch (method.getName()) {
                  case "sizeBytes" -> 1L << 30;
                  case "isWriteProtected" -> false;
                  case "read", "compareAndWrite" -> completedFuture(0);
                  default -> {
                    changes.add(method.getName());
                    yield slow;
                  }
                });
  }

  private static Port unusedPort() {
    return (Port)
        Proxy.newProxyInstance(
            Port.class.getClassLoader(), new Class<?>[] {Port.class}, (_, _, _) -> "");
  }
}
